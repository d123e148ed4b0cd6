"""The `report:` section of a config: which tables and figures its runs make."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from clusterbench.errors import unknown
from clusterbench.files import CONFIGS
from clusterbench.parameters import Parameter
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
KINDS = {
    "table": ("grid", "summary", "work"),
    "figure": ("curve", "trace", "criterion", "regions", "change-size"),
}

_SCALARS = {
    "measure": Parameter(str, choices=MEASURES),
    "statistic": Parameter(str, choices=("mean", "min", "max")),
    "relative": Parameter(str, choices=("ratio", "excess")),
    "compare": Parameter(str, choices=("rate", "digits", "tolerance", "none")),
    "tolerance": Parameter(float, low=0),
    "published_column": Parameter(str),
    "published_repeats": Parameter(int, low=1),
    "include": Parameter(str),
    "log": Parameter(str, choices=("x", "y", "xy")),
    "note": Parameter(str),
}
_SETTING_LISTS = ("rows", "columns", "within", "best_over", "x", "series", "panels")
_REFERENCES = ("published", "known_differences")
_KEYS = (*KINDS, "kind", "where", *_SCALARS, *_SETTING_LISTS, *_REFERENCES)


@dataclass(frozen=True)
class Spec:
    """One table or figure. docs/configs.md explains the fields."""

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
    published: Path | None = None
    published_column: str | None = None
    published_repeats: int = 100
    compare: str | None = None
    tolerance: float = 0.2
    known_differences: Path | None = None
    include: str | None = None
    x: tuple[str, ...] = ("k",)
    series: tuple[str, ...] = ()
    panels: tuple[str, ...] = ()
    log: str = ""
    note: str = ""
    source: dict[str, Any] = field(default_factory=dict)  # as it was written

    @property
    def is_figure(self) -> bool:
        return self.kind in KINDS["figure"]

    @property
    def is_rate(self) -> bool:
        return self.measure in RATES

    @property
    def higher_is_better(self) -> bool:
        return self.is_rate or self.measure in ("purity", "lower_bound")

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
        raise item.error("an item of `report` needs either `table: TITLE` or `figure: TITLE`.")
    kinds = KINDS[forms[0]]
    fields: dict[str, Any] = {"title": str(entries[forms[0]].plain()), "kind": kinds[0]}

    def setting(node: Node, name: Any) -> str:
        if settings is not None and name not in settings:
            raise node.error(str(unknown("setting", name, settings)))
        return str(name)

    for key, node in entries.items():
        if node.value is None:
            continue
        if key == "kind":
            fields[key] = node.checked(key, Parameter(str, choices=kinds))
        elif key in _SCALARS:
            fields[key] = node.checked(key, _SCALARS[key])
        elif key in _SETTING_LISTS:
            fields[key] = tuple(setting(name, name.plain()) for name in node.each())
        elif key in _REFERENCES:
            fields[key] = _find_reference(node, node.checked(key, Parameter(str)), folder)
        elif key == "where":
            fields[key] = {
                setting(values, name): [value.plain() for value in values.each()]
                for name, values in node.mapping(key).items()
            }
    return Spec(**fields, source=item.plain())


def _find_reference(node: Node, name: str, folder: Path) -> Path:
    """Beside the config, or else among the shipped configs' files."""
    for path in (folder / name, CONFIGS / name):
        if path.is_file():
            return path
    shipped = [path.relative_to(CONFIGS).as_posix() for path in sorted(CONFIGS.glob("*/*.csv"))]
    raise node.error(f"there is no file {folder / name}; {unknown('shipped file', name, shipped)}")
