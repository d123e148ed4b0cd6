"""A document as one self-contained web page."""

import base64
from collections.abc import Callable, Iterator
from html import escape

from clusterbench.render.document import LEGEND, Document, Entry, Finding, Section, Table

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; margin: 2rem auto; max-width: 72rem;
       padding: 0 1rem; }
h2 { border-bottom: 1px solid #c5ccd6; margin-top: 3rem; }
nav a { display: inline-block; margin-right: 1rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid #dfe3e9; padding: .25rem .7rem; text-align: right;
         vertical-align: top; white-space: nowrap; }
thead th { border-bottom: 2px solid #1c2430; }
tbody.summary { border-top: 2px solid #1c2430; }
th.label { text-align: left; }
tbody th { font-weight: normal; }
small, .note, details { color: #4c5767; font-size: .85rem; }
.note { margin: .3rem 0; }
td > small:last-child { display: block; }
.better, .holds, .bounded, b.reproduced { background: #e3f3e6; }
.known, .differs, .partly { background: #fdf3d9; }
.worse, .unlisted, .incomplete, .fault, .does-not-hold { background: #fbdedb; font-weight: bold; }
.findings { list-style: none; margin: 0; padding: 0; }
.findings li { border-top: 1px solid #dfe3e9; display: flex; align-items: baseline; gap: .7rem;
               padding: .3rem 0; }
.findings b { flex: 0 0 7.6rem; font-size: .85rem; padding: .1rem 0; text-align: center; }
h2, h3, p, li, figcaption { overflow-wrap: anywhere; }
figure { margin: 1rem 0; }
img { max-width: 100%; }
@media (max-width: 600px) {
  h1 { font-size: 1.5rem; }
  h2 { font-size: 1.2rem; }
  h3 { font-size: 1rem; }
  th, td { padding: .25rem .35rem; }
  thead th { white-space: normal; }
  .findings b { flex-basis: 5.6rem; font-size: .78rem; }
  .findings small { display: block; }
}
"""


def as_html(document: Document) -> str:
    lines = []
    if document.scoreboard:
        lines.append("<h2>Scoreboard</h2>")
        for group in document.scoreboard:
            lines += [f"<h3>{escape(group.heading)}</h3>", *_findings(group.findings)]
        lines.append(f'<p class="note">{escape(LEGEND)}</p>')
    if document.sections:
        links = (f'<a href="#s{i}">{escape(s.name)}</a>' for i, s in enumerate(document.sections))
        lines += ["<h2>Contents</h2><nav>", *links, "</nav>"]
    for number, section in enumerate(document.sections):
        lines += _section(section, number)
    return page("clusterbench report", lines)


def page(title: str, body: list[str], style: str = "") -> str:
    head = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{_STYLE}{style}</style></head><body>",
        f"<h1>{escape(title)}</h1>",
    ]
    return "\n".join([*head, *body, "</body></html>", ""])


def figure_html(title: str, caption: str, picture: Callable[[bool, str], bytes]) -> str:
    wide, narrow = (_as_address(picture(narrow, "png")) for narrow in (False, True))
    return (
        f'<figure><picture><source media="(max-width: 600px)" srcset="{narrow}">'
        f'<img alt="{escape(title)}" src="{wide}"></picture>'
        f'<figcaption class="note">{escape(caption)}</figcaption></figure>'
    )


def _section(section: Section, number: int) -> Iterator[str]:
    yield f'<h2 id="s{number}">{escape(section.name)}</h2>'
    yield from (f"<p>{escape(note)}</p>" for note in section.notes)
    yield from _findings(section.claims) if section.claims else ()
    for table in section.tables:
        yield from _table(table)
    for figure in section.figures:
        yield f"<h3>{escape(figure.title)}</h3>"
        yield figure_html(figure.title, figure.caption, figure.picture)
    lines = "".join(f"<p>{escape(line)}</p>" for line in section.provenance)
    yield f"<details><summary>Provenance</summary>{lines}</details>"


def _as_address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _findings(findings: list[Finding]) -> Iterator[str]:
    yield '<ul class="findings">'
    for each in findings:
        yield f'<li><b class="{each.verdict.lower().replace(" ", "-")}">{each.verdict}</b>'
        yield f"<span>{escape(each.statement)} <small>{escape(each.grounds)}</small></span></li>"
    yield "</ul>"


def _table(table: Table) -> Iterator[str]:
    yield f'<h3>{escape(table.title)}</h3><div class="scroll"><table><thead><tr>'
    yield from (f'<th scope="col" class="label">{escape(n)}</th>' for n in table.label_names)
    yield from (f'<th scope="col">{escape(name)}</th>' for name in table.column_names)
    yield "</tr></thead><tbody>"
    for number, (labels, entries) in enumerate(table.rows):
        if number == len(table.rows) - table.summary_rows:
            yield '</tbody><tbody class="summary">'
        heads = "".join(f'<th scope="row" class="label">{escape(text)}</th>' for text in labels)
        yield f"<tr>{heads}{''.join(map(_entry, entries))}</tr>"
    yield "</tbody></table></div>"
    yield from (f'<p class="note">{escape(note)}</p>' for note in table.notes)


def _entry(entry: Entry) -> str:
    text = f"<b>{escape(entry.text)}</b>" if entry.is_best else escape(entry.text)
    value = f"{text} <small>{escape(entry.detail)}</small>"
    if entry.verdict is None:
        return f"<td>{value}</td>"
    beside = f"<small>{escape(entry.beside)} {entry.verdict.words}</small>"
    return f'<td class="{entry.verdict.name.lower()}">{value}{beside}</td>'
