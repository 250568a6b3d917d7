#import "common.typ": *
#import "blocks.typ": draw
#import "cover.typ": title-block
#import "footer.typ": *
#set text(font: fonts, size: 11pt)
#set par(leading: 0.6em, spacing: 0.9em)
#set block(spacing: 0.9em)

#let paper = data.paper

#set document(title: paper.cover.title, date: none)
#set page(paper: paper.size, margin: plain-margins, footer: footer(paper.cover.title, page-words))
#{
  owner(paper)
  block(width: 100% + margin, title-block(paper.cover, (words.worked_solutions, paper.cover.date, paper.total)))
  for blocks in paper.problems { for it in blocks { draw((it,)) } }
  // Placed, so that it never takes a page of its own.
  place(center, dx: margin / 2, dy: 4mm, [#text(size: 9pt, smallcaps(words.end))#metadata(none)<end>])
}
