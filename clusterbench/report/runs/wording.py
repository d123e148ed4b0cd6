"""How settings, measures and numbers are named and ordered in a report."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from clusterbench.report.runs.cells import varying
from clusterbench.report.spec.fields import BEST_KNOWN, FigureSpec, Judged, Selection
from clusterbench.report.spec.kinds import kind_of
from clusterbench.results.settings import SETTINGS, Settings, key_of

Item = TypeVar("Item")

_RELATIVE_UNITS = {"excess": "% above the best", "ratio": "ratio to the best"}


def measure_label(spec: Selection) -> str:
    """Such as `time (s)`."""
    name, unit, *_ = spec.measured
    if spec.above:
        return (
            f"{name} (% above the {'best known' if spec.above == BEST_KNOWN else 'published best'})"
        )
    return f"{name} ({_RELATIVE_UNITS.get(spec.relative or '') or spec.unit or unit})"


def setting_label(names: Sequence[str]) -> str:
    return " and ".join((n in SETTINGS and SETTINGS[n].label) or n.replace("_", " ") for n in names)


def caption(spec: FigureSpec) -> str:
    """What a figure shows, and then the config's own note."""
    over = "" if spec.is_rate else f", the {spec.statistic} over the repeats,"
    along = measure_label(spec.x_measure) if spec.x_measure else setting_label(spec.x)
    words = {"y": measure_label(spec) + over, "x": along, "name": spec.measured.label}
    shown = kind_of(spec).shows.format(**words)
    return f"{shown[0].upper()}{shown[1:]}. {spec.note}".strip()


def label(names: Sequence[str], values: Sequence[str]) -> str:
    """Such as `dls, alpha=3`: a number needs its name."""
    pairs = zip(names, values, strict=True)
    return ", ".join(f"{n}={v}" if v[0].isdigit() and n != "name" else v for n, v in pairs if v)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' if count != 1 else ''}"


def tally(counts: Sequence[object]) -> str:
    return "/".join(map(str, counts))


def settings_shown(spec: Judged, cells: Sequence[Settings]) -> list[str]:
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


def as_rows(
    items: Sequence[tuple[Settings, Item]], asked: Sequence[str]
) -> tuple[list[str], list[tuple[list[str], Item]]]:
    """The settings down a table's side, with any more that tell its rows apart; and the rows."""
    names = [*asked, *varying([settings for settings, _ in items], asked)] or ["dataset"]
    keyed = [(key_of(settings, names), item) for settings, item in items]
    rank = {key: place for place, key in enumerate(in_order([key for key, _ in keyed]))}
    return names, [(list(key), item) for key, item in sorted(keyed, key=lambda each: rank[each[0]])]


def format_number(value: float, digits: int = 6) -> str:
    if math.isnan(value):
        return "-"
    rounded = f"{value:.{digits}g}"
    mantissa, _, exponent = rounded.partition("e")
    if exponent and 0 < int(exponent) < 6:  # however few its digits, so that a column has one form
        return f"{float(rounded):.0f}"
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def rough(value: float) -> str:
    """Two digits, or the whole number."""
    return f"{value:.0f}" if value >= 10 else format_number(value, 2)


def span(values: Sequence[float], show: Callable[[float], str] = rough) -> str:
    """Such as `3 to 7`."""
    low, high = show(min(values, default=math.nan)), show(max(values, default=math.nan))
    return low if low == high else f"{low} to {high}"


def format_value(value: float, spec: Selection) -> str:
    if math.isnan(value):
        return "-"
    if spec.is_rate:  # never rounded to all or none
        return f"{min(max(value, 1), 99) if 0 < value < 100 else value:.0f}"
    if spec.relative or spec.above:
        return f"{value:.3f}" if spec.relative == "ratio" else f"{value:z.2f}"
    digits = spec.measured.digits
    if (digits == 3 and value >= 100) or (digits == 0 and value < 1e6):
        return f"{value:.0f}"
    is_by_spread = getattr(spec, "compare", None) == "spread" and digits != 3
    return format_number(value, 4 if is_by_spread else digits or 6)
