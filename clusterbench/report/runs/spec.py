"""The `report:` section of a config: its tables, figures and claims."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from clusterbench.errors import unknown
from clusterbench.files import CONFIGS
from clusterbench.parameters import Parameter
from clusterbench.render.verdicts import FAILS, HOLDS, NOT_COMPARABLE, NOT_REPRODUCED, PARTLY
from clusterbench.results import FIGURE_COLUMNS
from clusterbench.yaml_file import Node

# Each is the share of a cell's runs for which something holds.
RATES = {
    "success": "runs that found the true number of clusters",
    "located": "runs with centroid index 0",
    "optimal": "runs proven optimal",
    "matches_best": "runs that equal the best objective on the same instance",
}
MEASURES = (*RATES, *(name for name in FIGURE_COLUMNS if name not in RATES), "gap")
ERRORS = ("objective", "mse", "distortion")  # which more clusters always lower
_X_MEASURES = ("seconds", "iterations_done", "distance_evaluations", "nodes")
_COMPARISON_TABLES = ("comparison", "significance")
_COMPARISON_FIGURES = ("critical-difference", "profile", "quality-time", "history")
KINDS = {
    "table": ("grid", "summary", "work", "lower-bounds", "floors", *_COMPARISON_TABLES),
    "figure": ("curve", "trace", "criterion", "regions", "change-size", *_COMPARISON_FIGURES),
    "claim": ("claim",),
}
TESTS = (
    *("higher", "lower", "sometimes-lower", "near", "at-least", "constant", "work"),
    *("polynomial", "exponential", "merge-counts"),
)

SCALARS = {
    "measure": Parameter(str, choices=MEASURES),
    "statistic": Parameter(str, choices=("mean", "median", "min", "max")),
    "relative": Parameter(str, choices=("ratio", "excess")),
    "compare": Parameter(str, choices=("rate", "digits", "tolerance", "spread", "none")),
    "tolerance": Parameter(float, low=0),
    "published_column": Parameter(str),
    "published_repeats": Parameter(int, low=1),
    "include": Parameter(str),
    "reference": Parameter(str),
    "log": Parameter(str, choices=("x", "y", "xy")),
    "note": Parameter(str),
    "factor": Parameter(float, low=1e-100, high=1e100),
    "unit": Parameter(str),
    "order": Parameter(float),
    "id": Parameter(str),
    "remark_on": Parameter(str),
    "reason": Parameter(str),
    "in_summary": Parameter(bool),
}
_CLAIM_SCALARS = {
    "test": Parameter(str, choices=TESTS),
    "value": Parameter(float),
    "expected": Parameter(str, choices=(HOLDS, PARTLY, FAILS, NOT_REPRODUCED, NOT_COMPARABLE)),
    "if_not": Parameter(str, choices=(FAILS, NOT_REPRODUCED, NOT_COMPARABLE)),
    "place": Parameter(str),
    "cases": Parameter(str),
    "each_rival": Parameter(bool),
    "of_published": Parameter(bool),
    "needs_full_run": Parameter(bool),
}
_SETTING_LISTS = (
    *("rows", "columns", "within", "best_over", "mean_over", "x", "series", "panels", "show"),
)
_SELECTIONS = ("where", "subject", "against")
_REFERENCES = ("published", "known_differences", "above")
_CLAIM_KEYS = (*_CLAIM_SCALARS, "subject", "against", "pairs")
_KEYS = (*KINDS, "kind", "where", "rivals", *SCALARS, *_SETTING_LISTS, *_REFERENCES, *_CLAIM_KEYS)
_DEFAULT_TOLERANCE = 0.2


@dataclass(frozen=True)
class Spec:
    """One table, figure or claim: an item of a config's `report`, whose fields these are.

    A *setting* is an axis of the config or a parameter, and a *cell* is one combination of them.

    Attributes:
        title: Written as `table: TITLE`, `figure: TITLE` or `claim: TEXT`. The scoreboard shows a
            table's title up to its first full stop.
        kind: A table is a `grid` (the default); a `summary` of best, mean, deviation and time;
            `work`, the trials that equal a rival's success; or `lower-bounds` (also `floors`), the
            published objective beside ours and the highest lower bound. A figure is a `curve` (the
            default), `trace`, `criterion`, `regions` or `change-size`. Six more kinds compare
            methods, as `clusterbench compare` does.
        measure: A numeric column of the results; `gap`, to the lower bound in percent; or a share
            of runs: `success` (the default) found the true k, `located` have centroid index 0,
            `optimal` are proven, and `matches_best` equal the best objective.
        statistic: How to sum up the repeats: `mean` (the default), `median`, `min` or `max`.
        where: Only the cells with these settings.
        rows: The settings down a table's side. If the runs also differ in a setting that is not
            named, such as `metric`, the table gets a row for each of its values.
        columns: The settings across its top.
        relative: Show each cell against the best: as a `ratio`, or as the `excess` in percent.
        within: The settings that cells must share to be set against one another, for `relative`,
            `matches_best` and a claim's rivals.
        best_over: Show the best of the cells that differ only in this setting.
        mean_over: Show their mean.
        factor: Multiply the measure by this.
        unit: The unit that the measure then has.
        published: A CSV file of published values, beside the config or shipped. Its columns are
            named after settings. Rows for settings that were neither run nor shown are left out.
        published_column: That file's column of values.
        published_repeats: The runs behind a published rate; by default 100.
        compare: How a cell is judged against its published value: `digits`, `tolerance`, `rate` or
            `spread`. With `none` the two only stand side by side.
        tolerance: The share by which a value may miss, for `compare: tolerance` and for a claim.
        rivals: The algorithms that the paper claims to beat.
        known_differences: A CSV file of the cells that are known to differ: their settings, the
            value `measured`, and a `reason`.
        above: A CSV file like `published`. The measure becomes the percent above its value.
        include: Another results folder, beside this one, that holds the rivals.
        reference: In a comparison, the method against which wins and losses are counted.
        x: A figure's horizontal axis: a setting, by default `k`; or `seconds`, `iterations_done`,
            `distance_evaluations` or `nodes`.
        series: The settings that each get a line.
        panels: The settings that each get a panel.
        log: The logarithmic axes: `x`, `y` or `xy`.
        note: Text to print below it.
        show: Settings to print beside the verdict.
        order: Its place in the paper. If others in its chapter have one, a table or figure
            without one counts as ours, and is folded on the web page.
        id: A name for `remark_on` to use.
        remark_on: Makes this a variant of the item with that `id`, in any config of the paper. It
            gets no verdict of its own, but is still checked.
        reason: Words to print beside the verdict.
        in_summary: `false` keeps it out of the scoreboard.
        test: For a claim: what each of its cases must pass.
        place: Where the paper makes the claim.
        cases: A plural noun for the claim's cases, such as `sets`.
        if_not: `not reproduced` or `not comparable`, to say in place of *does not hold* where a
            failure may be ours. The second replaces *partly* too. It needs a `reason`.
        pairs: For each of the subject's data sets, the one that is its rival.
        subject: The cells that the claim is about.
        against: Only these cells are the claim's rivals.
        value: The figure that is claimed.
        each_rival: `true` makes a case of each rival.
        of_published: `true` tests the claim on the `published` values, in place of ours.
        expected: The verdict that `--check` wants: `holds` (the default), `partly`,
            `does not hold`, `not reproduced` or `not comparable`.
        needs_full_run: `true` leaves the claim undecided and unchecked after `--quick`, fewer
            `--repeats` or skipped data.
    """

    title: str
    kind: str = "grid"
    measure: str = "success"
    statistic: str = "mean"
    where: dict[str, list[Any]] = field(default_factory=dict)
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    relative: str | None = None
    within: tuple[str, ...] = ()
    best_over: tuple[str, ...] = ()
    mean_over: tuple[str, ...] = ()
    factor: float = 1.0
    unit: str = ""
    published: Path | None = None
    published_column: str | None = None
    published_repeats: int = 100
    compare: str | None = None
    tolerance: float | None = None
    rivals: tuple[str, ...] = ()
    known_differences: Path | None = None
    above: Path | None = None
    include: str | None = None
    reference: str = ""
    x: tuple[str, ...] = ("k",)
    series: tuple[str, ...] = ()
    panels: tuple[str, ...] = ()
    log: str = ""
    note: str = ""
    show: tuple[str, ...] = ()
    order: float = 0
    id: str = ""
    remark_on: str = ""
    reason: str = ""
    in_summary: bool = True
    test: str = ""
    place: str = ""
    cases: str = "cases"
    if_not: str = FAILS
    pairs: dict[str, str] = field(default_factory=dict)
    subject: dict[str, list[Any]] = field(default_factory=dict)
    against: dict[str, list[Any]] = field(default_factory=dict)
    value: float = 0.0
    each_rival: bool = False
    of_published: bool = False
    expected: str = HOLDS
    needs_full_run: bool = False
    source: dict[str, Any] = field(default_factory=dict)  # as it was written

    @property
    def is_figure(self) -> bool:
        return self.kind in KINDS["figure"]

    @property
    def compares_methods(self) -> bool:
        return self.kind in (*_COMPARISON_TABLES, *_COMPARISON_FIGURES)

    @property
    def is_rate(self) -> bool:
        return self.measure in RATES

    @property
    def higher_is_better(self) -> bool:
        return self.is_rate or self.measure in ("purity", "ari", "nmi", "lower_bound")

    @property
    def comparison(self) -> str:
        """How a cell is judged against its published value."""
        return self.compare or ("rate" if self.is_rate else "none" if self.relative else "digits")

    @property
    def allowed(self) -> float:
        """The share by which a cell may miss under `compare: tolerance`."""
        return _DEFAULT_TOLERANCE if self.tolerance is None else self.tolerance

    @property
    def whole(self) -> float:
        """What to add to a value so that shares of it make sense: 100 to a percent `above`."""
        return 100.0 if self.above else 0.0

    @property
    def doubts_gains(self) -> bool:
        """Whether a value far better than published needs grounds. Rates and times do not."""
        return not self.is_rate and self.measure != "seconds"

    @property
    def x_measure(self) -> "Spec | None":
        """What lies along a curve's x axis, if that is a measure and not a setting."""
        if len(self.x) != 1 or self.x[0] not in _X_MEASURES:
            return None
        return Spec(self.title, measure=self.x[0], where=self.where)

    @property
    def needs_rivals(self) -> bool:
        return self.test in ("higher", "lower", "sometimes-lower", "near")

    def is_rival(self, settings: Mapping[str, str]) -> bool:
        return settings.get("algorithm") in self.rivals

    def references(self) -> dict[str, Path]:
        return {key: path for key in _REFERENCES if (path := getattr(self, key))}


def parse_specs(section: Node, folder: Path, settings: Iterable[str] | None) -> list[Spec]:
    """Names of settings are checked against `settings`, if those are given."""
    valid = None if settings is None else list(dict.fromkeys(settings))
    return [] if section.value is None else [_parse(item, folder, valid) for item in section.each()]


def _parse(item: Node, folder: Path, settings: list[str] | None) -> Spec:
    entries = item.mapping("an item of `report`", _KEYS)
    forms = [form for form in KINDS if form in entries]
    if len(forms) != 1:
        raise item.error(
            "an item of `report` needs either `table: TITLE`, `figure: TITLE` or `claim: TEXT`."
        )
    kinds = KINDS[forms[0]]
    fields: dict[str, Any] = {"title": str(entries[forms[0]].plain()), "kind": kinds[0]}

    def setting(node: Node, name: Any) -> str:
        if settings is not None and name not in settings:
            raise node.error(str(unknown("setting", name, settings)))
        return str(name)

    for key, node in entries.items():
        if node.value is None:
            continue
        if key in _CLAIM_KEYS and forms != ["claim"]:
            raise node.error(f"{key} belongs to a claim. Remove it, or write `claim: TEXT`.")
        if key == "kind":
            fields[key] = node.checked(key, Parameter(str, choices=kinds))
        elif parameter := (SCALARS | _CLAIM_SCALARS).get(key):
            fields[key] = node.checked(key, parameter)
        elif key == "rivals":
            fields[key] = tuple(name.checked(key, Parameter(str)) for name in node.each())
        elif key == "x" and node.plain() in _X_MEASURES:
            fields[key] = (node.plain(),)
        elif key in _SETTING_LISTS:
            fields[key] = tuple(setting(name, name.plain()) for name in node.each())
        elif key in _REFERENCES:
            fields[key] = _find_reference(node, node.checked(key, Parameter(str)), folder)
        elif key == "pairs":
            pairs = node.mapping(key).items()
            fields[key] = {name: other.checked(key, Parameter(str, "")) for name, other in pairs}
        elif key in _SELECTIONS:
            fields[key] = {
                setting(values, name): [value.plain() for value in values.each()]
                for name, values in node.mapping(key).items()
            }
    spec = Spec(**fields, source=item.plain())
    if spec.compares_methods and "measure" not in fields:
        spec = replace(spec, measure="objective")
    if fault := _find_fault(spec, fields):
        raise item.error(fault)
    return spec


def _find_fault(spec: Spec, given: dict[str, Any]) -> str:
    if spec.kind == "claim" and not spec.test:
        return f"a claim needs a `test`. Choose from: {', '.join(TESTS)}."
    if spec.test in ("at-least", "work", "polynomial", "exponential") and "value" not in given:
        return f"the test {spec.test} needs a `value`, the figure that is claimed."
    if spec.test == "work" and not spec.include:
        return "the test work needs `include`, the rival's results folder."
    if spec.needs_rivals and not (spec.subject or spec.include):
        return f"the test {spec.test} needs a `subject`, such as {{algorithm: dls}}."
    if spec.test == "constant" and not spec.is_rate:
        return f"the test constant needs a rate as its measure: {', '.join(RATES)}."
    if spec.if_not != FAILS and not spec.reason:
        return f"`if_not: {spec.if_not}` needs a `reason`, in plain words."
    if spec.above and (spec.is_rate or spec.relative):
        return "`above` cannot be combined with `relative`, or with a rate as the measure."
    if spec.of_published and not (spec.published and spec.test in ("higher", "lower", "near")):
        return "`of_published` needs a `published` file, and the test higher, lower or near."
    if spec.compare == "spread" and (spec.is_rate or spec.relative or spec.mean_over):
        return "`compare: spread` needs each run's own figure: no rate, `relative` or `mean_over`."
    return ""


def _find_reference(node: Node, name: str, folder: Path) -> Path:
    """Beside the config, or else among the shipped configs' files."""
    for path in (folder / name, CONFIGS / name):
        if path.is_file():
            return path
    shipped = [path.relative_to(CONFIGS).as_posix() for path in sorted(CONFIGS.glob("*/*.csv"))]
    raise node.error(f"there is no file {folder / name}; {unknown('shipped file', name, shipped)}")
