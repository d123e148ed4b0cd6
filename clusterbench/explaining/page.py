"""One clustering as a self-contained web page, for `clusterbench cluster --report`."""

from collections.abc import Callable, Iterable, Iterator
from html import escape

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from clusterbench.arrays import Ints
from clusterbench.explaining.plots import Curve, Plane, color_of, draw_clusters, draw_curve
from clusterbench.explaining.profiles import Profile, Profiles, rounded_apart
from clusterbench.reading.table import Table
from clusterbench.render.canvas import Canvas, picture
from clusterbench.render.html import figure_html, page
from clusterbench.text import printable_lines

_MOST_COLUMNS, _LONGEST_CELL = 40, 200
_STYLE = """
dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); gap: .1rem 1rem; }
dt { color: #4c5767; }
dd { margin: 0; }
h1, dt, dd { overflow-wrap: anywhere; }
.notices { background: #fdf3d9; padding: .6rem 1rem .6rem 1.8rem; }
.plots, .cards { display: grid; gap: 1rem;
                 grid-template-columns: repeat(auto-fill, minmax(min(100%, var(--width)), 1fr)); }
.plots { --width: 28rem; }
.cards { --width: 20rem; }
.cards section { border: 1px solid #dfe3e9; border-top: 5px solid; padding: 0 1rem .7rem; }
.cards ul { padding-left: 1.2rem; }
tbody th.label { white-space: normal; overflow-wrap: anywhere; min-width: 7rem; }
"""
_EVIDENCE = (
    "The evidence is how much better k clusters explain the rows than one does. It counts "
    "only groups with a dip in density between them."
)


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
        caption = (
            _EVIDENCE if curve.criterion == "evidence" else "The lowest value found at each k."
        )
        lines += _figure("The choice of k", caption, lambda axes: draw_curve(axes, curve))
    lines += ["</div>"]
    if profiles:
        lines += ['<h2>What sets each cluster apart</h2><div class="cards">']
        for cluster, profile in enumerate(profiles.clusters):
            lines += _card(cluster, profile, len(labels), table.source.names)
        lines += ["</div><h2>Means</h2>", *_means(profiles, table.names)]
    return printable_lines(page(f"Clusters of {table.source.name}", lines, _STYLE))


def _pairs(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    yield "<dl>"
    for name, text in pairs:
        yield f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>"
    yield "</dl>"


def _figure(title: str, caption: str, draw: Callable[[Axes], None]) -> Iterator[str]:
    def paint(figure: Canvas) -> None:
        figure.set_size_inches((3.9, 3.7) if figure.narrow else (5.6, 4.6))
        draw(figure.add_subplot())

    yield f"<div><h2>{title}</h2>"
    yield figure_html(title, caption, lambda narrow, form: picture(paint, narrow, form))
    yield "</div>"


def _card(cluster: int, profile: Profile, n_rows: int, names: list[str]) -> Iterator[str]:
    yield f'<section style="border-top-color: {to_hex(tuple(color_of(cluster)))}">'
    yield f"<h3>Cluster {cluster}"
    yield f"<small>{profile.size:,} rows, {profile.size / n_rows:.0%}</small></h3>"
    traits = list(map(str, profile.traits)) or [profile.description]
    yield from ("<ul>", *(f"<li>{escape(trait)}</li>" for trait in traits), "</ul>")
    yield f"<details><summary>Most typical: {escape(str(profile.typical))}</summary>"
    yield from _pairs(
        zip(names[:_MOST_COLUMNS], map(_shortened, profile.typical.cells), strict=False)
    )
    yield "</details></section>"


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[:_LONGEST_CELL]} …"


def _means(profiles: Profiles, names: list[str]) -> Iterator[str]:
    deviations = profiles.deviations
    shown = np.sort(np.argsort(-np.abs(deviations).max(axis=0), kind="stable")[:_MOST_COLUMNS])
    yield '<div class="scroll"><table><thead><tr><th class="label">Column</th><th>All rows</th>'
    yield from (f'<th scope="col">{cluster}</th>' for cluster in range(len(deviations)))
    yield "</tr></thead><tbody>"
    for column in shown:
        overall, *means = rounded_apart(profiles.overall[column], *profiles.means[:, column])
        yield f'<tr><th scope="row" class="label">{escape(names[column])}</th><td>{overall}</td>'
        for mean, apart in zip(means, deviations[:, column], strict=True):
            color = f"{'230,120,40' if apart > 0 else '60,130,220'},{min(abs(apart) / 4, 0.5):.2f}"
            yield f'<td style="background: rgba({color})">{mean}</td>'
        yield "</tr>"
    yield '</tbody></table></div><p class="note">'
    yield "Each cluster's mean, in the file's units. Orange is above that of all rows, blue below."
    if len(shown) < len(names):
        yield f"These are the {len(shown)} of {len(names)} columns in which a cluster differs most."
    yield "</p>"
