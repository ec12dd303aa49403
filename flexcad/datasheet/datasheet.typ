// Everything shown comes in as data, so none of the user's text is ever read as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#1f3f6b")
#let quiet = luma(95)
#let levels = (error: rgb("#c62828"), warning: rgb("#c05600"), note: quiet)

#set document(title: data.name, author: data.generator, date: none)
#set text(font: "DejaVu Sans", size: 8pt)
#set page(paper: "a4", margin: (x: 15mm, top: 14mm, bottom: 16mm), footer: context text(6.5pt, quiet, grid(
  columns: (1fr, auto), column-gutter: 1em,
  [#data.name.clusters().slice(0, calc.min(80, data.name.clusters().len())).join() · #data.generator],
  counter(page).display("1 / 1", both: true),
)))
#show heading: it => block(above: 1.4em, below: 0.6em, sticky: true, text(9pt, ink, weight: "bold", it.body))

#let picture(svg, height) = align(center, image(bytes(svg), format: "svg", width: 100%, height: height, fit: "contain"))
#let remark(words) = if words != "" { block(above: 0.6em, text(6.8pt, quiet, words)) }
#let tabulate(sheet, size: 1em, wide: false) = if sheet.rows.len() > 0 {
  let count = sheet.rows.first().len()
  block(above: 1.4em, breakable: sheet.rows.len() > 20, {
    heading(sheet.title)
    text(size, table(
      columns: if wide { range(count).map(column => if column in sheet.numeric { 1fr } else { auto }) } else { (auto,) * (count - 1) + (1fr,) },
      align: (column, _) => if column in sheet.numeric { right } else { left },
      inset: (x: if wide { 2pt } else { 4pt }, y: 2.7pt),
      stroke: (_, _) => (bottom: 0.3pt + luma(205)),
      ..if sheet.head.len() > 0 { (table.header(..sheet.head.map(cell => text(quiet, cell))),) },
      ..sheet.rows.flatten(),
    ))
    remark(sheet.note)
  })
}

#block(below: 0.9em, text(15pt, ink, weight: "bold", data.name))
#text(8.5pt, data.subtitle) \
#text(8.5pt, if data.verified { rgb("#1b7f3b") } else { levels.warning }, data.verdict)
#remark(data.scope)
#line(length: 100%, stroke: 0.8pt + ink)

#let summary = [
  #remark(data.caption)
  #grid(columns: (1.75fr, 1fr), column-gutter: 7mm, inset: (top: 1.4em), tabulate(data.key_figures), {
    tabulate(data.material)
    tabulate(data.carried)
  })
  #tabulate(data.governing)

  = Findings
  #if data.findings.len() == 0 [None.] else {
    grid(columns: (auto, auto, 1fr), column-gutter: 0.8em, row-gutter: 0.9em, ..data.findings.enumerate(start: 1).map(
      ((number, finding)) => ([F#number], text(levels.at(finding.level), weight: "bold", finding.level), finding.message)
    ).flatten())
  }
]
// The pictures shrink, so that the findings stay on the first page.
#context {
  let room = page.height - 24mm - here().position().y - measure(summary, width: page.width - 30mm).height
  let height = calc.clamp(room / 1mm, 55, 105) * 1mm
  grid(columns: (1.5fr, 1fr), column-gutter: 4mm, picture(data.drawing, height), picture(data.view, height))
}
#summary

#if data.buckling != none {
  block(above: 1.4em, breakable: false)[
    = Buckling
    #picture(data.buckling.at(0), 60mm)
    #remark(data.buckling.at(1))
  ]
}
// Past the summary, tables are not tagged for reading aloud, which would take more room than their numbers; the JSON has them.
#for sheet in data.service { pdf.artifact(tabulate(sheet)) }
#if data.modes.len() > 0 {
  block(above: 1.4em, breakable: false, {
    grid(columns: (1fr,) * data.modes.len(), column-gutter: 7mm, ..data.modes.map(sheet => pdf.artifact(tabulate(sheet))))
    grid(columns: (1fr,) * 3, gutter: 2mm, align: center,
      ..data.mode_views.map(((view, _)) => picture(view, 44mm)), ..data.mode_views.map(((_, caption)) => caption))
    remark(data.mode_caption)
  })
}
#if data.response != none {
  block(above: 1.4em, breakable: false)[
    = Frequency response
    #image(bytes(data.response), format: "svg", width: 100%)
    #remark(data.response_caption)
  ]
}
#for sheet in data.results { pdf.artifact(tabulate(sheet, wide: sheet.numeric.len() + 1 == sheet.head.len())) }
#for plots in data.plots {
  block(above: 1.4em, breakable: false)[
    = #plots.title
    #image(bytes(plots.picture), format: "svg", width: 100%)
    #remark(plots.caption)
  ]
}
#if data.stress != none {
  block(above: 1.4em, breakable: false)[
    = Stress
    #picture(data.stress.at(0), 76mm)
    #remark(data.stress.at(1))
  ]
}
#for matrix in data.matrices { pdf.artifact(tabulate(matrix, size: if matrix.head.len() > 7 { 5.6pt } else { 1em }, wide: true)) }
#for sheet in data.published { pdf.artifact(tabulate(sheet)) }
#block(above: 1.4em, breakable: false)[
  = Assumptions
  #list(..data.assumptions)
]

// The drawing is placed at its true width, which makes the stated scale hold. Its room is ROOM in title_block.py.
#set page(paper: "a3", flipped: true, margin: (left: 275mm, right: 10mm, y: 10mm), background: {
  place(dx: 10mm, dy: 10mm, rect(width: 400mm, height: 277mm, stroke: 0.7pt))
  place(dx: 275mm, dy: 10mm, line(angle: 90deg, length: 277mm, stroke: 0.4pt))
})
#set text(size: 7.5pt)
#show heading: it => block(above: 1.1em, below: 0.4em, sticky: true, text(8pt, ink, weight: "bold", it.body))
// A long word may break anywhere.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()
#let shop-table(sheet) = {
  let count = sheet.rows.first().len()
  heading(sheet.title)
  pdf.artifact(table(
    columns: if sheet.numeric.len() > 0 { (auto,) * count } else { (auto,) * (count - 1) + (1fr,) },
    align: (column, _) => if column in sheet.numeric { right } else { left },
    inset: (x: 3pt, y: 2pt),
    stroke: (column, _) => (
      bottom: 0.3pt + luma(205), left: if column > 0 and sheet.head.at(column, default: none) == "" and sheet.numeric.len() > 0 { 0.5pt },
    ),
    table.header(..sheet.head.map(cell => text(6pt, quiet, cell))),
    ..sheet.rows.flatten(),
  ))
  remark(sheet.note)
}
#for shop in data.shop {
  pagebreak(weak: true)
  place(dx: -262mm, dy: 3mm, text(9pt, ink, weight: "bold", shop.title))
  place(dx: -260.5mm, dy: 6mm, box(width: 256mm, height: 269mm, align(center + horizon,
    image(bytes(shop.drawing), format: "svg", width: shop.width * 1mm),
  )))
  place(bottom, float: true, clearance: 2mm, pdf.artifact(grid(
    columns: (1fr,) * 6, stroke: 0.7pt, inset: 4pt, align: top,
    ..shop.block.join().map(((label, words, columns)) => grid.cell(colspan: columns, {
      text(5.5pt, quiet, upper(label))
      linebreak()
      if label == "name" and words.clusters().len() < 40 { text(11pt, weight: "bold", words) } else { text(8pt, words) }
    })),
  )))
  pad(x: 3mm, top: 3mm, for sheet in shop.tables { shop-table(sheet) })
}
