// The tables of a paper. Their rows have set heights, so `pages.typ` need not lay them out twice.
#import "look.typ": *
#import "pages.typ": *
#import "pen.typ": answer, box-height, pen-rule
#import "words.typ": toned

#let looks = (
  data: (size: 10pt, padding: 3.6pt, stroke: rule, least: 0pt),
  grid: (size: 10pt, padding: 4pt, stroke: rule, least: if is-large { 11mm } else { 7.2mm }),
  pen: (size: 10pt, padding: 4pt, stroke: pen-rule, least: box-height),
  striped: (size: 9.5pt, padding: 2.9pt, stroke: none, least: 0pt),
)
#let side = 1.4mm
#let padding-of(look) = looks.at(look).padding * if is-large { 1.5 } else { 1 }

#let text-height(words, width, look) = height-of(
  text(size: sized(looks.at(look).size), words), width * 1mm - 2 * side,
) + 2 * padding-of(look)

#let heading-text((heading, unit), look) = text(size: sized(looks.at(look).size - 0.5pt), strong(heading) + unit-of(unit))

#let header-height(headings, widths, look) = calc.max(0pt, ..headings.zip(widths).map(
  ((heading, width)) => text-height(heading-text(heading, look), width, look),
))

#let row-heights(panel, look) = {
  let least = calc.max(looks.at(look).least, text-height("0", 20, look))
  let heights = (least,) * panel.rows.len()
  for (y, x) in panel.wrapping {
    let words = panel.rows.at(y).at(x)
    let own = text-height(if y in panel.totals { strong(words) } else { words }, panel.widths.at(x), look)
    heights.at(y) = calc.max(heights.at(y), own)
  }
  heights
}

#let header(headings, look) = headings.enumerate().map(((x, heading)) => table.cell(
  heading-text(heading, look),
  ..if look == "striped" {
    (stroke: (bottom: rule), align: bottom + if x == 0 { left } else { right }, inset: (x: side, y: padding-of(look)))
  } else {
    (fill: if look != "pen" { shade }, align: horizon + if x == 0 { left } else { center })
  },
))

#let unused(look) = if look == "data" [–] else { table.cell(fill: shade)[] }
#let box-cell(field) = table.cell(inset: 0pt, answer(field))

#let rows-of(panel, look, heights, start, end) = {
  let (style, is-striped, has-header) = (looks.at(look), look == "striped", panel.headings != ())
  set text(size: sized(style.size))
  table(
    columns: panel.widths.map(width => width * 1mm),
    rows: if has-header { (header-height(panel.headings, panel.widths, look),) } + heights.slice(start, end),
    stroke: style.stroke, inset: (x: side, y: 0pt),
    align: (horizon + left,) + (horizon + right,) * (panel.widths.len() - 1),
    fill: if is-striped and has-header { (_, y) => if y > 0 and calc.even(y) { shade } },
    ..if is-striped { (table.hline(stroke: rule),) },
    ..header(panel.headings, look),
    ..for y in range(start, end) {
      let row = panel.rows.at(y)
      if is-striped { row } else {
        if y in panel.totals { (table.hline(stroke: 1pt),); row.first() = strong(row.first()) }
        for it in row {
          (if type(it) == str or type(it) == content { it } else if it == none { unused(look) } else { box-cell(it) },)
        }
      }
    },
    ..if is-striped { (table.hline(stroke: rule),) },
  )
}

#let title-of(it, is-continued) = {
  let title = it.title + if is-continued and it.title != "" { ", " + words.continued }
  if it.look == "striped" { strong(title) } else if title != "" { text(size: sized(10.5pt), emph(title)) }
}

#let notes-of(it) = text(size: sized(9.5pt), it.notes.map(((said, tone, _)) => {
  if tone == "italic" { text(fill: quiet, style: "italic", said) } else { toned(said, tone) }
}).join(linebreak()))

#let caption(it, is-continued, width) = block(width: width, {
  if not is-continued and it.marks != "" { place(right + top, dx: margin, it.marks) }
  let notes = if it.notes != () and not (is-continued and it.look == "striped") { notes-of(it) }
  for line in (title-of(it, is-continued), notes) {
    if line != none { block(spacing: 0pt, inset: (bottom: 0.55em), line) }
  }
})

// A short table of one panel, to stand beside something else.
#let whole-table(it) = {
  let (panel,) = it.panels
  let (width, heights) = (panel.widths.sum() * 1mm, row-heights(panel, it.look))
  let title = if it.title != "" { pad(bottom: 0.5em, align(left, title-of(it, false))) }
  let body = stack(block(width: width, title), rows-of(panel, it.look, heights, 0, heights.len()))
  let head = height-of(title, width) + header-height(panel.headings, panel.widths, it.look)
  (body: body, width: width, height: head + heights.sum())
}

#let table-pieces(it, width) = {
  let is-striped = it.look == "striped"
  let across = if is-striped { width + margin } else { width }
  let about = it + (panels: none)
  for (index, panel) in it.panels.enumerate() {
    let heights = row-heights(panel, it.look)
    let draw(start, end) = {
      block(below: 0pt, caption(about, index > 0 or start > 0, across))
      let rows = rows-of(panel, it.look, heights, start, end)
      block(above: 0pt, width: across, if it.look == "data" { align(center, rows) } else { rows })
    }
    let head(is-continued) = height-of(caption(about, is-continued, across), across) + header-height(panel.headings, panel.widths, it.look)
    let is-long = heights.sum(default: 0pt) > 110mm
    starting(height: head(index > 0) + heights.first(), run(
      draw, heights, head: head(true), least: if is-long { 4 } else { 3 },
      gap: if is-striped { 1.5 } else { 1.1 } * sized(11pt),
      cost: if is-striped { costs.free } else if index > 0 { costs.fair } else { costs.poor }, cut: if is-long { costs.poor } else { costs.bad },
    ))
  }
}

// A list of particulars goes on in the right half of the page.
#let halved(it, width) = {
  let title = caption(it + (panels: none), false, width)
  let (panel,) = it.panels
  let (heights, count) = (row-heights(panel, it.look), panel.rows.len())
  let halves = ((0, calc.ceil(count / 2)), (calc.ceil(count / 2), count)).filter(((start, end)) => start < end)
  let both = grid(columns: (1fr, auto), ..halves.map(half => rows-of(panel, it.look, heights, ..half)))
  let tallest = calc.max(..halves.map(half => heights.slice(..half).sum()))
  piece-of(stack(title, block(width: width + margin, both)), height-of(title, width) + tallest, gap: 4mm)
}
