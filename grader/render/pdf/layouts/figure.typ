#import "common.typ": *
#import "drawing.typ": full-size
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#set text(font: fonts)
// A point becomes two pixels.
#for svg in data { page(full-size(svg)) }
