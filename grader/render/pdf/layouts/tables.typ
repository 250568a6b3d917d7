// The looks of a table. Each draws one panel, whose first column names the rows.
#import "look.typ": *
#import "words.typ": *

#let entry(it) = {
  if type(it) == str { it }
  else if it == none { table.cell(fill: shade)[] }
  else if "share" in it { box(width: 20mm, fill: shade, align(left, rect(width: it.share * 100%, height: 2.5mm, fill: blue))) }
  else {
    table.cell(fill: fills.at(it.tone, default: none), ..if it.is_outlined { (stroke: 1.2pt + inks.at(it.tone, default: black)) }, {
      toned(written(it.words), it.tone)
      if it.below != none { linebreak(); text(size: 0.9em, written((it.below,))) }
    })
  }
}

#let cells(panel) = for (number, row) in panel.rows.enumerate() {
  if number in panel.totals {
    (table.hline(stroke: 1pt), ..row.map(it => if type(it) == str { strong(it) } else { entry(it) }))
  } else { for it in row { (if type(it) == str { it } else { entry(it) },) } }
}

#let header(panel, cell) = if panel.headings != () {
  (table.header(..panel.headings.map(((heading, unit)) => cell(strong(heading) + unit-of(unit)))),)
}

#let ruled(panel) = {
  let (count, is-asked) = (panel.asked.len() - 1, true in panel.asked)
  let crowded = count > 6
  let labels = (panel.headings.slice(0, calc.min(1, panel.headings.len())) + panel.rows).map(array.first)
  let is-long = labels.any(label => type(label) == str and label.len() > 16)
  let (size, padding) = (if crowded { 9pt } else { 10pt }, if is-asked { 7pt } else { 3.5pt })
  set text(size: size)
  table(
    // Measuring the rows would take a third of the table's time. A capital is 0.658 em high.
    rows: if panel.is_one_line and not is-long { (auto, 0.658 * size + 2 * padding) } else { auto },
    columns: (if not is-long { auto } else if crowded { 26mm } else { 42mm },)
      + panel.asked.slice(1).map(asks => {
        if count < 3 { 45mm } else if crowded and is-asked and not asks { 0.9fr } else { 1fr }
      }),
    stroke: rule,
    inset: (x: if crowded { 2.5pt } else { 5pt }, y: padding),
    align: (horizon + left,) + (horizon + right,) * count,
    ..header(panel, table.cell.with(fill: shade, inset: (x: 2.5pt, y: 4pt), align: horizon + center)),
    ..cells(panel),
  )
}

#let listing(panel) = {
  let (wide, columns) = (panel.wide, range(panel.asked.len()))
  set text(size: sized(9.5pt))
  set table.cell(breakable: json.encode(panel.rows).len() > 2000 * panel.rows.len())
  table(
    columns: columns.map(x => {
      if x in wide { wide.filter(at => at == x).len() * 1fr } else if panel.headings == () { 30mm } else { auto }
    }),
    stroke: (x: none, y: 0.4pt + luma(190)),
    inset: (x: 5pt, y: 3.5pt),
    align: columns.map(x => if x == 0 or x in wide { left } else { right }),
    ..header(panel, table.cell.with(fill: shade)),
    ..cells(panel),
  )
}
