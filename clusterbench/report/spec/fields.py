"""An item of a config's `report`. Each field stands once: its default, its type and its meaning."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from clusterbench.common.parameters import Parameter
from clusterbench.render.verdicts import FAILS, HOLDS, NOT_COMPARABLE, NOT_REPRODUCED, PARTLY
from clusterbench.results.measures import MEASURES, Measure
from clusterbench.results.settings import own_name

Names = tuple[str, ...]
Where = dict[str, list[Any]]

# How a field is read, where no `Parameter` does it.
SETTINGS, WHERE, FILE, TEXTS, PAIRS = "settings", "where", "file", "texts", "pairs"
BEST_KNOWN = "best_known"  # in place of a file
_TEXT, _SWITCH, _NUMBER = Parameter(str), Parameter(bool), Parameter(float)
_JUDGED = "published test lower-bounds floors"


def _field(default: Any, reader: Parameter | str, meaning: str, needs: str = "") -> Any:
    """It does something only beside one of the fields, kinds or measures in `needs`, if any."""
    metadata = {"reader": reader, "meaning": meaning, "needs": needs.split()}
    return field(default_factory=lambda: default, metadata=metadata)


def _choice(*choices: str) -> Parameter:
    return Parameter(str, choices=choices)


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Any item"""

    title: str = ""
    kind: str = ""  # for a claim, its test
    source: dict[str, Any] = field(default_factory=dict)  # as it was written
    rules: Names = ()  # the columns by which objectives are scored, if not as they were returned
    is_fair: bool = True  # or else methods returned different things, and no one rule scores them
    measure: str = _field(
        "success",
        _choice(*MEASURES),
        "One of the [measures](#measures). A `grid` takes a list, to show side by side",
    )
    measures: Names = ()  # all of such a list
    statistic: str = _field(
        "mean", _choice("mean", "median", "min", "max"), "How to sum up the repeats"
    )
    where: Where = _field({}, WHERE, "Only the cells with these settings")
    relative: str | None = _field(
        None, _choice("ratio", "excess"), "Show each cell against the best on its instance"
    )
    within: Names = _field(
        (), SETTINGS, "The settings that cells must share to meet", "relative matches_best test"
    )
    best_over: Names = _field((), SETTINGS, "Show the best of the cells that differ only in these")
    mean_over: Names = _field((), SETTINGS, "Show their mean")
    factor: float = _field(
        1.0, Parameter(float, low=1e-100, high=1e100), "Multiply the measure by this"
    )
    unit: str = _field("", _TEXT, "The unit that the measure then has")
    above: Path | str | None = _field(
        None, FILE, "Show the percent above the values in this CSV file, or above `best_known`"
    )
    include: str | None = _field(None, _TEXT, "The results folder, beside this one, of the rivals")
    note: str = _field("", _TEXT, "Text to print below it")
    order: float = _field(0, _NUMBER, "Its place in the paper. One without is ours, and is folded")

    @property
    def measured(self) -> Measure:
        return MEASURES[self.measure]

    @property
    def is_rate(self) -> bool:
        return bool(self.measured.counts)

    def references(self) -> dict[str, Path]:
        return {key: path for key, path in vars(self).items() if isinstance(path, Path)}


@dataclass(frozen=True, kw_only=True)
class Judged(Selection):
    """A table or a claim"""

    published: Path | None = _field(
        None, FILE, "A CSV file of published values, beside the config or shipped"
    )
    published_column: str | None = _field(None, _TEXT, "That file's column of values", "published")
    published_repeats: int = _field(
        100, Parameter(int, low=1), "The runs behind a published rate", "published"
    )
    tolerance: float | None = _field(
        None, Parameter(float, low=0), "The share by which a value may miss", "published test"
    )
    show: Names = _field((), SETTINGS, "Settings to print beside the verdict", _JUDGED)
    reason: str = _field("", _TEXT, "Words to print beside the verdict", _JUDGED)
    id: str = _field("", _TEXT, "A name for `remark_on` to use", _JUDGED)
    remark_on: str = _field(
        "", _TEXT, "The `id` of the item that this varies. It is checked, but not judged", _JUDGED
    )
    in_summary: bool = _field(True, _SWITCH, "`false` keeps it out of the scoreboard", _JUDGED)


@dataclass(frozen=True, kw_only=True)
class TableSpec(Judged):
    """A table"""

    rows: Names = _field((), SETTINGS, "The settings down its side. Others that vary are added")
    columns: Names = _field((), SETTINGS, "The settings across its top")
    deviation: bool = _field(False, _SWITCH, "`true` adds ± the standard deviation of the repeats")
    compare: str | None = _field(
        None,
        _choice("rate", "digits", "tolerance", "spread", "none"),
        "How a cell is judged against its published value",
        "published",
    )
    rivals: Names = _field((), TEXTS, "The algorithms that the paper claims to beat", "published")
    known_differences: Path | None = _field(
        None, FILE, "A CSV file of settings, with the value `measured` and a `reason`", "published"
    )
    reference: str = _field(
        "", _TEXT, "The method against which wins and losses are counted, or tests are made"
    )

    def by_measure(self) -> list["TableSpec"]:
        """One for each of its measures. Only `measure` is scaled, or held against other values."""
        plain = replace(
            self, above=None, relative=None, factor=1.0, unit="", published=None, note=""
        )
        others = replace(plain, known_differences=None, compare=None)
        names = self.measures or [self.measure]
        return [self if name == self.measure else replace(others, measure=name) for name in names]

    def is_rival(self, settings: dict[str, str]) -> bool:
        return settings.get("algorithm") in (own_name("algorithm", each) for each in self.rivals)

    @property
    def comparison(self) -> str:
        return self.compare or ("rate" if self.is_rate else "none" if self.relative else "digits")

    @property
    def allowed(self) -> float:
        """The share by which a cell may miss under `compare: tolerance`."""
        return 0.2 if self.tolerance is None else self.tolerance

    @property
    def whole(self) -> float:
        """What to add to a value so that shares of it make sense: 100 to a percent `above`."""
        return 100.0 if self.above else 0.0

    @property
    def doubts_gains(self) -> bool:
        """Whether a value far better than published needs grounds. Rates and times do not."""
        return not self.is_rate and self.measure != "seconds"


@dataclass(frozen=True, kw_only=True)
class FigureSpec(Selection):
    """A figure"""

    x: Names = _field(
        ("k",), SETTINGS, "Its horizontal axis: settings, a measure of work, `rows` or `dimensions`"
    )
    series: Names = _field((), SETTINGS, "The settings that each get a line")
    panels: Names = _field((), SETTINGS, "The settings that each get a panel")
    log: str = _field("", _choice("x", "y", "xy"), "The logarithmic axes")

    @property
    def x_measure(self) -> Selection | None:
        """What lies along the x axis, if that is a measure and not a setting."""
        is_axis = len(self.x) == 1 and self.x[0] in MEASURES and MEASURES[self.x[0]].is_axis
        return Selection(measure=self.x[0], where=self.where) if is_axis else None


@dataclass(frozen=True, kw_only=True)
class ClaimSpec(Judged):
    """A claim"""

    subject: Where = _field({}, WHERE, "The cells that it is about")
    against: Where = _field({}, WHERE, "Only these cells are its rivals")
    pairs: dict[str, str] = _field({}, PAIRS, "For each of the subject's data sets, the rival one")
    each_rival: bool = _field(False, _SWITCH, "`true` makes a case of each rival")
    value: float = _field(0.0, _NUMBER, "The figure that is claimed")
    x: Names = _field(("k",), SETTINGS, "The setting along which the measure grows")
    of_published: bool = _field(False, _SWITCH, "`true` tests the `published` values, not ours")
    place: str = _field("", _TEXT, "Where the paper makes it")
    cases: str = _field("cases", _TEXT, "A plural noun for its cases, such as `sets`")
    if_not: str = _field(
        FAILS,
        _choice(FAILS, NOT_REPRODUCED, NOT_COMPARABLE),
        "What to call a failure that may be ours, given a `reason`. The last replaces *partly* too",
    )
    expected: str = _field(
        HOLDS,
        _choice(HOLDS, PARTLY, FAILS, NOT_REPRODUCED, NOT_COMPARABLE),
        "The verdict that `--check` wants",
    )
    needs_full_run: bool = _field(
        False, _SWITCH, "`true` leaves it undecided after `--quick`, fewer repeats or skipped data"
    )
