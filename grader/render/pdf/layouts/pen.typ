// What a paper needs to be written on with a pen, and read from a scan.
#import "look.typ": *

// Black, so that it outlasts a copier that knows no grey.
#let pen-rule = 0.6pt + black
#let box-height = if is-large { 14mm } else { 11mm }
#let tick-side = if is-large { 7mm } else { 5.5mm }

#let spot(what) = context [#metadata(what + (
  page: here().page(), x: here().position().x.mm(), y: here().position().y.mm(),
))<spot>]
#let corners(what) = { place(top + left, spot(what)); place(bottom + right, spot(what)) }

#let tick(cell, size, (answer, label)) = box(grid(
  columns: 2, column-gutter: 1.8mm, align: horizon,
  box(width: tick-side, height: tick-side, stroke: pen-rule, corners((cell: cell, tick: answer))),
  text(size: sized(size), if answer in ("yes", "no") { words.at(answer) } else { label }),
))
#let ticks(field) = align(horizon + center, field.ticks.map(tick.with(field.cell, 9.5pt)).join(h(3mm)))

#let answer(field) = block(width: 100%, {
  corners((cell: field.cell, holds: field.holds))
  if field.listed {
    pad(2mm, stack(spacing: 3mm, ..field.ticks.map(tick.with(field.cell, 11pt))))
  } else {
    block(width: 100%, height: box-height, if field.holds == "ticks" { ticks(field) })
  }
})

#let pen-step(field) = {
  let (label, unit, is-number) = (field.label, field.unit, field.holds == "number")
  let room = block(width: 100%, stroke: if field.holds != "ticks" { pen-rule }, answer(field))
  if field.listed { return stack(spacing: 2.5mm, ..if label != "" { (marked(label, field.marks),) }, room) }
  let cells = if field.holds == "word" { (grid.cell(colspan: 2, room), pad(left: 3mm, unit)) } else {
    (room, pad(left: 3mm, if is-number { unit }), if is-number and field.ticks.len() > 0 { box(ticks(field)) })
  }
  if is-large {
    stack(spacing: 3mm, marked(label, field.marks), grid(columns: (58mm, 26mm, 1fr), align: horizon + left, ..cells))
  } else {
    block(width: 100% + margin, grid(
      columns: (1fr, 46mm, 15mm, 42mm, margin - 2mm),
      align: (horizon + right, horizon, horizon + left, horizon + left, horizon + right),
      pad(right: 3mm, label), ..cells, field.marks,
    ))
  }
}

#let page-codes(pen) = context for (at, code) in pen.codes.at(here().page() - 1, default: ()).enumerate() {
  let (x, y) = pen.corners.at(at)
  place(top + left, dx: x * 1mm, dy: y * 1mm, image(bytes(code), format: "svg", width: pen.side * 1mm))
}
