"""One clustering as a self-contained web page, for `clusterbench cluster --report`."""

from collections.abc import Callable, Iterable, Iterator
from html import escape

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from clusterbench.common.arrays import Ints
from clusterbench.common.text import printable_lines, shortened
from clusterbench.explaining.plane import Plane
from clusterbench.explaining.plots import Curve, color_of, draw_clusters, draw_curve
from clusterbench.explaining.profiles import Profiles, rounded_apart
from clusterbench.preparing.table import Table
from clusterbench.render.canvas import Canvas, picture
from clusterbench.render.html import figure_html, page

_MOST_COLUMNS, _LONGEST_CELL = 40, 200
_STYLE = """
dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); gap: .1rem 1rem; }
dt { color: #4c5767; }
dd { margin: 0; white-space: pre-line; }
h1, dt, dd, .cards li, summary { overflow-wrap: break-word; }
.notices { background: #fdf3d9; padding: .6rem 1rem .6rem 1.8rem; }
.plots, .cards { display: grid; gap: 1rem;
                 grid-template-columns: repeat(auto-fill, minmax(min(100%, var(--width)), 1fr)); }
.plots { --width: 28rem; }
.cards { --width: 20rem; }
.cards section { border: 1px solid #dfe3e9; border-top: 5px solid; padding: 0 1rem .7rem; }
.cards ul { padding-left: 1.2rem; }
.cards section { min-width: 0; }
.words { font-weight: bold; overflow-wrap: break-word; }
blockquote { margin: .4rem 0; padding-left: .6rem; border-left: 3px solid #dfe3e9;
             overflow-wrap: break-word; }
tbody th.label { white-space: normal; min-width: 7rem; }
"""
# Where the clusters do not fit side by side, the means wrap, each with its cluster's number.
_WRAPPED = """
@media (max-width: %dpx) {
  .means, .means tbody { display: block; }
  .means thead { display: none; }
  .means tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(%.1frem, 1fr)); }
  .means tbody th.label { grid-column: 1 / -1; border: 0; font-weight: bold; padding-top: .8rem;
                          overflow-wrap: break-word; }
  .means td { display: flex; justify-content: space-between; gap: .3rem; padding: .2rem .4rem; }
  .means td::before { content: attr(data-of); color: #4c5767; font-size: .75rem; }
}
"""
_PAGE_PIXELS, _NAME_PIXELS = 1150, 170
_CAPTIONS = {
    "evidence": "The evidence is how much better k clusters explain the rows than one does. Only "
    "groups with a dip in density between them can win. A k that was not measured has no point.",
    "stability": "The score is high where the clusters repeat on halves of the rows, and lie "
    "apart. If there are separate groups, their number wins with only half of the best score.",
    "neighbours": "The score is the share of a row's nearest neighbours that are in its cluster, "
    "beyond chance. A larger cluster is asked for more of them.",
}


def cluster_page(
    table: Table,
    facts: dict[str, str],
    notices: list[str],
    labels: Ints,
    plane: Plane,
    curve: Curve | None,
    profiles: Profiles | None,
) -> str:
    lines = list(_pairs(facts.items()))
    if notices:
        lines += ['<ul class="notices">', *(f"<li>{escape(n)}</li>" for n in notices), "</ul>"]
    lines += ['<div class="plots">']
    caption = "Each number stands at the mean of its cluster."
    lines += _figure("The clusters", caption, lambda axes: draw_clusters(axes, plane, labels))
    if curve:
        caption = _CAPTIONS.get(curve.criterion, "The lowest value found at each k.")
        lines += _figure("The choice of k", caption, lambda axes: draw_curve(axes, curve))
    lines += ["</div>"]
    style = _STYLE
    if profiles:
        lines += ['<h2>What sets each cluster apart</h2><div class="cards">']
        n_rows = sum(profile.size for profile in profiles.clusters)
        for cluster in range(len(profiles.clusters)):
            lines += _card(cluster, profiles, n_rows, table.source.names)
        lines += ["</div>"]
        if texts := _shown_means(profiles, table):
            lines += ["<h2>Means</h2>", *_means(profiles, texts)]
            style += _wrapping(texts)
    return printable_lines(page(f"Clusters of {table.source.name}", lines, style))


def _pairs(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    yield "<dl>"
    for name, text in pairs:
        yield f"<dt>{_breakable(name)}</dt><dd>{_breakable(text)}</dd>"
    yield "</dl>"


def _figure(title: str, caption: str, draw: Callable[[Axes], None]) -> Iterator[str]:
    def paint(figure: Canvas) -> None:
        figure.set_size_inches((3.9, 3.7) if figure.narrow else (5.6, 4.6))
        draw(figure.add_subplot())

    yield f"<div><h2>{title}</h2>"
    yield figure_html(title, caption, lambda narrow, form: picture(paint, narrow, form))
    yield "</div>"


def _card(cluster: int, profiles: Profiles, n_rows: int, names: list[str]) -> Iterator[str]:
    profile = profiles.clusters[cluster]
    yield f'<section style="border-top-color: {to_hex(tuple(color_of(cluster)))}">'
    yield f"<h3>Cluster {cluster}"
    stability = "" if profile.stability is None else f"; stability {profile.stability:.2f}"
    yield f"<small>{profile.size:,} rows, {profile.size / n_rows:.0%}{stability}</small></h3>"
    if profile.words:
        yield f'<p class="words" dir="auto">{_breakable(", ".join(profile.words))}</p>'
    traits = list(map(str, profile.traits)) or (
        [] if profile.words else [profiles.description(profile)]
    )
    if traits:
        yield from ("<ul>", *(f"<li>{_breakable(trait)}</li>" for trait in traits), "</ul>")
    for text in profile.examples or ():
        yield f'<blockquote dir="auto">{_breakable(shortened(text, _LONGEST_CELL))}</blockquote>'
    yield f"<details><summary>Most typical: {escape(str(profile.typical))}</summary>"
    cells = (shortened(cell, _LONGEST_CELL) for cell in profile.typical.cells[:_MOST_COLUMNS])
    yield from _pairs(zip(names[:_MOST_COLUMNS], cells, strict=True))
    yield "</details></section>"


def _shown_means(profiles: Profiles, table: Table) -> dict[int, list[str]]:
    """For the columns that tell most: the mean of all rows, and then of each cluster."""
    strengths = np.abs(profiles.deviations[:, profiles.shown]).max(axis=0)
    telling = np.argsort(-strengths, kind="stable")[:_MOST_COLUMNS]
    texts, own_names = {}, set(table.names)
    for column in (profiles.shown[place] for place in np.sort(telling)):
        values = [profiles.overall[column], *profiles.means[:, column]]
        is_share = profiles.names[column] not in own_names
        texts[column] = [f"{each:.0%}" for each in values] if is_share else rounded_apart(*values)
    return texts


def _wrapping(texts: dict[int, list[str]]) -> str:
    longest = max(len(text) for row in texts.values() for text in row)
    needed = _NAME_PIXELS + len(next(iter(texts.values()))) * (9 * longest + 24)
    return _WRAPPED % (needed + 32 if needed <= _PAGE_PIXELS else 99999, 2.2 + 0.55 * longest)


def _means(profiles: Profiles, texts: dict[int, list[str]]) -> Iterator[str]:
    names, clusters = profiles.names, range(len(profiles.clusters))
    yield '<div class="scroll"><table class="means"><thead><tr>'
    yield '<th class="label">Column</th><th>All rows</th>'
    yield from (f'<th scope="col">{cluster}</th>' for cluster in clusters)
    yield "</tr></thead><tbody>"
    for column, (overall, *means) in texts.items():
        yield f'<tr><th scope="row" class="label">{_breakable(names[column])}</th>'
        yield f'<td data-of="all">{overall}</td>'
        for cluster, mean, apart in zip(
            clusters, means, profiles.deviations[:, column], strict=True
        ):
            color = f"{'230,120,40' if apart > 0 else '60,130,220'},{min(abs(apart) / 4, 0.5):.2f}"
            yield f'<td data-of="{cluster}" style="background: rgba({color})">{mean}</td>'
        yield "</tr>"
    yield '</tbody></table></div><p class="note">'
    yield "Each cluster's mean, in the file's units. Orange is above that of all rows, blue below."
    if len(texts) < (count := len(profiles.shown)):
        yield f"These are the {len(texts)} of {count} columns in which a cluster differs most."
    yield "</p>"


def _breakable(text: str) -> str:
    """A long name may break after an underscore, and so need not in the middle of a word."""
    return escape(text).replace("_", "_<wbr>")
