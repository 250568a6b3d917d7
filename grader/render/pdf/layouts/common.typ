#let data = json(read("data", encoding: none).slice(2))
#let fonts = ("Libertinus Serif", "New Computer Modern Math", "New Computer Modern")
#let rule = 0.5pt + luma(70)
#let shade = luma(238)
#let quiet = luma(70)

// Typst reuses a function's results from the paper before only if it does not name `data`.
#let is-paper = "paper" in data
#let is-large = is-paper and data.paper.is_large
#let for-pen = is-paper and data.paper.pen != none
#let words = if is-paper { data.paper.words } else { (continued: "continued") }
#let sized(size) = if is-large { calc.max(18pt, calc.min(18 / 11 * size, size + 8pt)) } else { size }

// The margin of a paper, in which its marks stand.
#let margin = if is-large { 17mm } else { 13mm }
// With its marks beside its last line.
#let marked(body, marks) = block(width: 100% + margin, grid(columns: (1fr, margin), body, align(right + bottom, marks)))

// A box keeps a right-to-left name from reordering what stands beside it.
#let apart(words) = box(words)
#let unit-of(unit) = if unit != "" { linebreak(); text(weight: "regular", "(" + unit + ")") }
