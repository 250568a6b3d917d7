// The tones of `document.py`.
#import "look.typ": *

#let blue = rgb("#2a6fa8")
#let inks = (
  quiet: quiet, wrong: rgb("#a01824"), follow_through: rgb("#174f80"), unreadable: rgb("#6b4700"),
)
#let fills = (
  wrong: rgb("#fde6e6"), follow_through: rgb("#e6f0f9"), unreadable: rgb("#fff2cf"), blank: luma(244),
  heat1: rgb("#fdeee3"), heat2: rgb("#f9cfb0"), heat3: rgb("#f4b288"), heat4: rgb("#ea8a50"),
)

#let ringed(body) = box(
  stroke: 1pt + inks.wrong, radius: 1em, inset: (x: 4pt), outset: (y: 2.8pt), text(fill: inks.wrong, strong(body)),
)

#let toned(body, tone) = {
  if tone in inks { text(fill: inks.at(tone), body) }
  else { (strong: strong, italic: emph, name: apart, ringed: ringed).at(tone, default: body => body)(body) }
}

#let written(words) = if type(words) == str { words } else {
  for (said, tone, _) in words { toned(said, tone) }
}
