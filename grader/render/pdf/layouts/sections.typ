// Sections that share pages. `binding.py` reads their places from the bookmarks.
#import "common.typ": *
#import "blocks.typ": draw
#set text(font: fonts, size: 10pt)
#set par(leading: 0.55em)
#set block(spacing: 0.8em)
#set page(paper: data.size, margin: (x: 18mm, top: 18mm, bottom: data.foot * 1mm))
#show regex("\S{28,}"): word => word.text.clusters().join(sym.zws)
#show heading.where(level: 1): it => block(above: 22pt, below: 10pt, text(size: 17pt, it.body))
#show heading.where(level: 2): it => block(
  above: 18pt, below: 8pt, width: 100%, inset: (bottom: 5pt), stroke: (bottom: 0.8pt), text(size: 13pt, it.body),
)

#for section in data.sections {
  heading(level: if section.is_minor { 2 } else { 1 }, section.title)
  // A row of figures stays with the chart that follows it.
  let kept = if section.blocks.len() > 1 and section.blocks.first().kind == "Tiles" { 2 } else { 0 }
  if kept > 0 { block(breakable: false, draw(section.blocks.slice(0, kept))) }
  draw(section.blocks.slice(kept))
}
#place(hide(heading[End]))
