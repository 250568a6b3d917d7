// What the layouts share that is the same for a whole class. A file that imports only this is not
// run again for each paper, and Typst reuses what its functions gave for the paper before.
#let setting = json(read("setting", encoding: none).slice(2))
#let fonts = ("Libertinus Serif", "New Computer Modern Math", "New Computer Modern")
#let rule = 0.5pt + luma(70)
#let shade = luma(238)
#let quiet = luma(70)

#let is-paper = setting != none
#let is-large = is-paper and setting.is_large
#let for-pen = is-paper and setting.for_pen
#let words = if is-paper { setting.words } else { (continued: "continued") }
#let sized(size) = if is-large { calc.max(18pt, calc.min(18 / 11 * size, size + 8pt)) } else { size }

// The margin of a paper, in which its marks stand.
#let margin = if is-large { 17mm } else { 13mm }
// With its marks beside its last line.
#let marked(body, marks) = block(width: 100% + margin, grid(columns: (1fr, margin), body, align(right + bottom, marks)))

// A box keeps a right-to-left name from reordering what stands beside it.
#let apart(words) = box(words)
#let unit-of(unit) = if unit != "" { linebreak(); text(weight: "regular", "(" + unit + ")") }
