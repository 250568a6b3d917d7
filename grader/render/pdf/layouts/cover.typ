// A paper's cover, as pieces for `pages.typ`: a page of its own, or a heading above the problems.
#import "look.typ": *
#import "pages.typ": costs, piece, starting

#let centred(body, size) = align(center, par(leading: 0.55em, text(size: sized(size), body)))

#let candidate(fields) = table(
  columns: if fields.len() == 1 { (1fr,) } else { (2fr, 1fr) }, stroke: 0.7pt, inset: (x: 8pt, y: 7pt),
  ..fields.map(((name, value)) => [
    #text(size: sized(8pt), fill: quiet, if is-large { name } else { upper(name) }) \ #text(size: sized(12pt), value)~
  ]),
)

#let dotted(facts) = facts.filter(fact => fact != "").map(apart).join([#h(0.5em) · #h(0.5em)])

// Above the problems of a quiz, and above worked solutions.
#let title-block(cover, facts) = {
  if cover.course != "" { block(width: 100%, below: 0.8em, centred(text(tracking: 0.4pt, smallcaps(cover.course)), 12pt)) }
  block(width: 100%, below: 0.9em, centred(strong(cover.title), 19pt))
  block(width: 100%, centred(dotted(facts), 11pt))
  candidate(cover.candidate)
}

#let cover-pieces(cover, width) = {
  let wide(body, ..options) = piece(block(width: 100% + margin, body), width, ..options)
  let listed(title, items, size) = if items != () {
    let gap = if cover.fills_a_page { 1 } else { 0.75 } * sized(size)
    wide(text(size: sized(size + 1pt), strong(title)), gap: 2 * gap, cost: costs.slight)
    for (at, (said, marker)) in items.enumerate() {
      let item = text(size: sized(size), grid(columns: (1.6em, 1fr), marker, said))
      wide(item, gap: gap, cost: if at == 0 { costs.never } else { costs.fair })
    }
  }
  let rubric(size) = if cover.rubric != "" { wide(centred(strong(cover.rubric), size), gap: 5mm) }
  if not cover.fills_a_page {
    let facts = (cover.date, ..cover.facts.map(fact => fact.join(": ")), cover.edition)
    wide(title-block(cover, facts))
    rubric(11pt)
    starting(listed(..cover.instructions, 10pt) + (), gap: 4mm)
    return
  }
  let heading(body, size, gap) = if body != none { wide(centred(body, size), gap: gap, cost: costs.never) }
  wide(align(right, if cover.edition != "" { box(stroke: 0.7pt, inset: 6pt, strong(cover.edition)) }))
  starting(spring: 2, {
    if cover.logo != none {
      let logo = image(bytes(cover.logo.svg), format: "svg", width: cover.logo.width * 1mm)
      wide(pad(bottom: 4mm, align(center, logo)), cost: costs.never)
    }
    heading(if cover.course != "" { text(tracking: 0.6pt, smallcaps(cover.course)) }, 14pt, 5mm)
    heading(strong(cover.title), 25pt, 6mm)
    heading(if cover.date != "" { cover.date }, 13pt, 6mm)
  })
  wide(gap: 7mm, spring: 1, block(width: 100%, stroke: (y: 0.7pt), inset: (y: 4mm), text(size: sized(12pt), grid(
    columns: (1fr, 1fr), align: (right, left), column-gutter: 5mm, row-gutter: 0.75em,
    ..for (label, value) in cover.facts { (label, strong(value)) },
  ))))
  rubric(12pt)
  wide(candidate(cover.candidate), gap: 6mm, spring: 1)
  starting(listed(..cover.materials, 11pt) + listed(..cover.instructions, 11pt) + (), spring: 1)
  wide(none, gap: 0pt, spring: 4, cost: costs.never)
}
