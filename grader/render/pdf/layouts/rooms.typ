// Room to write in: for free working, for rough work, or for an answer that a person marks.
#import "look.typ": *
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

// A room has fewer lines than it asks for where that saves a page, and more where there are spare.
#let sizes(lines, least-share) = {
  let least = calc.ceil(least-share * lines)
  (least, calc.ceil(1.5 * lines) + 2 - least)
}

#let in-one-piece(draw, (lines, more), ..options) = run(
  (_, end) => draw(lines + end - 1), (lines * pitch,), grows-by: more, ..options,
)

#let line-by-line(draw, (lines, more), ..options) = run(
  (start, end) => draw(end - start), (pitch,) * lines, grows-by: more, ..options,
)

#let working-room(it) = if it.is_marked {
  let draw(lines) = room(lines, ruling, ruled: ruling, title: words.working, spot: (cell: "", holds: "room"))
  line-by-line(draw, sizes(it.lines, 0.8), cost: costs.bad, cut: 2 * costs.fair)
} else {
  in-one-piece(lines => rough-room(lines, words.working), sizes(it.lines, 0.4), cost: costs.bad, gap: 4mm)
}

// Ruled for words, and clear for a sketch. A plan has one box for it, so there it is not cut.
#let answer-room(step) = {
  let draw(lines) = room(
    lines, if for-pen { pen-rule } else { rule }, spot: (cell: step.cell, holds: "work"),
    ruled: if step.sketch { none } else if for-pen { dots } else { ruling },
  )
  if for-pen or step.sketch {
    in-one-piece(draw, sizes(calc.min(step.lines, if is-large { 18 } else { 21 }), 1), cost: costs.never)
  } else { line-by-line(draw, sizes(step.lines, 1), cost: costs.never) }
}
