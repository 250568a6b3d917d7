// Draws the blocks of `document.py`, in reports and solutions. `problems.typ` draws a paper's.
#import "look.typ": *
#import "drawing.typ": drawn
#import "tables.typ": *
#import "words.typ": *

#let overhang = if is-paper { margin } else { 0mm }

#let in-margin(marks) = if marks != "" { place(right + top, dx: overhang, text(size: 10pt, marks)) }

#let with-marks(body, marks) = if marks == "" { body } else {
  grid(columns: (1fr, auto), column-gutter: 6mm, body, strong(marks))
}

#let titled(it) = block(
  above: if it.level == 1 { 0.6em } else { 1.5em }, sticky: true, width: 100% + overhang,
  ..if not is-paper and it.level < 3 { (inset: (bottom: 5pt), stroke: (bottom: if it.level == 2 { 0.8pt })) },
  grid(
    columns: (1fr, auto), column-gutter: 1em, align: bottom,
    text(size: (19pt, 13pt, 11pt).at(it.level - 1), weight: "bold", it.text),
    if it.marks != "" { strong("[" + it.marks + "]") } else { text(size: 13pt, weight: "bold", it.beside) },
  ),
)

#let tabled(it) = for (index, panel) in it.panels.enumerate() {
  let notes = text(size: 9.5pt, it.notes.map(((said, tone, _)) => {
    if tone == "italic" { text(fill: quiet, style: "italic", said) } else { toned(said, tone) }
  }).join(linebreak()))
  let most = (list: 0, grid: 20).at(it.look)
  block(breakable: panel.rows.len() > most, width: 100%, {
    if index == 0 { in-margin(it.marks) }
    if it.title != "" {
      block(below: 0.5em, sticky: true, emph(it.title + if index > 0 { ", " + words.continued }))
    }
    (list: listing, grid: ruled).at(it.look)(panel)
    if index + 1 == it.panels.len() and it.notes != () { block(above: 0.7em, notes) }
  })
}

#let lettered(options) = pad(left: 5mm, for option in options {
  let (letter, ..rest) = option.split(" ")
  block(spacing: 0.65em, grid(columns: (6mm, 1fr), strong(letter), rest.join(" ")))
})

#let worked(it) = block(breakable: it.working.len() > 1000, width: 100%, {
  in-margin(it.marks)
  block(below: 0.55em, text(weight: "semibold", size: 10pt, it.label))
  if it.meaning != "" {
    block(below: 0.6em, inset: (left: 5mm), text(size: 9.5pt, fill: quiet, emph(it.meaning)))
  }
  if it.options != () { text(size: 10pt, fill: quiet, lettered(it.options)) }
  pad(left: 5mm, it.working + if it.yours != none { [\ Yours: #written((it.yours,))] })
})

#let own-lines(it) = {
  block(below: 0.5em, sticky: true, emph(it.title))
  set text(size: 10pt)
  let has-steps = it.lines.any(line => line.steps != ())
  table(
    columns: (auto, 5mm, 3fr, if has-steps { 2fr } else { auto }), align: (right, center, left, left),
    stroke: none, inset: (x: 3pt, y: 3.6pt),
    fill: (_, y) => fills.at(it.lines.at(y).verdict, default: none),
    table.hline(stroke: 0.4pt + luma(190)),
    ..for line in it.lines {
      let is-long = line.words.map(span => span.first().len()).sum() > 1000 or line.steps.len() > 20
      (toned(str(line.number), "quiet"), toned(line.symbol, line.verdict), table.cell(breakable: is-long, {
        text(font: ("DejaVu Sans Mono",) + fonts, size: 8.5pt, written(line.words))
        if line.remark != "" { linebreak(); toned(emph(line.remark), line.verdict) }
      }), table.cell(breakable: is-long, text(size: 9pt, fill: quiet, line.steps.map(array.first).join("\n"))))
    },
    table.hline(stroke: 0.4pt + luma(190)),
  )
}

#let captioned(it, body) = block(breakable: false, width: 100%, align(center, {
  body
  if it.caption != "" { block(above: 0.5em, text(size: 9.5pt, emph(it.caption))) }
}))

#let chart(it) = block(breakable: false, spacing: 2em, {
  let most = calc.max(1, ..it.bars.map(bar => bar.at(1)))
  set text(size: 9pt)
  grid(
    columns: (1fr,) * it.bars.len(), column-gutter: 2pt, row-gutter: 4pt, align: center + bottom,
    ..it.bars.map(((_, count, _)) => stack(
      spacing: 3pt, str(count), rect(width: 100%, height: 38mm * count / most + 0.4pt, fill: blue),
    )),
    ..it.bars.map(array.first),
  )
  align(center, text(fill: quiet, it.caption))
})

#let draw(blocks) = for it in blocks {
  let kind = it.kind
  if kind == "Paragraph" {
    let said = toned(written(it.words), it.tone)
    if it.tone == "quiet" { block(text(size: 9.5pt, said)) }
    else { par(justify: is-paper, said) }
  } else if kind == "Heading" { titled(it) }
  else if kind == "Table" { tabled(it) }
  else if kind == "Working" { worked(it) }
  else if kind == "OwnLines" { own-lines(it) }
  else if kind == "Part" {
    if it.letter != "" {
      let heading = grid(
        columns: (auto, 1fr), column-gutter: 2.5mm, strong("(" + it.letter + ")"),
        [#it.prompt #if it.marks != "" { box(emph("(" + it.marks + ")")) }],
      )
      let ruled-off = if it.earned != "" { (stroke: (top: rule), inset: (top: 7pt, right: 7pt)) }
      block(above: 1.3em, sticky: true, ..ruled-off, with-marks(heading, it.earned))
    }
    draw(it.blocks)
  } else if kind == "Givens" {
    pad(left: 5mm, text(size: 10pt, grid(
      columns: 2, column-gutter: 5mm, row-gutter: 0.6em, ..it.items.map(given => given.slice(0, 2)).flatten(),
    )))
  } else if kind == "Figure" { captioned(it, drawn(it.svg, 0.68pt, 150mm)) }
  else if kind == "Image" { captioned(it, image(bytes(it.svg), format: "svg", width: it.width * 1mm, alt: it.alt)) }
  else if kind == "Note" {
    block(
      width: 100%, inset: 7pt, spacing: 0.6em, breakable: it.text.len() > 1000,
      fill: (fills + (quiet: fills.blank)).at(it.tone, default: rgb("#f2f7fb")), stroke: (left: 2pt + inks.at(it.tone, default: blue)),
      with-marks([#strong(it.lead) #it.text] + if it.after != "" { linebreak(); toned(it.after, "quiet") }, it.marks),
    )
  } else if kind in ("Fold", "Panel") {
    titled((text: it.title, level: 3, beside: "", marks: ""))
    draw(it.blocks)
    v(1.6em, weak: true)
  } else if kind == "SideBySide" { draw(it.blocks) }
  else if kind == "Bullets" { list(..it.items.map(written)) }
  else if kind == "Bars" { chart(it) }
  else if kind == "Tiles" {
    block(it.tiles.map(((value, label)) => box(
      [#text(size: 16pt, weight: "bold", value.first()) \ #toned(label, "quiet")],
    )).join(h(8mm)))
  } else if kind == "Cover" {
    block(width: 100%, inset: (top: 18mm, bottom: 8mm), align(center, {
      block(text(size: 12pt, tracking: 0.4pt, smallcaps(it.above)))
      block(below: 1.3em, text(size: 24pt, weight: "bold", it.title))
      line(length: 30%, stroke: 0.8pt + blue)
      block(text(size: 14pt, it.below))
    }))
  } else { panic("no drawing for a block of the kind " + kind) }
}
