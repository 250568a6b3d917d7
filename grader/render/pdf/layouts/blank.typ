// The back of a paper's last leaf.
#import "common.typ": *
#import "footer.typ": *
#set text(font: fonts, size: 11pt)
#set par(leading: 0.6em, spacing: 0.9em)
#set page(paper: data.size, margin: plain-margins, footer: footer(data.title, () => data.blank))
#owner(data)
