// The page on which a paper is approved.
#import "common.typ": *
#set text(font: fonts, size: 10pt)
#set page(paper: data.size, margin: 18mm)
#show regex("\S{28,}"): word => word.text.clusters().join(sym.zws)
#let square = box(width: 3.6mm, height: 3.6mm, stroke: rule)
#let label(words) = text(size: 8.5pt, fill: quiet, words)

#block(text(size: 17pt, weight: "bold", data.title))
#block(data.paper_named)
#table(
  columns: (1fr, 12mm, 12mm), align: (left + horizon, center + horizon, center + horizon),
  stroke: (x: none, y: 0.4pt + luma(190)), inset: 5pt, fill: (_, y) => if y == 0 { shade },
  [*Checklist*], [*Yes*], [*No*],
  ..data.checks.map(check => (check, square, square)).flatten(),
)
#for name in ("Moderator's comments", "Setter's reply, and changes made") {
  block(width: 100%, height: 1fr, stroke: rule, inset: 5pt, label(name))
}
#block(above: 1.4em, below: 1.4em, [*Decision* #h(1fr)] + data.decisions.map(it => [#box(baseline: 15%, square) #h(1mm) #it]).join(h(1fr)))
#table(
  columns: (24mm, 1fr, 1fr, 30mm), rows: 15mm, stroke: rule, inset: 5pt,
  ..("Setter", "Moderator").map(who => (align(horizon, strong(who)), ..("Name", "Signature", "Date").map(label))).flatten(),
)
