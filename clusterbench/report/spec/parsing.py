"""Read a config's `report`, or that of a folder's config as it has been edited since."""

import logging
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.files import CONFIGS
from clusterbench.common.parameters import Parameter
from clusterbench.common.yaml_file import Node, read_yaml
from clusterbench.data.catalog import dataset_name
from clusterbench.render.verdicts import FAILS
from clusterbench.report.spec import fields as readers
from clusterbench.report.spec.fields import ClaimSpec, FigureSpec, Selection, TableSpec
from clusterbench.report.spec.kinds import KINDS, kind_of
from clusterbench.results.measures import MEASURES
from clusterbench.results.provenance import SHIPPED, checksums_of, source_path

log = logging.getLogger(__name__)

_FORMS: dict[str, type[Selection]] = {"table": TableSpec, "figure": FigureSpec, "claim": ClaimSpec}
FIELDS = {each.name: each.metadata for form in KINDS for each in fields(form) if each.metadata}
_OF_CLAIMS = {"test", *ClaimSpec.__annotations__} - {"x"}


def parse_specs(section: Node | None, folder: Path, settings: list[str] | None) -> list[Selection]:
    """Names of settings are checked against `settings`, if those are given."""
    items = section.each() if section and section.value is not None else []
    return [_parse(item, folder, settings) for item in items]


def stored_specs(folder: Path, stored: Node | None, provenance: dict[str, Any]) -> list[Selection]:
    """The config's own report, if that alone has changed; or else the folder's copy. A shipped
    config's changes with the release, and so is not followed."""
    source, then = provenance.get("source", ""), provenance.get("config_checksums")
    path, entries = source_path(source, folder), {}
    if then and not source.startswith(SHIPPED) and path.is_file():
        try:
            entries = (config := read_yaml(path)).mapping("a config")
        except InputError as error:
            log.warning("Showing the stored report, as its config cannot be read: %s", error)
    if then and entries and (now := checksums_of(config))["report"] != then["report"]:
        if now["runs"] == then["runs"]:
            log.info("Showing the report as it now is in %s.", path)
            return parse_specs(
                entries.get("report"), path.parent, provenance.get("report_settings")
            )
        log.warning("%s has changed in more than its report. Run it to see the new one.", path)
    return parse_specs(stored, folder, None)


def _parse(item: Node, folder: Path, settings: list[str] | None) -> Selection:
    entries = item.mapping("an item of `report`", [*_FORMS, "kind", "test", *FIELDS])
    if len(forms := _FORMS.keys() & entries) != 1:
        raise item.error(
            "an item of `report` needs either `table: TITLE`, `figure: TITLE` or `claim: TEXT`."
        )
    word = forms.pop()
    form, kind_key = _FORMS[word], "test" if word == "claim" else "kind"
    given = {key: node for key, node in entries.items() if key != word and node.value is not None}
    if word != "claim" and (key := min(_OF_CLAIMS & given.keys(), default="")):
        raise given[key].error(f"{key} belongs to a claim. Remove it, or write `claim: TEXT`.")
    if word == "claim" and "test" not in given:
        raise item.error(f"a claim needs a `test`. Choose from: {', '.join(KINDS[form])}.")
    name = next(iter(KINDS[form]))
    if kind_key in given:
        name = given[kind_key].checked(kind_key, Parameter(str, choices=tuple(KINDS[form])))
    kind = KINDS[form][name]
    measures = _measures_in(given, may_be_several=form is TableSpec and name == "grid")
    values = {key: _read(key, given[key], folder, settings) for key in given if key in FIELDS}
    if lacking := [key for key in kind.needs.split() if key not in values]:
        meaning = FIELDS[lacking[0]]["meaning"].lower()
        raise item.error(f"the test {name} needs `{lacking[0]}`: {meaning}.")
    own = {key: values[key] for key in values.keys() & form.__dataclass_fields__}
    plain = form(
        title=str(entries[word].plain()),
        kind=name,
        source=item.plain(),
        measure=kind.measure,
        measures=measures,
    )
    if fault := _find_fault(spec := replace(plain, **own)):
        raise item.error(fault)
    heeded = {"where", "note", "order", *kind.fields.split(), *kind.needs.split()}
    if spec.is_rate and name != "work" and len(measures) < 2:
        heeded -= {"statistic", "factor", "deviation"}
    facts = {*given, name, spec.measure}
    for key in list(values):
        if key not in heeded or facts.isdisjoint(FIELDS[key]["needs"] or facts):
            log.warning("%s: `%s` does nothing in this %s.", given[key].place, key, word)
            del values[key]
    return replace(plain, **values)


def _measures_in(given: dict[str, Node], may_be_several: bool) -> tuple[str, ...]:
    """Of a list. `given` is left with its first; or with the objective, which has a best known."""
    if "measure" not in given or not isinstance(given["measure"].value, list):
        return ()
    nodes = {_read("measure", each, Path(), None): each for each in given["measure"].each()}
    if len(nodes) > 1 and not may_be_several:
        raise given["measure"].error("only a table of the kind grid takes several measures.")
    is_above_best = "above" in given and given["above"].value == readers.BEST_KNOWN
    first = next(iter(nodes.values()))
    given["measure"] = nodes.get("objective", first) if is_above_best else first
    return tuple(nodes)


def _read(key: str, node: Node, folder: Path, settings: list[str] | None) -> Any:
    def setting(place: Node, name: Any) -> str:
        is_axis = key == "x" and name == node.value and name in MEASURES and MEASURES[name].is_axis
        if settings is not None and name not in settings and not is_axis:
            raise place.error(str(unknown("setting", name, settings)))
        return str(name)

    match reader := FIELDS[key]["reader"]:
        case readers.SETTINGS:
            return tuple(setting(each, each.plain()) for each in node.each())
        case readers.WHERE:
            pairs = node.mapping(key).items()
            return {setting(each, name): [v.plain() for v in each.each()] for name, each in pairs}
        case readers.FILE:
            name = node.checked(key, Parameter(str))
            is_best = (
                key == "above" and name == readers.BEST_KNOWN and not (folder / name).is_file()
            )
            return name if is_best else _find_reference(node, name, folder)
        case readers.TEXTS:
            return tuple(each.checked(key, Parameter(str)) for each in node.each())
        case readers.PAIRS:
            names = {n: e.checked(key, Parameter(str, "")) for n, e in node.mapping(key).items()}
            return names | {dataset_name(one): dataset_name(other) for one, other in names.items()}
    return node.checked(key, reader)


def _find_fault(spec: Selection) -> str:
    if spec.above and (spec.is_rate or spec.relative):
        return "`above` cannot be combined with `relative`, or with a rate as the measure."
    if spec.above == readers.BEST_KNOWN and spec.measure != "objective":
        return "`above: best_known` is for the objective. Add `measure: objective`."
    joins_cells = spec.relative or spec.mean_over
    if isinstance(spec, TableSpec) and spec.deviation and joins_cells:
        return (
            f"`deviation` cannot be combined with `{'relative' if spec.relative else 'mean_over'}`."
        )
    is_by_spread = isinstance(spec, TableSpec) and spec.compare == "spread"
    if is_by_spread and (spec.is_rate or spec.relative or spec.mean_over):
        return "`compare: spread` needs each run's own figure: no rate, `relative` or `mean_over`."
    if not isinstance(spec, ClaimSpec):
        return ""
    if kind_of(spec).has_rivals and not (spec.subject or spec.include):
        return f"the test {spec.kind} needs a `subject`, such as {{algorithm: dls}}."
    if spec.kind == "constant" and not spec.is_rate:
        rates = ", ".join(name for name, each in MEASURES.items() if each.counts)
        return f"the test constant needs a rate as its measure: {rates}."
    if spec.if_not != FAILS and not spec.reason:
        return f"`if_not: {spec.if_not}` needs a `reason`, in plain words."
    if spec.of_published and not (spec.published and "of_published" in kind_of(spec).fields):
        return "`of_published` needs a `published` file, and the test higher, lower or near."
    return ""


def _find_reference(node: Node, name: str, folder: Path) -> Path:
    """Beside the config, or else among the shipped configs' files."""
    for path in (folder / name, CONFIGS / name):
        if path.is_file():
            return path
    shipped = [path.relative_to(CONFIGS).as_posix() for path in sorted(CONFIGS.glob("*/*.csv"))]
    raise node.error(f"there is no file {folder / name}; {unknown('shipped file', name, shipped)}")
