#import "common.typ": *
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#set text(font: fonts)
#image(bytes(data), format: "svg")
