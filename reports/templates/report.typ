// The printed look of a report. Each `the-NAME` sets the HTML's blocks of class NAME.

#let navy = rgb("#12395b")
#let ink = rgb("#1f2937")
#let grey = rgb("#5b6472")
#let rule = rgb("#d5dae1")
#let wash = rgb("#eef4f9")
#let levels = (
  good: rgb("#00795a"), caution: rgb("#a86400"), danger: rgb("#b3261e"), unknown: grey,
)

#set document(title: sys.inputs.title)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: sys.inputs.language)
#set par(leading: 0.58em, spacing: 0.9em)
#set list(indent: 2pt, spacing: 0.65em, marker: text(fill: navy)[•])
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 21mm, bottom: 20mm),
  header: context if here().page() > 1 {
    set text(size: 8.5pt, fill: grey)
    block(width: 100%, stroke: (bottom: 0.4pt + rule), inset: (bottom: 4pt), sys.inputs.head)
  },
  footer: context {
    set text(size: 8.5pt, fill: grey)
    sys.inputs.imprint
    h(1fr)
    counter(page).display("1 / 1", both: true)
  },
)

// Figures and tables report the room that is left for them on their page. Where one would leave a
// wide gap, fitted.json gives a figure a scale at which it fits, or 0 or less to let it float to
// the next page, and lets a table break.
#let report(known) = place(context {
  let height(body) = measure(body, width: page.width - 40mm).height.pt() + 14
  let room = (page.height - 20mm - here().position().y).pt()
  [#metadata((page: here().page(), room: room) + known(height)) <figure-place>]
})
// No floating figure passes this.
#let stop = report(_ => (:)) + place.flush()
// Nor this, unless fitted.json names it.
#let pauses = counter("pause")
#let pause = {
  pauses.step()
  let key() = "pause-" + str(pauses.get().first())
  report(_ => (number: key()))
  context if key() not in json("fitted.json") { place.flush() }
}

#show heading: set text(fill: navy, hyphenate: false)
#show heading.where(level: 1): set text(size: 22pt)
#show heading.where(level: 1): set block(above: 9pt, below: 8pt)
#show heading.where(level: 2): it => block(
  width: 100%, above: 22pt, below: 10pt, sticky: true,
  stroke: (bottom: 0.8pt + navy), inset: (bottom: 5pt), text(size: 14pt, it.body),
)
#show heading.where(level: 3): set text(size: 11.5pt)
#show heading.where(level: 3): set block(above: 15pt, below: 8pt)
// A floating figure stays with its own method, and before the report's close.
#show heading.where(level: 3): it => pause + it
#show <environment>: it => stop + it
#show heading.where(level: 4): set text(size: 10.5pt)
#show link: it => if type(it.dest) == str { underline(it) } else { it }

#set table(
  inset: (x: 4pt, y: 3.4pt),
  stroke: (x, y) => (bottom: 0.4pt + rule),
  fill: (x, y) => if y == 0 { wash },
)
#set table.hline(stroke: 0.6pt + navy)
#show table: set text(size: 9pt, number-width: "tabular")
#show table: set par(leading: 0.45em)
// A checksum or a long file name may break anywhere, rather than run into the next column.
#show table: it => {
  show regex("\\S{42,}"): word => word.text.clusters().map(box).join()
  it
}
#show table.cell: set table.cell(breakable: false)
#show table.cell.where(y: 0): set text(weight: "bold", fill: navy)
#show figure.where(kind: table): set block(breakable: true)

// A sheet is shrunk, if need be, to stay on its one page.
#let the-sheet(body) = {
  pagebreak(weak: true)
  layout(page => {
    let sheet = block(width: page.width, body)
    let factor = calc.min(1, (page.height - 1pt) / measure(sheet).height)
    align(center, scale(factor * 100%, reflow: true, align(left, sheet)))
  })
  pagebreak(weak: true)
}
#let the-masthead(body) = block(width: 100%, fill: navy, inset: (x: 14pt, y: 13pt), below: 9pt, {
  set text(fill: white)
  show heading: set text(fill: white)
  body
})
#let the-kind(body) = block(text(size: 10pt, upper(body)))
#let the-subtitle(body) = block(text(size: 11pt, body))
#let barred(colour, fill, inset, body) = block(
  width: 100%, fill: fill, stroke: (left: 2.5pt + colour), inset: inset, breakable: false, body,
)
#let the-warning(body) = barred(levels.caution, rgb("#fdf5e4"), (x: 10pt, y: 6pt), text(size: 9.5pt, body))
#let the-notice = the-warning
#let the-advice(body) = barred(navy, wash, (x: 12pt, y: 10pt), text(size: 13pt, weight: "semibold", body))
#let the-topic(body) = block(above: 12pt, below: 6pt, sticky: true, text(size: 11.5pt, weight: "bold", fill: navy, body))
#let the-fact(level, body) = grid.cell(
  stroke: (top: 2pt + levels.at(level, default: navy)), inset: (top: 7pt),
  text(fill: levels.at(level, default: navy), hyphenate: false, body),
)
#let the-facts(body) = {
  let cells = body.children.filter(child => child.func() == grid.cell)
  block(above: 12pt, grid(columns: (1fr,) * cells.len(), column-gutter: 10pt, ..cells))
}
#let the-label(body) = block(below: 6pt, text(size: 8.5pt, fill: grey, body))
#let the-value(body) = block(below: 6pt, {
  set par(leading: 0.35em)
  text(size: 14pt, weight: "bold", body)
})
#let the-detail(body) = block(above: 0pt, text(size: 8.5pt, fill: grey, body))
#let the-status(body) = block(body)
#let the-caveats(body) = block(text(size: 9.5pt, body))

#let the-contents(body) = block(below: 18pt, body)
#let the-entry(key, body) = context for found in query(label(key)).slice(0, count: 1) {
  let place = found.location()
  block(above: 6pt, below: 6pt, link(place, {
    body
    box(width: 1fr, inset: (x: 3pt), repeat(gap: 2.5pt, text(fill: grey)[.]))
    str(counter(page).at(place).first())
  }))
}
#let the-lead-in(body) = block(sticky: true, body)
#let the-note(body) = block(above: 8pt, text(size: 9pt, fill: grey, body))
#let the-caption(body) = block(above: 6pt, below: 6pt, text(size: 9pt, body))

#let the-figure(number, picture, caption) = {
  let factor = json("fitted.json").at(str(number), default: 1)
  let whole(factor) = block(width: 100%, breakable: false, {
    align(center, picture(factor))
    caption
  })
  stop
  report(height => (number: number, height: height(whole(1)), caption: height(caption) + 6))
  if factor <= 0 {
    place(top, float: true, clearance: 16pt, whole(if factor == 0 { 1 } else { -factor }))
  } else {
    block(above: 12pt, below: 14pt, whole(factor))
  }
}
#let the-sheet-figure(_number, picture, caption) = block(width: 100%, above: 12pt, below: 14pt, {
  align(center, picture(1))
  caption
})
#let tables = counter("table-block")
#let the-table-block(length, body) = {
  // A floating figure must not land between the pages of a table.
  if length == "long" { pause }
  tables.step()
  let key() = "table-" + str(tables.get().first())
  if length != "long" { report(height => (number: key(), height: height(body))) }
  context block(
    width: 100%, above: 13pt, below: 14pt, breakable: length == "long" or key() in json("fitted.json"),
    body,
  )
}
#let the-table-caption(body) = block(below: 6pt, sticky: true, text(size: 9pt, body))
