#let data = json(read("data", encoding: none).slice(2))
#let fonts = ("Libertinus Serif", "New Computer Modern Math", "New Computer Modern")
#let rule = 0.5pt + luma(70)
#let shade = luma(238)
#let quiet = luma(70)
// The margin of a paper, in which its marks stand.
#let margin = 13mm
// A box keeps a right-to-left name from reordering what stands beside it.
#let apart(words) = box(words)
#let unit-of(unit) = if unit != "" { linebreak(); text(weight: "regular", "(" + unit + ")") }
#let worth(step) = text(size: 10pt, step.marks) + if step.covers != "" {
  block(above: 0.35em, text(size: 7.5pt, fill: quiet, step.covers))
}
