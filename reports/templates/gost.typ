// The printed look after GOST 7.32. Each `the-NAME` sets the HTML's blocks of class NAME.

#let indent = 1.25cm
// Word's spacing of one and a half lines puts 12 pt type on lines 20.7 pt apart.
#let wide = 8.7pt
#let single(body) = {
  set par(leading: 0.15em, spacing: 0.15em, first-line-indent: 0pt, justify: false)
  body
}

#set document(title: sys.inputs.title)
#set text(
  font: "Libertinus Serif", size: 12pt, fill: black, lang: sys.inputs.language,
  top-edge: 0.8em, bottom-edge: -0.2em,
)
#set par(leading: wide, spacing: wide, justify: true, first-line-indent: (amount: indent, all: true))
#set block(spacing: wide)
#show list: it => for item in it.children { block(width: 100%, par[– #item.body]) }
#set enum(indent: indent)
#set page(
  paper: "a4",
  margin: (left: 30mm, right: 15mm, y: 20mm),
  header: context if here().page() > 1 { single(align(center, text(size: 9pt, sys.inputs.head))) },
  footer: context if here().page() > 1 { single(align(center, counter(page).display("1"))) },
)

// Figures and tables report the room that is left for them on their page. Where one would leave a
// wide gap, fitted.json gives a figure a scale at which it fits, or 0 or less to let it float to
// the next page, and lets a table break.
#let report(known) = place(context {
  let height(body) = measure(body, width: page.width - 45mm).height.pt() + 14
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

#let headline(size, body) = block(
  above: 18pt, below: 11pt, sticky: true, inset: (left: indent),
  single(text(size: size, weight: "bold", hyphenate: false, body)),
)
#show heading: it => headline(12pt, it.body)
#show heading.where(level: 1): it => block(text(size: 14pt, weight: "bold", it.body))
#show heading.where(level: 2): it => headline(14pt, it.body)
// A floating figure stays with its own method, and before the report's close.
#show heading.where(level: 3): it => pause + it
#show <environment>: it => stop + it
#show link: it => if type(it.dest) == str { underline(it) } else { it }

#set table(inset: (x: 3pt, y: 3pt), stroke: 0.5pt)
#set table.hline(stroke: 0.5pt)
#show table: set text(size: 10pt, number-width: "tabular")
#show table: single
// A checksum or a long file name may break anywhere, rather than run into the next column.
#show table: it => {
  show regex("\\S{30,}"): word => word.text.clusters().map(box).join()
  it
}
#show table.cell: set table.cell(breakable: false)
#show figure.where(kind: table): set block(breakable: true)

#let the-title-page(body) = {
  set par(first-line-indent: 0pt, justify: false)
  set text(hyphenate: false)
  align(center, body)
  pagebreak()
}
#let aside(body) = block(width: 100%, inset: (left: 55%), align(left, body))
#let the-institute(body) = block(body) + v(15mm)
#let the-approval(body) = aside(body) + v(1fr)
#let the-work(body) = block(text(size: 14pt, weight: "bold", upper(body)))
#let the-subject(body) = block(text(size: 14pt, weight: "bold", body))
#let the-scope(body) = block(body) + v(1fr)
#let the-authors(body) = aside(body) + v(1fr)
#let the-town(body) = block(body)

// The type keeps its size, so a sheet may run on to a second page.
#let the-sheet(body) = body
#let the-masthead(body) = block(width: 100%, below: 14pt, single(align(center, body)))
#let the-kind(body) = block(upper(body))
#let the-subtitle(body) = block(body)
#let paragraph(body) = parbreak() + body + parbreak()
#let the-warning = paragraph
#let the-notice = paragraph
#let the-status = paragraph
#let the-caveats = paragraph
#let the-note = paragraph
#let the-advice(body) = paragraph(text(weight: "bold", body))
#let the-topic(body) = headline(12pt, body)
#let the-fact(_level, body) = grid.cell(stroke: 0.5pt, inset: 5pt, text(hyphenate: false, body))
#let the-facts(body) = {
  let cells = body.children.filter(child => child.func() == grid.cell)
  block(above: 12pt, breakable: false, single(grid(columns: (1fr,) * cells.len(), ..cells)))
}
#let the-label(body) = block(below: 4pt, text(size: 10pt, body))
#let the-value(body) = block(above: 4pt, below: 4pt, text(weight: "bold", body))
#let the-detail(body) = block(above: 4pt, text(size: 10pt, body))

#let the-contents(body) = block(above: 18pt, below: 18pt, body)
#let the-entry(key, body) = context for found in query(label(key)).slice(0, count: 1) {
  let place = found.location()
  block(single(link(place, {
    body
    box(width: 1fr, inset: (x: 3pt), repeat(gap: 2.5pt)[.])
    str(counter(page).at(place).first())
  })))
}
#let the-lead-in(body) = block(sticky: true, par(body))
#let the-caption(body) = block(width: 100%, above: 6pt, single(align(center, body)))

#let the-figure(number, picture, caption) = {
  let factor = json("fitted.json").at(str(number), default: 1)
  let whole(factor) = block(width: 100%, breakable: false, {
    single(align(center, picture(factor)))
    caption
  })
  stop
  report(height => (number: number, height: height(whole(1)), caption: height(caption) + 6))
  if factor <= 0 {
    place(top, float: true, clearance: 16pt, whole(if factor == 0 { 1 } else { -factor }))
  } else {
    block(above: 12pt, below: 16pt, whole(factor))
  }
}
#let the-sheet-figure = the-figure
#let tables = counter("table-block")
#let the-table-block(length, body) = {
  // A floating figure must not land between the pages of a table.
  if length == "long" { pause }
  tables.step()
  let key() = "table-" + str(tables.get().first())
  let body = single(text(size: 10pt, body))
  if length != "long" { report(height => (number: key(), height: height(body))) }
  context block(
    width: 100%, above: 13pt, below: 16pt, breakable: length == "long" or key() in json("fitted.json"),
    body,
  )
}
#let the-table-caption(body) = block(below: 6pt, sticky: true, text(size: 12pt, body))
