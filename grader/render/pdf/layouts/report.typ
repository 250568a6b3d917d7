#import "common.typ": *
#import "blocks.typ": draw
#set text(font: fonts, size: 10.5pt)
// Typst reuses the last document's layout only where the styles are the same, so those of the body
// hold nothing of one student's: the title is set apart, and the footer finds its words in the page.
#{ set document(title: data.footer, date: none, keywords: data.keyword); [] }
#set block(spacing: 0.9em)
#set page(
  paper: data.size,
  margin: (x: 18mm, top: 18mm, bottom: 22mm),
  footer: if data.footer != "" { context text(size: 9pt, fill: quiet, grid(
    columns: (1fr, auto), column-gutter: 1em,
    query(<footer>).map(found => found.value).join(), [Page #here().page() of #counter(page).final().first()],
  )) },
)
// A word too long for its line may break anywhere.
#show regex("\S{28,}"): word => word.text.clusters().join(sym.zws)

#metadata(data.footer)<footer>
#draw(data.blocks)
