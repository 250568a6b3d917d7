// A student's scanned pages, with a verdict on each box and the comments in a margin beside them.
#import "common.typ": *
#let (width, height, aside) = (data.width * 1mm, data.height * 1mm, 66mm)
#let colours = (correct: rgb("#14733a"), follow_through: rgb("#1558b0"), by_hand: rgb("#6b3fa0"), blank: luma(90))
#let colour(verdict) = colours.at(verdict, default: rgb("#c01c28"))
#let badge(number, verdict) = box(
  fill: colour(verdict), radius: 2mm, inset: (x: 1.3mm, y: 0.8mm), baseline: 0.8mm,
  text(size: 8pt, fill: white, weight: "bold", number),
)

#set document(date: none)
#set text(font: fonts, size: 9.5pt)
#set page(width: width + aside, height: height, margin: (left: width + 4mm, right: 5mm, y: 12mm))

#for (index, leaf) in data.pages.enumerate() {
  pagebreak(weak: true)
  place(top + left, dx: -width - 4mm, dy: -12mm, block(width: width, height: height, stroke: (right: rule), {
    image(bytes(leaf.scan), format: "svg", width: width, height: height, fit: "stretch")
    for mark in leaf.marks {
      let (x, y, across, down) = mark.area.map(size => size * 1mm)
      let ink = colour(mark.verdict)
      let frame = if mark.verdict in ("wrong", "unreadable") { 1.4pt + ink }
      place(top + left, dx: x, dy: y, block(width: across, height: down, stroke: frame, {
        place(top + right, dx: -0.6mm, dy: 0.8mm, text(size: 13pt, fill: ink, stroke: 0.5pt + ink, mark.symbol))
        if mark.number != "" { place(top + left, dx: -2mm, dy: -1.5mm, badge(mark.number, mark.verdict)) }
        if mark.read != "" {
          place(bottom + right, dx: -1mm, dy: 1.4mm, box(fill: white, inset: 0.4mm, text(size: 9pt, weight: "bold", fill: ink, mark.read)))
        }
      }))
    }
  }))
  if index == 0 {
    block(text(size: 20pt, weight: "bold", data.total))
    block(text(fill: quiet)[✓ right #h(2mm) ✗ wrong #h(2mm) · blank \ → right, from an earlier wrong value])
  }
  for comment in leaf.comments {
    block(above: 4mm, {
      if comment.number != "" { badge(comment.number, comment.verdict); h(1.5mm) }
      [#strong(comment.heading) #comment.text]
    })
  }
}
