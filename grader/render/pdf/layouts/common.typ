#import "look.typ": *

#let read-data() = json(read("data", encoding: none).slice(2))
#let data = read-data()
