#import "common.typ": *
#import "drawing.typ": drawn
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#set text(font: fonts)
// A point becomes two pixels.
#for svg in data { page(drawn(svg, 1pt, 10000pt)) }
