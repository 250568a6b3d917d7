// What a paper needs to be written on with a pen, and read from a scan.
#import "common.typ": *

// Black, so that it outlasts a copier that knows no grey.
#let pen-rule = 0.6pt + black
#let box-height = 11mm

#let words = if "paper" in data { data.paper.words }

#let spot(what) = context [#metadata(what + (
  page: here().page(), x: here().position().x.mm(), y: here().position().y.mm(),
))<spot>]
#let corners(what) = { place(top + left, spot(what)); place(bottom + right, spot(what)) }

#let tick(cell, size, (answer, label)) = box(grid(
  columns: 2, column-gutter: 1.8mm, align: horizon,
  box(width: 5.5mm, height: 5.5mm, stroke: pen-rule, corners((cell: cell, tick: answer))),
  text(size: size, if answer in ("yes", "no") { words.at(answer) } else { label }),
))
#let ticks(field) = align(horizon + center, field.ticks.map(tick.with(field.cell, 9.5pt)).join(h(3mm)))

#let answer(field) = {
  corners((cell: field.cell, holds: field.holds))
  if field.listed {
    pad(2mm, stack(spacing: 3mm, ..field.ticks.map(tick.with(field.cell, 11pt))))
  } else if field.holds == "work" {
    let ruling = (bottom: (paint: quiet, thickness: 0.5pt, dash: "dotted"))
    let row(at) = block(width: 100%, height: 9mm, stroke: if at > 1 and not field.sketch { ruling })
    // No more than a page holds.
    pad(x: 3mm, stack(..range(calc.min(field.lines, 22), 0, step: -1).map(row)))
  } else {
    block(width: 100%, height: box-height, if field.holds == "ticks" { ticks(field) })
  }
}

#let pen-panel(panel) = {
  set text(size: 10pt)
  table(
    columns: panel.widths.map(width => width * 1mm),
    stroke: pen-rule,
    inset: (x: 4pt, y: 5pt),
    align: (horizon + left,) + (horizon + right,) * (panel.widths.len() - 1),
    table.header(
      text(size: 9pt, strong(panel.headings.first().first())),
      ..panel.headings.slice(1).map(((heading, unit)) => table.cell(
        inset: (x: 2pt, y: 4pt), align: horizon + center, text(size: 9pt, weight: "bold", heading + unit-of(unit)),
      )),
    ),
    ..for (number, (label, ..cells)) in panel.rows.enumerate() {
      (table.cell(breakable: false, if number in panel.totals { strong(label) } else { label }),)
      cells.map(field => if type(field) == dictionary {
        table.cell(inset: 0pt, breakable: false, answer(field))
      } else if field == none { table.cell(fill: shade)[] } else { field })
    },
  )
}

#let pen-step(field) = {
  let (label, unit, worth, is-number) = (field.label, field.unit, worth(field), field.holds == "number")
  let room = block(width: 100%, stroke: if field.holds != "ticks" { pen-rule }, answer(field))
  block(breakable: false, width: 100% + margin, spacing: 3mm, if field.listed or field.holds == "work" {
    grid(columns: (1fr, margin), row-gutter: 2.5mm, label, align(right, worth), room)
  } else {
    grid(
      columns: (1fr, 46mm, 15mm, 42mm, margin - 2mm),
      align: (horizon + right, horizon, horizon + left, horizon + left, horizon + right),
      inset: (x, _) => if x == 0 { (right: 3mm) } else if x == 2 { (left: 3mm) } else { 0pt },
      label,
      ..if field.holds == "word" { (grid.cell(colspan: 2, room), pad(left: 3mm, unit)) } else {
        (room, if is-number { unit }, if is-number and field.ticks.len() > 0 { box(ticks(field)) })
      },
      worth,
    )
  })
}

// Each line is a block of its own, so that the room runs on to the next page.
#let ruled-room(lines, to-the-foot) = {
  let (pitch, ruling) = (9mm, 0.4pt + luma(170))
  let row(body, ..options) = block(
    width: 100%, height: pitch, breakable: false, spacing: 0pt, stroke: (x: ruling, bottom: ruling),
    ..options, corners((cell: "", holds: "room")) + body,
  )
  let title = pad(1.5mm, text(size: 8pt, fill: quiet, upper(words.working)))
  row(title, above: 3mm, sticky: true, stroke: ruling)
  for at in range(1, lines) { row(none, sticky: at == 1) }
  if to-the-foot {
    block(width: 100%, height: 1fr, spacing: 0pt, layout(left => {
      for _ in range(calc.floor(left.height / pitch)) { row(none) }
    }))
  }
}

// Ruled `lines` are for free working, which is marked.
#let working(to-the-foot, lines: 0) = if lines > 0 { ruled-room(lines, to-the-foot) } else {
  let dots = (paint: quiet, thickness: 0.5pt, dash: "dotted")
  block(
    width: 100%, height: 28mm, breakable: false, inset: 2mm, above: 4mm, below: 0pt,
    stroke: (x: dots, top: dots), text(size: 8pt, fill: quiet, upper(words.working)),
  )
  block(width: 100%, height: if to-the-foot { 1fr } else { 0pt }, above: 0pt, stroke: (x: dots, bottom: dots))
}

#let how-to-write() = block(text(size: 10pt)[#strong(words.pen_heading) #words.pen_advice])

#let page-codes(pen) = context for (at, code) in pen.codes.at(here().page() - 1, default: ()).enumerate() {
  let (x, y) = pen.corners.at(at)
  place(top + left, dx: x * 1mm, dy: y * 1mm, image(bytes(code), format: "svg", width: pen.side * 1mm))
}
