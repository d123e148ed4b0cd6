"""A document as one self-contained web page."""

import base64
from collections.abc import Callable, Iterable, Iterator
from html import escape

from clusterbench.render.chapters import Chapter, Claim, chapters_of, in_full, sentences_of
from clusterbench.render.document import LEGEND, Document, Entry, Figure, Finding, ReportTable

_MOST_UNFOLDED_ROWS = 15
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; margin: 2rem auto; max-width: 72rem;
       padding: 0 1rem; }
h2 { border-bottom: 1px solid #c5ccd6; margin-top: 3rem; }
a { color: #1b5fa8; }
.citation, .place { color: #4c5767; }
.place { white-space: nowrap; }
.conclusion { border-left: 4px solid #1b5fa8; font-size: 1.15rem; padding-left: .8rem; }
details { margin: .4rem 0; }
summary { color: #1b5fa8; cursor: pointer; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid #dfe3e9; padding: .25rem .7rem; text-align: right;
         vertical-align: top; white-space: nowrap; }
thead th { border-bottom: 2px solid #1c2430; }
tbody.summary { border-top: 2px solid #1c2430; }
th.label { text-align: left; }
tbody th { font-weight: normal; }
small, .note, details p { color: #4c5767; font-size: .85rem; }
.note { margin: .3rem 0; }
td > small:last-child { display: block; }
.better, .holds, .bounded, b.reproduced { background: #e3f3e6; }
.not-reproduced, .not-comparable, .undecided, .remark { background: #e8ebf0; }
.known, .differs, .partly, .plausible { background: #fdf3d9; }
.worse, .unlisted, .incomplete, .fault, .does-not-hold { background: #fbdedb; font-weight: bold; }
.findings { list-style: none; margin: 0; padding: 0; }
.findings li { border-top: 1px solid #dfe3e9; display: flex; align-items: baseline; gap: .7rem;
               padding: .3rem 0; }
.findings li > b { flex: 0 0 7.6rem; font-size: .85rem; padding: .1rem 0; text-align: center; }
.findings b a { color: inherit; }
.findings li > div { min-width: 0; }
.findings li > div > small { display: block; }
.findings p { margin: 0 0 .2rem; max-width: 52rem; }
.variant { border-left: 3px solid #dfe3e9; color: #4c5767; margin: .4rem 0; padding-left: .7rem; }
h2, h3, p, li, figcaption { overflow-wrap: anywhere; }
figure { margin: 1rem 0; }
img { max-width: 100%; }
@media (max-width: 600px) {
  h1 { font-size: 1.5rem; }
  h2 { font-size: 1.2rem; }
  h3 { font-size: 1rem; }
  th, td { padding: .25rem .35rem; }
  thead th, tbody th { white-space: normal; }
  table { font-size: .85rem; }
  .conclusion { font-size: 1rem; }
  .findings li > b { flex-basis: 5.6rem; font-size: .78rem; }
  .findings li[id] { display: block; }
  .findings li[id] > b { display: inline-block; padding: .1rem .5rem; }
  .place { white-space: normal; }
}
"""


def as_html(document: Document) -> str:
    lines, chapters = [], chapters_of(document)
    if len(chapters) > 1:
        links = (f'<a href="#chapter-{i}">{escape(c.heading)}</a>' for i, c in enumerate(chapters))
        lines += ["<nav><ol>", *(f"<li>{link}</li>" for link in links), "</ol></nav>"]
    if document.scoreboard:
        lines += ["<h2>Scoreboard</h2>", f'<p class="note">{escape(LEGEND)}</p>']
        for group in document.scoreboard:
            lines += [f"<h3>{escape(group.heading)}</h3>", '<ul class="findings">']
            lines += [_summarised(each, is_linked=bool(chapters)) for each in group.findings]
            lines.append("</ul>")
    for number, chapter in enumerate(chapters):
        heading = f'<h2 id="chapter-{number}">{escape(chapter.heading)}</h2>'
        lines += [*([heading] if not document.title else []), *_chapter(chapter)]
    is_of_papers = any(chapter.citation for chapter in chapters)
    usual = "Reproduction report" if is_of_papers else "clusterbench report"
    return page(document.title or usual, lines)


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


def _chapter(chapter: Chapter) -> Iterator[str]:
    yield from [f'<p class="citation">{escape(chapter.citation)}</p>'] if chapter.citation else []
    yield from (f'<p class="conclusion">{escape(each)}</p>' for each in chapter.conclusions)
    yield from (f"<p>{escape(note)}</p>" for note in chapter.notes)
    if chapter.claims:
        yield '<h3>Claims</h3><ul class="findings">'
        for claim in chapter.claims:
            yield from _claim(claim)
        yield "</ul>"
    for each in chapter.exhibits:
        title, is_table = escape(each.title), isinstance(each, ReportTable)
        body = _table(each, bool(chapter.paper)) if isinstance(each, ReportTable) else _figure(each)
        if chapter.is_supplement(each):
            summary = f"Our {'table' if is_table else 'figure'}: {title}"
            yield from _folded(summary, body, each.anchor)
        else:
            yield from (f'<h3 id="{each.anchor}">{title}</h3>', *body)
    yield from _folded("Provenance", (f"<p>{escape(line)}</p>" for line in chapter.provenance))


def _as_address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _folded(summary: str, body: Iterable[str], anchor: str = "") -> Iterator[str]:
    """A browser unfolds it when a link leads inside."""
    named = f' id="{anchor}"' if anchor else ""
    yield f"<details><summary>{summary}</summary><div{named}>"
    yield from (*body, "</div></details>")


def _badge(finding: Finding, link: str = "") -> str:
    kind = finding.verdict.lower().replace(" ", "-")
    text = f'<a href="#{link}">{finding.verdict}</a>' if link else finding.verdict
    return f'<b class="{kind}">{text}</b>'


def _summarised(finding: Finding, is_linked: bool) -> str:
    text = f"{escape(finding.statement)}<small>{escape(finding.grounds)}</small>"
    return f"<li>{_badge(finding, finding.anchor * is_linked)}<div>{text}</div></li>"


def _claim(claim: Claim) -> Iterator[str]:
    finding = claim.finding
    yield f'<li id="{finding.anchor}">{_badge(finding)}<div>'
    yield f"<p><strong>{escape(finding.statement)}.</strong>"
    yield f' <span class="place">{escape(finding.place)}</span></p>'
    links = (f'<a href="#{e.anchor}">{escape(e.title.split(". ")[0])}</a>' for e in claim.exhibits)
    see = f" See {', '.join(links)}." if claim.exhibits else ""
    yield f"<p>{escape(' '.join(sentences_of(finding)))}{see}</p>"
    yield from _cases(finding)
    for remark in claim.remarks:
        yield f'<div class="variant"><p>{escape(in_full(remark))}</p>'
        yield from (*_cases(remark), "</div>")
    yield "</div></li>"


def _cases(finding: Finding) -> Iterator[str]:
    if finding.cases:
        yield from _folded(escape(finding.cases.title), _table(finding.cases, may_fold=False))


def _figure(figure: Figure) -> Iterator[str]:
    yield figure_html(figure.title, figure.caption, figure.picture)


def _table(table: ReportTable, may_fold: bool) -> Iterator[str]:
    if finding := table.finding:
        text = escape(" ".join(sentences_of(finding)))
        yield f'<ul class="findings"><li>{_badge(finding)}<div>{text}</div></li></ul>'
    notes = (f'<p class="note">{escape(note)}</p>' for note in table.notes)
    if may_fold and len(table.rows) > _MOST_UNFOLDED_ROWS:
        yield from _folded(f"Show its {len(table.rows)} rows", [*_grid(table), *notes])
    else:
        yield from (*_grid(table), *notes)


def _grid(table: ReportTable) -> Iterator[str]:
    yield '<div class="scroll"><table><thead><tr>'
    yield from (f'<th scope="col" class="label">{escape(n)}</th>' for n in table.label_names)
    yield from (f'<th scope="col">{_breakable(name)}</th>' for name in table.column_names)
    yield "</tr></thead><tbody>"
    for number, (labels, entries) in enumerate(table.rows):
        if number == len(table.rows) - table.summary_rows:
            yield '</tbody><tbody class="summary">'
        heads = "".join(f'<th scope="row" class="label">{escape(text)}</th>' for text in labels)
        yield f"<tr>{heads}{''.join(map(_entry, entries))}</tr>"
    yield "</tbody></table></div>"


def _breakable(name: str) -> str:
    """A narrow screen may break `module:function` after the colon."""
    return escape(name).replace(":", ":<wbr>")


def _entry(entry: Entry) -> str:
    text = f"<b>{escape(entry.text)}</b>" if entry.is_best else escape(entry.text)
    value = f"{text} <small>{escape(entry.detail)}</small>"
    if entry.verdict is None:
        return f"<td>{value}</td>"
    beside = f"<small>{escape(entry.beside)} {entry.verdict.words}</small>"
    return f'<td class="{entry.verdict.name.lower()}">{value}{beside}</td>'
