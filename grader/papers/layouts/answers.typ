#import "common.typ": *
#set text(font: fonts, size: 9pt)
#set page(
  paper: data.size,
  flipped: true,
  margin: (x: 15mm, top: 22mm, bottom: 15mm),
  header: [*#apart(data.title)* #h(1fr) Final answers. Not for students.],
)
#for one in data.tables {
  let count = one.columns.len()
  block(below: 8mm, table(
    columns: (auto, 36mm) + (if count > 7 { 1fr } else { 26mm },) * count,
    align: (x, _) => bottom + if x < 2 { left } else { right },
    inset: (x: 4pt, y: 3pt),
    stroke: none,
    fill: (_, y) => if y > 1 and calc.odd(y) { shade },
    table.header(
      table.cell(colspan: count + 2, inset: (x: 0pt, bottom: 6pt), {
        text(size: 12pt, strong(one.heading))
        if one.conventions != "" [\ _Worked with #one.conventions._]
      }),
      table.hline(stroke: rule),
      [*Id*], [*Name*],
      ..one.columns.map(((label, unit)) => text(size: if count > 9 { 7.5pt } else { 8pt }, hyphenate: true, {
        strong(label)
        if unit != "" [ (#unit)]
      })),
      table.hline(stroke: rule),
    ),
    ..one.rows.flatten(),
    table.hline(stroke: rule),
  ))
}
