#import "common.typ": *
#import "cover.typ": cover-pieces
#import "footer.typ": *
#import "pages.typ": *
#import "pen.typ": page-codes, spot
#import "problems.typ": appendix-pieces, closing, problem-pieces
#import "rooms.typ": rough-room
#set text(font: fonts, size: sized(11pt), hyphenate: false)
#set par(leading: 0.6em, spacing: 0.9em)
#set block(spacing: 0.9em)

#let paper = data.paper
#let margins = if for-pen { side-margins + (top: 27mm, bottom: 27mm) } else { plain-margins }
#let width = paper.width * 1mm - margins.left - margins.right
#let height = paper.height * 1mm - margins.top - margins.bottom

#set document(title: paper.cover.title, date: none)
#set page(
  paper: paper.size,
  margin: margins,
  background: if for-pen { with-owner(owner => page-codes(owner.pen)) },
  footer: footer(if not is-large { paper.cover.title }, page-words, inset: if for-pen { 12mm } else { 0mm }),
)
#place(owner(paper))
// What is laid out here is reused for the next paper only if this names nothing of one student's.
#context {
  let paper = read-data().paper
  let cover = cover-pieces(paper.cover, width)
  let problems = paper.problems.map(it => problem-pieces(it, width)).sum(default: ())
  if paper.formula_sheet != () or paper.booklet != () { problems += closing(words.end_of_problems, width) }
  if paper.formula_sheet != () { problems += appendix-pieces(paper.formula_sheet, width) }
  let sections = if paper.cover.fills_a_page { (cover, problems) } else { (cover + starting(problems, cost: costs.poor),) }
  if paper.booklet != () { sections.push(appendix-pieces(paper.booklet, width)) }
  sections.last() += closing(words.end, width)
  sections.map(pieces => paged(pieces, height)).join(pagebreak())
}
#if for-pen {
  place[#metadata(none)<written>]
  // The back of the last leaf will be scanned too, so it needs its codes.
  context if calc.odd(locate(<written>).page()) {
    pagebreak()
    rough-room(calc.floor(height / pitch), words.blank_page)
  }
  place(spot((:)))
}
#place[#metadata(none)<end>]
