"""One clustering for a notebook: as a DataFrame, and as a cell's HTML."""

from html import escape

import pandas as pd
from pandas import DataFrame as DataFrame

from clusterbench.common.text import printable_lines
from clusterbench.explaining.profiles import Profiles
from clusterbench.explaining.summary import ENDS, Summary

_OWN_COLUMNS = ("size", "share", "stability", "description", "typical_row")
_SHOWN_CLUSTERS = 30


def frame_of(summary: Summary, profiles: Profiles | None) -> DataFrame:
    sizes, stability = summary["sizes"], summary["cluster_stability"]
    frame = DataFrame({"size": sizes, "share": pd.Series(sizes) / sum(sizes)}).rename_axis(
        "cluster"
    )
    if stability:
        frame["stability"] = stability
    if summary["medoid_names"]:
        frame["medoid"] = summary["medoid_names"]
    if profiles is None:
        return frame
    frame["description"] = list(map(profiles.description, profiles.clusters))
    frame["typical_row"] = [each.typical.row for each in profiles.clusters]
    places, own = list(range(len(profiles.names))), {*_OWN_COLUMNS, *frame}
    if profiles.text_column is not None:
        frame["words"] = [each.words for each in profiles.clusters]
        frame["examples"] = [each.examples for each in profiles.clusters]
        places, own = profiles.shown, {*own, *frame}
    names = [
        f"mean {name}" if name in own else name for name in map(profiles.names.__getitem__, places)
    ]
    frame = pd.concat([frame, DataFrame(profiles.means[:, places], frame.index, names)], axis=1)
    if summary["ranges"]:
        breaks = DataFrame(summary["ranges"], columns=list(ENDS), dtype=float).assign(
            variance_explained=summary["variance_explained"]
        )
        frame = frame.join(breaks.rename(columns={name: f"{name}_value" for name in names}))
    return frame


def cell_html(facts: dict[str, str], frame: DataFrame) -> str:
    def row(cells: list[str], tag: str = "td") -> str:
        texts = (escape(printable_lines(cell)).replace("\n", "<br>") for cell in cells)
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align: left">{t}</{tag}>' for t in texts)
            + "</tr>"
        )

    forms = {"size": "{:,}", "share": "{:.0%}", "stability": "{:.2f}", "medoid": "{}"}
    forms |= dict.fromkeys(ENDS if "explained" in facts else (), "{:.15g}") | {"description": "{}"}
    names = [name for name in forms if name in frame]
    clusters = [
        row(
            [
                str(cluster),
                *(forms[name].format(value) for name, value in zip(names, values, strict=True)),
            ]
        )
        for cluster, *values in frame[names].head(_SHOWN_CLUSTERS).itertuples()
    ]
    more = "<p>describe() gives every cluster.</p>" if len(frame) > _SHOWN_CLUSTERS else ""
    tables = (
        [row(list(fact)) for fact in facts.items()],
        [row(["cluster", *names], "th"), *clusters],
    )
    # Or else Jupyter would take the text between two dollar signs for mathematics.
    body = "".join(f"<table>{''.join(rows)}</table>" for rows in tables)
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}{more}</div>'
