// Sets page.json, which api/reporting/layout.py makes.
#let data = json("page.json")
#let (ink, grey, rule, blue) = ("#1c2530", "#586372", "#dde2e9", "#0072b2").map(rgb)

#set document(title: data.title, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, fill: ink, lang: "en")
#set par(leading: 0.58em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 22mm),
  footer: context text(8.5pt, grey, grid(
    columns: (1fr, auto),
    gutter: 2em,
    [#if data.simulated [*Simulated* · ]#data.title.clusters().slice(0, calc.min(70, data.title.clusters().len())).join() · #data.footer],
    counter(page).display("1 of 1", both: true),
  )),
)
#set heading(numbering: "1")
#show heading: set text(13pt)
#show heading: set block(above: 1.5em, below: 0.8em)
// A long name or checksum may break anywhere rather than leave the page.
#show regex("\S{28,}"): word => word.text.clusters().chunks(14).map(piece => box(piece.join())).join()

// The font's own raised digits are too small to read in a table.
#let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".clusters().zip("0123456789−".clusters()).to-dict()
#show regex("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"): power => super(
  typographic: false, size: 0.75em, power.text.clusters().map(digit => raised.at(digit)).join(),
)

#let caption(kind, item) = text(9pt)[*#kind #item.number.* #item.caption]
#let banner(colour, words) = block(
  width: 100%, inset: 7pt, fill: colour.lighten(87%), stroke: (left: 2.5pt + colour), words,
)

// A table is split only if it would leave half a page empty.
#let together(body) = layout(page => block(
  breakable: measure(body, width: page.width).height > 0.5 * page.height, body,
))

#let numbers(item) = block(above: 1.3em, below: 1.3em, (if item.long { it => it } else { together })({
  block(sticky: true, below: 0.6em, caption("Table", item))
  set text(item.size_pt * 1pt, number-width: "tabular")
  table(
    columns: item.widths_em.map(width => width * 1em),
    align: (x, y) => (if item.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: 0.5em, y: 3.2pt),
    stroke: (_, y) => (top: if y == 0 { 0.8pt + ink }, bottom: if y == 0 { 0.5pt + ink } else { 0.3pt + rule }),
    table.header(..item.labels.map(strong)),
    ..item.rows.flatten().map(cell => table.cell(breakable: cell.len() > 600, cell)),
    table.hline(stroke: 0.8pt + ink),
  )
}))

#let show-block(item) = if item.kind == "heading" {
  heading(item.text)
} else if item.kind == "listing" {
  block(width: 100%, inset: 7pt, fill: luma(247), text(8.5pt, raw(item.text, block: true)))
} else if item.kind == "cards" {
  block(breakable: false, grid(
    columns: (1fr,) * item.cards.len(), gutter: 7pt, inset: 7pt, fill: luma(246),
    ..item.cards.map(((label, value, remark)) => [
      #text(9.5pt, strong(label)) \ #text(18pt, blue, strong(value)) \ #text(8.5pt, grey, remark)
    ]),
  ))
} else if item.kind == "facts" {
  together(text(9.5pt, table(
    columns: (30%, 1fr), inset: (x: 4pt, y: 3.4pt), stroke: (bottom: 0.3pt + rule, rest: none),
    ..item.rows
      .map(((label, value)) => (strong(label), table.cell(breakable: value.len() > 600, value)))
      .flatten(),
  )))
} else if item.kind == "table" and item.long {
  par(text(9pt, grey)[*Table #item.number*, in the appendix: #item.caption])
} else if item.kind == "table" {
  numbers(item)
} else if item.kind == "images" {
  block(breakable: false, above: 1.2em, below: 1.3em, grid(
    columns: (1fr,) * if item.narrow { 2 } else { 1 }, column-gutter: 12pt, row-gutter: 5pt,
    ..item.images.map(each => image(each.file, width: 100%, alt: each.caption)),
    ..if item.narrow and item.images.len() == 1 { ([],) },
    ..item.images.map(each => caption("Figure", each)),
  ))
} else if item.kind in ("warning", "fault") {
  banner(rgb(if item.kind == "fault" { "#c0392b" } else { "#e69f00" }), item.text)
} else if item.kind == "quiet" {
  par(text(9pt, grey, item.text))
} else {
  par(justify: true, item.text)
}

#data.banners.map(show-block).join()
#block(above: 1.4em, text(21pt, strong(data.title)))
#par(text(grey, data.subtitle))
#data.blocks.map(show-block).join()

#let appended = data.blocks.filter(item => item.kind == "table" and item.long)
#if appended.len() > 0 {
  pagebreak(weak: true)
  heading(numbering: none)[Appendix]
  appended.map(item => columns(item.abreast, gutter: 14pt, numbers(item))).join()
}
