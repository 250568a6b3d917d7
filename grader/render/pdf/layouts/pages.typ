// Shares a paper out among its pages, so that none is nearly empty and nothing is stranded.
//
// A paper is a list of pieces. Each has a height, a gap above it, and a cost for starting a page
// with it. The rows of a table and the lines of a room are pieces of one `run`, drawn together.
#import "look.typ": *

// Each page costs 20, and one that is half empty 25 more.
#let costs = (wanted: -20, free: 0, slight: 4, fair: 10, poor: 26, worse: 60, bad: 120, never: 2000)
#let least-fill = 0.3
#let pitch = 9mm

#let height-of(body, width) = measure(block(width: width, body)).height

// A `spring` takes that share of the page's spare height, above the piece.
#let piece-of(body, height, gap: 0.9 * sized(11pt), cost: costs.fair, spring: 0) = (
  (body: body, height: height, gap: gap, cost: cost, spring: spring),
)

#let piece(body, width, ..options) = piece-of(body, height-of(body, width), ..options)

// `draw` takes the first row and the one after the last. `head` is drawn again on each page.
// A run is cut only where it leaves `least` rows on each side.
#let run(draw, heights, head: 0pt, least: 3, gap: 3mm, cost: costs.fair, cut: costs.poor, ..more) = {
  let count = heights.len()
  let more = more.named() + (draw: draw)
  (more + (at: 0, height: head + heights.first(), gap: gap, cost: cost),)
  for at in range(1, count) {
    let cost = if at < least or count - at < least { 3 * costs.bad } else { cut }
    (more + (at: at, height: heights.at(at), gap: 0pt, head: head, cost: cost),)
  }
}

#let starting(pieces, ..changes) = if pieces == () { () } else {
  (pieces.first() + changes.named(), ..pieces.slice(1))
}

// Whichever of the pieces starts a page has `reminder` above it.
#let reminded(pieces, reminder, width) = {
  let height = height-of(reminder, width)
  for it in pieces { (it + (reminder: reminder, head: it.at("head", default: 0pt) + height),) }
}

// Where each page starts, for the least cost in all. Heights are shares of the page's.
#let page-starts(rows) = {
  let (best, before) = ((0,), (0,))
  for end in range(1, rows.len() + 1) {
    let (least, from, below) = (1e9, end - 1, 0)
    for start in range(end - 1, -1, step: -1) {
      let (height, gap, head, cost) = rows.at(start)
      let fill = below + height + head
      if fill > 1 and start < end - 1 { break }
      below += height + gap
      let empty = if end < rows.len() { 100 * (1 - fill) * (1 - fill) } else { 0 }
      let total = best.at(start) + cost + 20 + empty + if fill < least-fill { 300 - 500 * fill } else { 0 }
      if total < least { (least, from) = (total, start) }
    }
    best.push(least)
    before.push(from)
  }
  let starts = (rows.len(),)
  while starts.first() > 0 { starts.insert(0, before.at(starts.first())) }
  starts
}

// The pieces of each run are joined. Rooms share the lines that the page can spare.
#let filled(pieces, height) = {
  let (groups, used) = ((), pieces.first().at("head", default: 0pt) - pieces.first().gap)
  for it in pieces {
    used += it.height + it.gap
    if groups != () and it.at("at", default: 0) > 0 { groups.last().end += 1 }
    else { groups.push(it + (end: it.at("at", default: 0) + 1)) }
  }
  let spare = calc.max(0, calc.floor((height - used) / pitch))
  let wanted = 0
  for it in groups { wanted += it.at("grows-by", default: 0) }
  groups.first().spring = 0
  if "reminder" in groups.first() {
    block(below: 0pt, groups.first().reminder)
    groups.first().gap = 0pt
  }
  for it in groups {
    if it.at("spring", default: 0) > 0 { v(it.spring * 1fr) }
    let most = it.at("grows-by", default: 0)
    let added = if most > 0 { calc.min(most, calc.floor(spare * most / wanted)) } else { 0 }
    (spare, wanted) = (spare - added, wanted - most)
    let body = if "body" in it { it.body } else { (it.draw)(it.at, it.end + added) }
    // Typst reuses a block that cannot break wherever on the page it falls.
    block(above: it.gap, below: 0pt, width: 100%, breakable: used > height, body)
  }
}

#let paged(pieces, height) = {
  // Lengths that are added in another order may differ a little.
  let height = height - 1pt
  let starts = page-starts(for it in pieces {
    ((it.height / height, it.gap / height, it.at("head", default: 0pt) / height, it.cost),)
  })
  starts.windows(2).map(((start, end)) => filled(pieces.slice(start, end), height)).join(pagebreak())
}
