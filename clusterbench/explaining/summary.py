"""The facts of one clustering, in words."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tabulate import tabulate

from clusterbench.common.parameters import AUTO_K, CHOSEN_FIRST, STABILITY
from clusterbench.common.text import first_few, printable, shortened
from clusterbench.explaining.profiles import Profiles

Summary = dict[str, Any]  # with the keys of `cluster --json`

ENDS = ("lowest", "highest")
_SHOWN_CLUSTERS, _SHOWN_COLUMNS = 50, 6
_LONGEST_EXAMPLE, _LONGEST_NAME = 90, 40
_INDEX = re.compile(r"\[\d+\]$")
_SAMPLE = "the labels, sizes and objective are of all rows, and the rest of a sample of {}"
_HOW_WELL = ((0.85, "well"), (0.6, "partly"), (-math.inf, "poorly"))


def facts_of(summary: Summary) -> dict[str, str]:
    columns = _with_vectors_joined(summary["columns"])
    names = list(map(printable, columns[:_SHOWN_COLUMNS]))
    more = ["..."] if len(columns) > _SHOWN_COLUMNS else []
    dropped = f"; {summary['dropped']} more dropped" if summary["dropped"] else ""
    criterion, value = summary["criterion"], summary["criterion_value"]
    facts = {
        "read": f"{summary['n']} rows x {summary['dimensions']} columns "
        f"({', '.join(names + more)}){dropped}",
        "sample": summary["sample"] and _SAMPLE.format(summary["sample"]),
        "prepared": summary["preparation"] and "\n".join(summary["preparation"]),
        "algorithm": summary["algorithm"],
        "k": _k_text(summary),
        "choice": _choice_text(summary),
        "repeats": _stability_text(summary["stability"]),
        "outliers": _outliers_text(summary["outliers"]),
        "objective": f"{summary['objective']:.8g} ({_qualifiers(summary)})",
        "explained": _explained_text(summary["variance_explained"]),
        "bound": summary["bound"],
        "better": summary["best_found"] and _better_text(summary),
        "certified": summary["certificate"],
        criterion: 1 - value if criterion == "silhouette" and value is not None else value,
        **dict.fromkeys(CHOSEN_FIRST),  # their values mean little beside the choice
        "purity": _purity_text(summary),
        "noise": summary["noise"] and f"{summary['noise']} rows, each put in the nearest cluster",
        "remark": summary["remark"],
    }
    return {
        name: f"{fact:{'.6g' if isinstance(fact, float) else ''}}"
        for name, fact in facts.items()
        if fact is not None
    }


def as_text(summary: Summary, profiles: Profiles | None) -> str:
    facts = facts_of(summary).items()
    lines = [f"{name:<11}{fact}".replace("\n", "\n" + " " * 11) for name, fact in facts]
    names = summary["center_columns"] if summary["centers"] else []
    own = set(summary["columns"])
    shown = profiles.shown if profiles and names else range(len(names))
    places = [place for place in shown if names[place] in own][:_SHOWN_COLUMNS]
    table = {"cluster": range(summary["k"]), "size": summary["sizes"]}
    if summary["cluster_stability"]:
        table["stability"] = [round(each, 2) for each in summary["cluster_stability"]]
    if summary["medoid_names"]:
        table["medoid"] = [
            printable(shortened(name, _LONGEST_NAME)) for name in summary["medoid_names"]
        ]
    if summary["ranges"]:
        for name, ends in zip(ENDS, zip(*summary["ranges"], strict=True), strict=True):
            table[name] = ends
    centers = summary["centers"] or [[]] * summary["k"]
    rows = [
        [*row, *(center[p] for p in places)]
        for *row, center in zip(*table.values(), centers, strict=True)
    ]
    headers = [*table, *(printable(names[place]) for place in places)]
    # A rounded break would put rows on its wrong side.
    forms = [".15g" if name in ENDS else "g" for name in table] + ["g"] * len(places)
    as_they_are = [place for place, name in enumerate(table) if name == "medoid"]
    lines += [
        "",
        tabulate(rows[:_SHOWN_CLUSTERS], headers, floatfmt=forms, disable_numparse=as_they_are),
    ]
    if len(rows) > _SHOWN_CLUSTERS or len(names) > len(places):
        is_cut = len(rows) > _SHOWN_CLUSTERS
        lines.append(f"--json gives every {'cluster' if is_cut else 'centre'} in full.")
    if profiles and summary["k"] > 1:
        lines += ["", *_described(profiles)]
    return "\n".join(lines)


def _described(profiles: Profiles) -> Iterator[str]:
    by_means = "its mean against that of all rows" if profiles.shown else ""
    by_words = profiles.text_column and f"its words in {profiles.text_column!r}, and typical texts"
    how = "; ".join(filter(None, [by_words, by_means]))
    yield f"What sets each cluster apart ({how}):" if how else "Each cluster's most typical row:"
    for cluster, each in enumerate(profiles.clusters[:_SHOWN_CLUSTERS]):
        yield f"{cluster:>4}  {profiles.description(each) if how else each.typical}"
        for text in each.examples or ():
            yield f"      - {printable(shortened(' '.join(text.split()), _LONGEST_EXAMPLE))}"
        if by_means or (how and not each.examples):
            yield f"      most typical: {each.typical}"


def _with_vectors_joined(names: list[str]) -> list[str]:
    """A long one's values `v[0]`, `v[1]` and so on become `v`."""
    stems = [_INDEX.sub("", name) for name in names]
    counts = Counter(stems)
    return [
        stem if counts[stem] > _SHOWN_COLUMNS else name
        for stem, name in zip(stems, names, strict=True)
        if counts[stem] <= _SHOWN_COLUMNS or name == stem or name.endswith("[0]")
    ]


def _k_text(summary: Summary) -> str:
    k, asked = summary["k"], summary["k_asked"]
    if asked != AUTO_K and ".." not in asked:
        return str(k)
    how = f"by {summary['criterion']}" if asked == AUTO_K else f"from {asked}"
    finding = "no clusters were found in time" if summary["timed_out"] else "no clusters stand out"
    if k > 1 and summary["criterion"] == STABILITY:
        return f"{k} (chosen {how}): {'segments' if summary['are_segments'] else 'separate groups'}"
    if k == 1 or summary["are_segments"]:
        return f"{k} (chosen {how}): {finding if k == 1 else 'segments'}"
    return f"{k} (chosen {how})"


def _purity_text(summary: Summary) -> str | None:
    if (count := summary["rows_with_class"]) is None:
        return None
    is_of_all = count == (summary["sample"] or summary["n"])
    which = "" if is_of_all else f", on the {count} rows that have a class"
    return f"{summary['purity']:.6g}{which}"


def _explained_text(share: float | None) -> str | None:
    """Never rounded up to all."""
    if share is None:
        return None
    return f"{share if share == 1 else min(share, 0.9999):.2%} of the variance"


def _stability_text(stability: float | None) -> str | None:
    if stability is None:
        return None
    how = next(word for least, word in _HOW_WELL if stability >= least)
    return f"{how} on random halves of the rows: stability {stability:.2f}, where 1 is the best"


def _outliers_text(rows: list[Any]) -> str | None:
    which = first_few(list(map(str, rows)), _SHOWN_COLUMNS)
    return (
        f"row {which}: set aside so as to take no centre, then put in the nearest cluster"
        if rows
        else None
    )


def _choice_text(summary: Summary) -> str | None:
    if summary["beats_chance"] is False:
        return "no division is better than chance"
    runner_up = summary["runner_up"] and f"the runner-up is k={summary['runner_up']}"
    return "; ".join(filter(None, (summary["clarity"], runner_up))) or None


def _better_text(summary: Summary) -> str:
    lower = 100 * (1 - summary["best_found"] / summary["objective"])
    return f"the bound came upon a clustering {lower:.2g}% lower; try --algorithm exact"


def _qualifiers(summary: Summary) -> str:
    bound = None if summary["optimal"] else summary["lower_bound"]
    remarks = [
        summary["metric"],
        summary["medoids"] and "to medoids",
        summary["scale"] and f"after {summary['scale']} scaling",
        summary["preparation"] and "after preparing",
        summary["optimal"] and summary["k"] > 1 and "proven optimal",
        summary["timed_out"] and "the best at the time limit",
        bound and f"the optimum is at least {bound:.8g}",
    ]
    return ", ".join(filter(None, remarks))
