#import "common.typ": *
#set text(font: fonts, size: 8.5pt, fill: quiet)
// In the middle, clear of the corner codes of a handwritten paper.
#for (section, number, width, height) in data {
  page(width: width * 1pt, height: height * 1pt, fill: none, margin: (x: 18mm, y: 8mm), align(
    center, [#smallcaps(section) #h(1em) #text(fill: black, strong(str(number)))],
  ))
}
