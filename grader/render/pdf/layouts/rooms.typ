// Room to write in: for free working, for rough work, or for an answer that a person marks.
#import "common.typ": *
#import "pages.typ": *
#import "pen.typ": corners, pen-rule

#let ruling = 0.4pt + luma(170)
#let dots = (paint: quiet, thickness: 0.5pt, dash: "dotted")

// `spot` names it in the plan of a paper that is scanned.
#let room(lines, frame, ruled: none, title: none, spot: none) = block(
  width: 100%, height: lines * pitch, stroke: frame, breakable: false, {
    if for-pen and spot != none { corners(spot) }
    if title != none {
      place(dx: 1.5mm, dy: 1.5mm, text(size: sized(8pt), fill: quiet, if is-large { title } else { upper(title) }))
    }
    if ruled != none {
      for at in range(1, lines) { place(dy: at * pitch, line(length: 100%, stroke: ruled)) }
    }
  },
)

#let rough-room(lines, title) = room(lines, dots, title: title)

// On a paper for a pen, rooms share all of a page that is spare.
#let growth(lines) = if for-pen { 10 * lines } else { lines + 2 }

#let in-one-piece(draw, lines, ..options) = run(
  (_, end) => draw(lines + end - 1), (lines * pitch,), grows-by: growth(lines), ..options,
)

#let working-room(it) = if it.is_marked {
  let draw(start, end) = room(end - start, ruling, ruled: ruling, title: words.working, spot: (cell: "", holds: "room"))
  run(draw, (pitch,) * it.lines, least: 4, cost: costs.bad, cut: costs.fair, grows-by: growth(it.lines))
} else {
  in-one-piece(lines => rough-room(lines, words.working), it.lines, cost: costs.bad, gap: 4mm)
}

// Ruled for words, and clear for a sketch. A plan has one box for it, so there it is not cut.
#let answer-room(step) = {
  let draw(lines) = room(
    lines, if for-pen { pen-rule } else { rule }, spot: (cell: step.cell, holds: "work"),
    ruled: if step.sketch { none } else if for-pen { dots } else { ruling },
  )
  if for-pen or step.sketch {
    in-one-piece(draw, calc.min(step.lines, if is-large { 18 } else { 21 }), cost: costs.never)
  } else {
    run((start, end) => draw(end - start), (pitch,) * step.lines, least: 4, cost: costs.never, grows-by: growth(step.lines))
  }
}
