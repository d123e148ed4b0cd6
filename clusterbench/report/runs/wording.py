"""How settings, measures and numbers are named and ordered in a report."""

import math
from collections.abc import Callable, Sequence

from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Settings

# Each measure's name, and its unit.
_MEASURES = {
    "success": ("success", "% of runs"),
    "located": ("every cluster located", "% of runs"),
    "optimal": ("proven optimal", "% of runs"),
    "matches_best": ("equal to the best", "% of runs"),
    "k": ("k", "clusters"),
    "true_k": ("true k", "clusters"),
    "objective": ("objective", "sum of distances"),
    "lower_bound": ("lower bound", "sum of distances"),
    "mse": ("MSE", "squared data units"),
    "distortion": ("distortion", "squared data units"),
    "criterion_value": ("criterion", "its own units"),
    "centroid_index": ("centroid index", "clusters"),
    "purity": ("purity", "share of points"),
    "ari": ("adjusted Rand index", "1 is best"),
    "nmi": ("normalised mutual information", "1 is best"),
    "iterations_done": ("iterations", "count"),
    "distance_evaluations": ("distance evaluations", "count"),
    "nodes": ("nodes", "count"),
    "noise": ("noise", "points"),
    "seconds": ("time", "s"),
    "gap": ("gap to the bound", "%"),
}
_RELATIVE_UNITS = {"excess": "% above the best", "ratio": "ratio to the best"}
_SETTINGS = {"sample": "points", "k": "clusters, k", "dataset": "data set"}


def measure_label(spec: Spec) -> str:
    """Such as `time (s)`."""
    name, unit = _MEASURES[spec.measure]
    if spec.above:
        return f"{name} (% above the published best)"
    return f"{name} ({_RELATIVE_UNITS.get(spec.relative or '') or spec.unit or unit})"


def setting_label(names: Sequence[str]) -> str:
    return " and ".join(_SETTINGS.get(name, name.replace("_", " ")) for name in names)


def caption(spec: Spec) -> str:
    """What a figure shows, and then the config's own note."""
    over = "" if spec.is_rate else f", the {spec.statistic} over the repeats,"
    along = measure_label(spec.x_measure) if spec.x_measure else setting_label(spec.x)
    shown = {
        "curve": f"{measure_label(spec)}{over} against {along}",
        "trace": "the best solution's k (clusters) and criterion (a ratio, without unit) against "
        "the iteration (trials), and against each other",
        "criterion": "the lowest criterion (a ratio, without unit) against k (clusters)",
        "regions": "the part of the plane nearest to each centre (crosses), in data units",
        "change-size": "the probability (0 to 1) of each size of change (clusters)",
        "critical-difference": f"each method's mean rank by {_MEASURES[spec.measure][0]}. A bar "
        "joins methods of which no two differ significantly, by Wilcoxon's test with Holm's "
        "correction. A dotted line joins just its two ends, which do not differ either",
        "profile": "the share of the instances on which each method is within some distance of the "
        "best. Higher is better",
        "quality-time": f"each method's {_MEASURES[spec.measure][0]} against its time, over the "
        "instances that all ran",
        "history": "how far above the best known objective each method is as its time passes, "
        "over the instances that all ran",
    }[spec.kind]
    return f"{shown[0].upper()}{shown[1:]}. {spec.note}".strip()


def label(names: Sequence[str], values: Sequence[str]) -> str:
    """Such as `dls, alpha=3`: a number needs its name."""
    pairs = zip(names, values, strict=True)
    return ", ".join(f"{n}={v}" if v[0].isdigit() else v for n, v in pairs if v)


def listed(names: Sequence[str]) -> str:
    """Such as `a, b and c`; with semicolons if the names have commas."""
    between = "; " if any("," in name for name in names) else ", "
    return " and ".join(filter(None, [between.join(names[:-1]), *names[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def tally(counts: Sequence[object]) -> str:
    return "/".join(map(str, counts))


def settings_shown(spec: Spec, cells: Sequence[Settings]) -> list[str]:
    """Such as `effort=500`, for the settings that the spec wants beside its verdict."""
    values = {name: dict.fromkeys(filter(None, (c.get(name) for c in cells))) for name in spec.show}
    return [f"{name}={'/'.join(each)}" for name, each in values.items() if each]


def in_order(keys: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Without repeats; numbers ascending, and names as they first appear."""
    unique = list(dict.fromkeys(keys))
    first_seen = [
        {value: rank for rank, value in enumerate(dict.fromkeys(values))}
        for values in zip(*unique, strict=True)
    ]

    def rank(position: int, value: str) -> tuple[int, float]:
        try:
            return 1, float(value)
        except ValueError:
            return 0, first_seen[position][value]

    return sorted(unique, key=lambda key: [rank(*item) for item in enumerate(key)])


def format_number(value: float, digits: int = 6) -> str:
    if math.isnan(value):
        return "-"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def rough(value: float) -> str:
    """Two digits, or the whole number."""
    return f"{value:.0f}" if value >= 10 else format_number(value, 2)


def span(values: Sequence[float], show: Callable[[float], str] = rough) -> str:
    """Such as `3 to 7`."""
    low, high = show(min(values, default=math.nan)), show(max(values, default=math.nan))
    return low if low == high else f"{low} to {high}"


def format_value(value: float, spec: Spec) -> str:
    if math.isnan(value):
        return "-"
    if spec.is_rate:  # never rounded to all or none
        return f"{min(max(value, 1), 99) if 0 < value < 100 else value:.0f}"
    if spec.relative or spec.above:
        return f"{value:.3f}" if spec.relative == "ratio" else f"{value:z.2f}"
    if spec.measure in ("seconds", "gap"):
        return f"{value:.0f}" if value >= 100 else format_number(value, 3)
    if spec.measure in ("iterations_done", "nodes") and value < 1e6:
        return f"{value:.0f}"
    return format_number(value, 4 if spec.compare == "spread" else 6)
