// A figure from the elements that svg.py writes. As an `image` it would take twice as long.
#let points(number) = float(number) * 1pt

#let label(attrs, words, width) = {
  let (side, share) = (start: (left, 0), middle: (center, 0.5), end: (right, 1)).at(attrs.text-anchor)
  let body = text(size: 13pt, top-edge: "baseline", fill: rgb(attrs.fill), words)
  place(top + side, dx: points(attrs.x) - share * width, dy: points(attrs.y), body)
}

#let dot(attrs) = {
  let (x, y, radius) = (attrs.cx, attrs.cy, attrs.r).map(points)
  place(top + left, dx: x - radius, dy: y - radius, circle(radius: radius, fill: rgb(attrs.fill)))
}

#let outline(attrs, is-closed) = {
  let pairs = json(bytes("[[" + attrs.points.replace(" ", "],[") + "]]"))
  let (start, ..rest) = for (x, y) in pairs { ((x * 1pt, y * 1pt),) }
  place(top + left, curve(
    fill: if attrs.fill != "none" { rgb(attrs.fill) },
    stroke: if "stroke" in attrs {(
      paint: rgb(attrs.stroke), thickness: points(attrs.stroke-width), join: "round",
      dash: if "stroke-dasharray" in attrs { attrs.stroke-dasharray.split().map(points) },
    )},
    curve.move(start), ..rest.map(curve.line), ..if is-closed { (curve.close(mode: "straight"),) },
  ))
}

// A point for each pixel of the SVG.
#let full-size(svg) = {
  let (root,) = xml(bytes(svg))
  let (x, y, ..) = root.attrs.viewBox.split().map(points)
  let (width, height) = (root.attrs.width, root.attrs.height).map(points)
  let room(body) = block(width: width, height: height, body)
  let elements = for (tag, attrs, children) in root.children {
    if tag == "text" { label(attrs, children.join(), width) }
    else if tag == "circle" { dot(attrs) }
    else if tag != "rect" { outline(attrs, tag == "polygon") }
  }
  room(place(top + left, dx: -x, dy: -y, room(elements)))
}

// `pixel` is the length of one pixel of the SVG, unless the figure would be wider than `widest`.
#let fitted(svg, pixel, widest) = {
  let figure = full-size(svg)
  let factor = calc.min(pixel / 1pt, widest / figure.width.length)
  let body = scale(factor * 100%, reflow: true, figure)
  (body: body, width: factor * figure.width.length, height: factor * figure.height.length)
}

#let drawn(..options) = fitted(..options).body
