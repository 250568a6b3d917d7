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

// A table whose bold rows are headings. Each stays on the page of the row below it.
#let grouped(it) = {
  let panel = it.panels.first()
  let piece(from, to, totals) = draw((it + (panels: (panel + (rows: panel.rows.slice(from, to), totals: totals),)),))
  for (from, to) in panel.totals.zip(panel.totals.slice(1) + (panel.rows.len(),)) {
    block(spacing: 0pt, sticky: to > from + 1, piece(from, from + 1, (0,)))
    if to > from + 1 { block(spacing: 0pt, piece(from + 1, to, ())) }
  }
}

#for section in data.sections {
  heading(level: if section.is_minor { 2 } else { 1 }, section.title)
  for (at, it) in section.blocks.enumerate() {
    let is-opening = at == 0 or section.blocks.at(at - 1).kind == "Heading"
    if it.kind == "Table" and it.panels.len() == 1 and it.panels.first().headings == () and 0 in it.panels.first().totals {
      grouped(it)
    } else if is-opening and it.kind in ("Paragraph", "Tiles") {
      block(sticky: at + 1 < section.blocks.len(), draw((it,)))
    } else { draw((it,)) }
  }
}
#place(hide(heading[End]))
