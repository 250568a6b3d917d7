// The problems of a paper and what follows them, as pieces for `pages.typ`.
#import "look.typ": *
#import "drawing.typ": fitted
#import "pages.typ": *
#import "paper_tables.typ": *
#import "pen.typ": pen-step, spot
#import "rooms.typ": *
#import "tables.typ": listing
#import "words.typ": written

#let indent = 1.7 * sized(11pt) + 1.2mm
#let gutter = 6mm

#let prose(it, justify: not is-large) = {
  // A unit such as m³/t stays on one line.
  show regex("\S{1,8}/\S{1,8}"): box
  par(justify: justify, written(it.words))
}

#let heading-piece(it, width) = piece(gap: 2.1 * sized(11pt), cost: costs.free, block(width: 100% + margin, grid(
  columns: (1fr, auto), column-gutter: 1em, align: bottom,
  text(size: sized(12.5pt), strong(it.text) + if it.beside != "" [ #emph("(" + it.beside + ")")]),
  if it.marks != "" { strong("[" + it.marks + "]") },
)), width)

#let continued(heading) = pad(bottom: 3.5mm, text(
  size: sized(9.5pt), fill: quiet, emph(heading.text.split(": ").first() + ", " + words.continued),
))

#let givens(it) = text(size: sized(10.5pt), grid(
  columns: 2, column-gutter: 4mm, row-gutter: 0.65em, align: left,
  ..it.items.map(given => given.slice(0, 2)).flatten(),
))

// A paragraph, or the givens that no paragraph states.
#let told(it, ..options) = if it.kind == "Givens" { pad(left: indent, givens(it)) } else { prose(it, ..options) }

#let captioned(it, body, width, height) = {
  let caption = if it.caption != "" { block(width: width, inset: (top: 0.4em), align(center, par(
    leading: 0.45em, text(size: sized(8.5pt), emph(it.caption)),
  ))) }
  let body = stack(block(width: width, align(center, body)), caption)
  (body: body, width: width, height: height + height-of(caption, width))
}

#let small-figure(it, width) = {
  let figure = fitted(it.svg, sized(8.2pt) / 13, width + margin)
  captioned(it, figure.body, if is-large { width + margin } else { calc.max(figure.width, 56mm) }, figure.height)
}

#let picture(it, width) = {
  let body = image(bytes(it.svg), format: "svg", width: it.width * 1mm, alt: it.alt)
  let whole = captioned(it, body, width + margin, measure(body).height)
  piece-of(whole.body, whole.height)
}

// Rows of things that have a width, each as full as it can be.
#let abreast(things, width) = {
  let (rows, spare) = ((), 0pt)
  for it in things {
    if it.width > spare { rows.push(()); spare = width }
    rows.last().push(it)
    spare -= it.width + gutter
  }
  rows
}

#let row-piece(row, width) = {
  let widths = row.map(it => it.width)
  let is-wide = widths.sum() + gutter * (row.len() - 1) > width
  let body = block(width: if is-wide { width + margin } else { width }, grid(
    columns: (1fr, ..widths.intersperse(2fr), 1fr), align: horizon,
    none, ..row.map(it => it.body).intersperse(none), none,
  ))
  piece-of(body, calc.max(..row.map(it => it.height)), gap: 1.1 * sized(11pt))
}

// As many paragraphs as the figure's height calls for, and the piece that has them beside it.
#let wrapped(paragraphs, figure, width) = {
  let (narrow, spacing) = (width + margin - figure.width - gutter, 0.9 * sized(11pt))
  let (beside, height) = ((), -spacing)
  for it in paragraphs {
    if height > figure.height - 8mm { break }
    let ragged = told(it, justify: false)
    let own = height-of(ragged, narrow)
    if own > 2.2 * figure.height { break }
    beside.push(ragged)
    height += spacing + own
  }
  let body = grid(columns: (narrow, figure.width), column-gutter: gutter, beside.join(), figure.body)
  (beside.len(), piece-of(body, calc.max(height, figure.height)))
}

// The figure stands beside the data if it can, and otherwise beside the start of the prose.
#let opening(blocks, width) = {
  let of-kind(kind) = for it in blocks { if it.kind == kind { (it,) } } + ()
  let (paragraphs, tables) = (of-kind("Paragraph"), of-kind("Table"))
  for it in of-kind("Givens") { paragraphs += it.items.chunks(10).map(some => it + (items: some)) }
  let is-short(it) = it.panels.len() == 1 and it.panels.first().rows.len() <= if is-large { 8 } else { 16 }
  let short = tables.slice(0, tables.position(it => not is-short(it)))
  let figures = of-kind("Figure").map(it => small-figure(it, width))
  let rows = abreast(short.map(whole-table) + figures, width + margin)
  if figures != () and rows.last().len() == 1 and not is-large {
    let (count, pieces) = wrapped(paragraphs, figures.first(), width)
    if count > 0 {
      (rows, paragraphs) = (rows.slice(0, -1), paragraphs.slice(count))
      pieces
    }
  }
  for it in paragraphs { piece(told(it), width) }
  for row in rows { row-piece(row, width) }
  for it in tables.slice(short.len()) { table-pieces(it, width) }
  for it in of-kind("Image") { picture(it, width) }
  ()
}

#let plain-step(step) = {
  let boxed(label, marks) = block(width: 100% + margin, grid(
    columns: if is-large { (1fr, 48mm, 27mm, margin) } else { (1fr, 42mm, 17mm, margin) },
    align: (horizon + right, horizon, horizon + left, horizon + right),
    pad(right: 3mm, label), rect(width: 100%, height: if is-large { 12mm } else { 7.5mm }, stroke: rule),
    pad(left: 2mm, step.unit), marks,
  ))
  if not step.listed { return boxed(step.label, step.marks) }
  if step.label != "" { block(marked(step.label, step.marks)) }
  let options = step.ticks.map(((letter, option)) => (letter + ".", option.slice(letter.len() + 2)))
  block(pad(left: indent, givens((items: options))))
  boxed(words.answer + " (" + words.one_letter + ")", none)
}

// Two boxes or more stand on each side of a page's end.
#let steps-pieces(steps, width) = for (at, step) in steps.enumerate() {
  if step.holds == "work" {
    if step.label != "" { piece(marked(step.label, step.marks), width, gap: 5mm, cost: costs.slight) }
    answer-room(step)
  } else {
    let is-lone = at == 1 or at + 1 == steps.len()
    let cost = if step.listed { costs.slight } else if is-lone { 2 * costs.bad } else if at == 0 { costs.poor } else { 1.5 * costs.poor }
    let gap = if step.listed or is-large { 6mm } else if at == 0 { 4mm } else if for-pen { 3mm } else { 1.6mm }
    piece(if for-pen { pen-step(step) } else { plain-step(step) }, width, gap: gap, cost: cost)
  }
}

#let part-pieces(part, width, is-lettered: false) = {
  let is-lettered = is-lettered or part.letter != ""
  let inside = ()
  for it in part.blocks {
    let pieces = if it.kind == "Part" { part-pieces(it, width, is-lettered: is-lettered) }
      else if it.kind == "Givens" { piece(pad(left: indent + 4mm, givens(it)), width, cost: costs.never) }
      else if it.kind == "Table" { table-pieces(it, width) }
      else if it.kind == "Room" { working-room(it) }
      else { steps-pieces(it.steps, width) }
    // A result stays with the end of its working.
    let follows-room = inside != () and "grows-by" in inside.last() and it.kind != "Part"
    if follows-room { pieces = starting(pieces, cost: 2 * costs.bad) }
    // So does a part's first box with what follows it.
    else if inside.len() == 1 and it.kind == "Table" { pieces = starting(pieces, cost: costs.bad) }
    inside += pieces
  }
  if part.prompt == "" and part.letter == "" { return inside }
  let line = if is-lettered {
    grid(columns: (indent, 1fr), if part.letter != "" { "(" + part.letter + ")" }, part.prompt)
  } else { part.prompt }
  let has-boxes = part.blocks.any(it => it.kind in ("Steps", "Room"))
  piece(
    marked(line, if part.marks != "" { "[" + part.marks + "]" }), width,
    gap: if has-boxes { 1.7 } else if part.letter == "" { 0.75 } else { 1 } * sized(11pt), cost: costs.slight,
  )
  starting(inside, cost: costs.never)
}

#let problem-pieces(problem, width) = {
  let (title, ..blocks) = problem.blocks
  let stated = opening(blocks.filter(it => it.kind != "Part"), width)
  let asked = blocks.filter(it => it.kind == "Part").map(it => part-pieces(it, width)).sum(default: ())
  let rest = starting(stated + asked, cost: costs.never, gap: 0.9 * sized(11pt))
  // Prose is read as a whole, and so is kept on one page if it can be.
  let least = if problem.has_boxes { costs.slight } else { costs.worse }
  let (heading,) = heading-piece(title, width)
  (heading + (body: if for-pen { place(spot((:))) } + heading.body),)
  for at in range(rest.len()) {
    rest.at(at).cost = calc.max(rest.at(at).cost, if at <= stated.len() and not is-large { costs.bad } else if at <= stated.len() { costs.worse } else { least })
  }
  reminded(rest, continued(title), width)
}

#let closing(said, width) = piece(
  block(width: 100% + margin, align(center, text(size: sized(9.5pt), smallcaps(said)))), width,
  gap: 5mm, cost: costs.never,
)

#let formula-pieces(it, width) = {
  let wide(body, ..options) = piece(block(width: 100% + margin, text(size: sized(10pt), body)), width, ..options)
  if it.kind == "Heading" { wide(strong(it.text), gap: 1.15 * sized(10pt), cost: costs.worse) }
  else if it.kind == "Image" { picture(it, width) }
  else if it.kind == "Givens" {
    let lines = it.items.map(((label, formula, _)) => if label == "" { formula } else { label + ": " + formula })
    let across = (width + margin - 5mm) / 2
    let cells = lines.map(line => {
      let set-line = par(hanging-indent: 1.5em, line)
      let is-short = measure(text(size: sized(10pt), line)).width < across - gutter
      (body: set-line, width: if is-short { across - gutter } else { 2 * across })
    })
    for row in abreast(cells, 2 * across) {
      wide(pad(left: 5mm, grid(columns: (1fr,) * row.len(), ..row.map(it => it.body))), gap: 0.68 * sized(10pt), cost: costs.bad)
    }
  } else if it.kind == "Table" { wide(it.panels.map(listing).join()) }
  else if type(it.words) == str {
    for (at, line) in it.words.split("\n").enumerate() { wide(line, gap: if at == 0 { 1 } else { 0.65 } * sized(10pt)) }
  } else { wide(block(width: 100%, stroke: (top: rule), inset: (top: 0.7em), text(size: sized(9pt), written(it.words))), gap: 3mm, cost: costs.worse) }
}

// The formula sheet or the booklet: a heading, and its blocks.
#let appendix-pieces((title, ..blocks), width) = {
  starting(heading-piece(title, width), cost: costs.wanted)
  let follows-heading = true
  for it in blocks {
    let pieces = if it.at("look", default: "") != "striped" { formula-pieces(it, width) }
      else if it.is_halved { halved(it, width) } else { table-pieces(it, width) }
    if follows-heading { starting(pieces, cost: costs.never) } else { pieces }
    follows-heading = it.kind == "Heading"
  }
}
