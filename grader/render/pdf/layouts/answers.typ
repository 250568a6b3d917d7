#import "common.typ": *
#set text(font: fonts, size: 9pt)
#set page(
  paper: data.size,
  margin: (x: 15mm, top: 22mm, bottom: 15mm),
  header: [*#apart(data.title)* #h(1fr) Final answers. Not for students.],
)

#let answers(problem, rows, widths) = table(
  columns: (auto, 1fr) + widths,
  align: (x, _) => bottom + if x < 2 { left } else { right },
  inset: (x: 4pt, y: 3pt),
  stroke: none,
  fill: (_, y) => if y > 1 and calc.odd(y) { shade },
  table.header(
    table.cell(colspan: widths.len() + 2, inset: (x: 0pt, bottom: 6pt), {
      text(size: 12pt, strong(problem.heading))
      if problem.conventions != "" [\ _Worked with #problem.conventions._]
    }),
    table.hline(stroke: rule),
    [*Id*], [*Name*],
    ..problem.columns.map(((label, unit)) => text(size: 8pt, hyphenate: true, {
      strong(label)
      if unit != "" [ (#unit)]
    })),
    table.hline(stroke: rule),
  ),
  ..rows.flatten(),
  table.hline(stroke: rule),
)

#for problem in data.tables {
  let count = problem.columns.len()
  let longest(at) = calc.max(..problem.rows.map(row => row.at(at).len()))
  // A number stays on one line with its side.
  let needs = range(count).map(at => calc.min(longest(at + 2), 22) * 1.55mm + 3mm)
  let widths(usual) = needs.map(need => calc.max(need, usual))
  let is-narrow = count <= 2 and longest(0) <= 12 and widths(18mm).sum() < 42mm
  block(below: 8mm, breakable: problem.rows.len() > 24, if is-narrow and problem.rows.len() > 10 {
    // It goes on in the right half of the page.
    let pieces = problem.rows.chunks(calc.min(calc.ceil(problem.rows.len() / 2), 50))
    grid(columns: (1fr, 1fr), gutter: 6mm, ..pieces.map(rows => answers(problem, rows, widths(18mm))))
  } else {
    let room = if longest(0) > 12 { 105mm } else { 125mm }
    let wanted = widths(calc.min(room / count, 28mm))
    answers(problem, problem.rows, wanted.map(width => width * calc.min(1, (room + 14mm) / wanted.sum())))
  })
}
