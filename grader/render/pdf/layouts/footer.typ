// Typst reuses what it laid out for the paper before only where the styles are the same, and a
// footer is a style. So it must hold nothing of one student's, and finds that in the page instead.
#import "look.typ": *

#let side-margins = (left: 18mm, right: 15mm + margin)
#let plain-margins = side-margins + (top: 18mm, bottom: 22mm)

#let owner(paper) = [#metadata((id: paper.id, pen: paper.at("pen", default: none)))<owner>]
#let with-owner(use) = context for found in query(<owner>) { use(found.value) }

#let page-words() = words.page.replace("{number}", str(here().page())).replace(
  "{count}", str(locate(<end>).page()),
)

#let footer(title, page-words, inset: 0mm) = with-owner(owner => block(
  width: 100% + margin, inset: (x: inset),
  text(size: sized(9pt), fill: quiet)[#box(width: 1fr, title)#h(1em)#apart(owner.id) #h(0.5em)·#h(0.5em) #page-words()],
))
