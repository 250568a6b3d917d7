#import "common.typ": *
#import "blocks.typ": draw
#import "footer.typ": *
#import "pen.typ": *
#set text(font: fonts, size: 11pt)
#set par(leading: 0.6em, spacing: 0.9em)
#set block(spacing: 0.9em)

#let paper = data.paper
#let (pen, words) = (paper.pen, paper.words)

#let front(paper) = block(width: 100% + margin, {
  align(center, {
    if paper.course != "" { block(text(size: 12pt, tracking: 0.4pt, smallcaps(paper.course))) }
    block(text(size: 19pt, weight: "bold", paper.title))
    let facts = (if paper.solved { words.worked_solutions } else { "" }, paper.date, paper.total)
    block(facts.filter(fact => fact != "").map(apart).join([#h(0.7em)·#h(0.7em)]))
  })
  let field(name, value) = [#text(size: 8pt, fill: quiet, upper(name)) \ #text(size: 12pt, value)~]
  table(
    columns: if paper.anonymous { (1fr,) } else { (2fr, 1fr) }, stroke: 0.8pt, inset: (x: 8pt, y: 6pt),
    ..if paper.anonymous { (field(words.candidate_number, paper.id),) }
    else { (field(words.candidate, paper.name), field(words.id, paper.id)) },
  )
  if paper.instructions.len() > 0 or pen != none {
    set text(size: 10pt)
    strong(words.instructions + " ") + paper.instructions.join(parbreak())
    if pen != none { how-to-write() }
    line(length: 100%, stroke: rule)
  }
})

#let page-words() = words.page.replace("{number}", str(here().page())).replace(
  "{count}", str(locate(<end>).page()),
)

#set document(title: paper.title, date: none)
#set page(
  paper: paper.size,
  margin: if pen == none { plain-margins } else { side-margins + (y: 27mm) },
  background: if pen != none { with-owner(owner => page-codes(owner.pen)) },
  footer: footer(paper.title, page-words, inset: if pen == none { 0mm } else { 12mm }),
)
#{
  owner(paper)
  front(paper)
  for (number, blocks) in paper.problems.enumerate() {
    if number > 0 and not paper.solved { pagebreak(weak: true) }
    for (at, it) in blocks.enumerate() {
      draw((it,))
      if pen != none and at == 0 { place(spot((:))) }
      if pen != none and it.kind == "Part" { working(at + 1 == blocks.len(), lines: it.at("lines", default: 0)) }
    }
  }
  if paper.appendix != () { pagebreak(weak: true); draw(paper.appendix) }
  if pen != none {
    place[#metadata(none)<written>]
    // The back of the last leaf will be scanned too, so it needs its codes.
    context if calc.odd(locate(<written>).page()) { pagebreak(); working(true) }
    place(spot((:)))
  }
  // Placed, so that it never takes a page of its own.
  place(center, dx: margin / 2, dy: 4mm, [#text(size: 9pt, smallcaps(words.end))#metadata(none)<end>])
}
