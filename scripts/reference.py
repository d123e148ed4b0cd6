"""Write the manual's reference pages, from the commands' help, the docstrings and the registry."""

import dataclasses
import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click
import cloup
import griffe
from click.testing import CliRunner

import clusterbench
from clusterbench.cli import main
from clusterbench.common.parameters import Parameter
from clusterbench.data.dataset import Dataset
from clusterbench.report.spec import fields as specs
from clusterbench.report.spec.kinds import KINDS
from clusterbench.results.measures import MEASURES
from clusterbench.solving.model import Model
from clusterbench.solving.registry import ALGORITHMS, K_KINDS

FOLDER = Path(__file__).parents[1] / "docs" / "reference"

_NOTICE = "<!-- `make docs` writes this page, by scripts/reference.py. Edit the source instead. -->"
_SECTION_HEADINGS = {"parameters": "Argument", "attributes": "Attribute", "raises": "Raises"}
_PAGE_OF_PACKAGE = {
    "auto": "auto",
    "local_search": "local-search",
    "incremental": "incremental",
    "optimal": "merging",
    "bounds": "exact",
    "ordered": "ordered",
    "medoids": "medoids",
}

Blocks = Iterator[str]  # paragraphs, tables and the like


def pages() -> dict[Path, str]:
    contents = {
        "commands": _commands(),
        "python": _python(),
        "clusterer": _clusterer(),
        "parameters": _parameters(),
        "report-fields": _report_fields(),
        "suites": _suites(),
    }
    return {
        FOLDER / f"{name}.md": "\n\n".join([_NOTICE, *blocks]) + "\n"
        for name, blocks in contents.items()
    }


def _table(headings: list[str], rows: Iterable[Iterable[str]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells)

    return "\n".join(f"| {line(cells)} |" for cells in [headings, ["---"] * len(headings), *rows])


def _commands() -> Blocks:
    yield "# Commands"
    yield "`clusterbench COMMAND --help` prints the same in a terminal."
    for name, command in main.commands.items():
        context = cloup.Context(command, info_name=f"clusterbench {name}")
        yield f"## `{name}`"
        yield f"```text\n{command.get_usage(context)}\n```"
        yield inspect.cleandoc(command.help or "")
        examples = inspect.cleandoc(str(command.epilog).partition("Examples:")[2])
        yield f"```sh\n{examples}\n```"
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in (each for each in command.params if isinstance(each, click.Option)):
            usage, meaning = option.get_help_record(context) or ("", "")
            title = group.title if (group := getattr(option, "group", None)) else "Option"
            groups.setdefault(title, []).append((f"`{usage}`", meaning))
        yield from (_table([title, "Meaning"], rows) for title, rows in groups.items())


def _signature(name: str, function: Any) -> str:
    """Without annotations, which say less here than the descriptions do."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}".replace("'", '"')  # as ruff formats code


def _described(subject: Any) -> Blocks:
    for section in griffe.Docstring(inspect.getdoc(subject) or "").parse("google", warnings=False):
        if section.kind.value == "text":
            yield section.value
        else:
            rows = [
                (f"`{getattr(each, 'name', each.annotation)}`", each.description)
                for each in section.value
            ]
            yield _table([_SECTION_HEADINGS[section.kind.value], "Meaning"], rows)


def _callable(subject: Any) -> Blocks:
    signature = _signature(f"clusterbench.{subject.__name__}", subject)
    if len(signature) > 80:
        name, _, rest = signature.partition("(")
        signature = f"{name}(\n    " + rest[:-1].replace(", ", ",\n    ") + ",\n)"
    yield f"```py\n{signature}\n```"
    yield from _described(subject)


def _members(owner: type, names: Iterable[str]) -> str:
    members = {name: getattr(owner, name) for name in names}
    rows = [
        (f"`{_signature(name, each) if callable(each) else name}`", inspect.getdoc(each) or "")
        for name, each in members.items()
    ]
    return _table(["Method or property", "Meaning"], rows)


def _python() -> Blocks:
    yield "# Python interface"
    yield "For scikit-learn's interface, see [`Clusterer`](clusterer.md)."
    for name in filter(str.islower, clusterbench.__all__):
        yield f"## `{name}`"
        yield from _callable(getattr(clusterbench, name))
    classes = {
        clusterbench.Result: ("sizes", "describe", "plot", "report", "predict", "save"),
        Model: ("columns", "predict", "assign", "nearest", "distances", "save"),
        Dataset: (),
        clusterbench.InputError: (),
    }
    for owner, members in classes.items():
        yield f"## `{owner.__name__}`"
        yield from _described(owner)
        yield from [_members(owner, members)] if members else []


def _clusterer() -> Blocks:
    yield "# `Clusterer`"
    yield from _callable(clusterbench.Clusterer)
    yield _members(clusterbench.Clusterer, ("fit", "predict", "transform", "score"))


def _parameters() -> Blocks:
    def row(name: str, parameter: Parameter) -> tuple[str, str]:
        choices = ", ".join(f"`{each}`" for each in parameter.choices)
        default = "" if parameter.default is None else f" By default `{parameter.default}`."
        return f"`{name}`", f"{parameter.help}.{choices and f' One of {choices}.'}{default}"

    yield "# Algorithms and their parameters"
    yield (
        "Set a parameter with `--param effort=10`, as `cluster(points, effort=10)`, or under "
        "`params` in a config. `clusterbench list algorithms` prints this list."
    )
    for name, each in ALGORITHMS.items():
        page = _PAGE_OF_PACKAGE[each.target.partition(".")[0]]
        yield f"## `{name}`"
        yield f"{each.summary}. See [how it works](../algorithms/{page}.md)."
        facts = [f"k is {K_KINDS[each.k]}.", f"Distances: {', '.join(each.metrics)}."]
        facts += [f"It takes up to {each.max_points} points."] if each.max_points else []
        yield "\n".join(f"- {fact}" for fact in facts)
        if each.parameters:
            rows = [row(*item) for item in each.parameters.items()]
            yield _table(["Parameter", "Meaning"], rows)


def _report_fields() -> Blocks:
    yield "# Report fields"
    yield (
        "An item starts with `table: TITLE`, `figure: TITLE` or `claim: TEXT`. A table or figure "
        "may name its `kind`, and a claim names its `test`. A *setting* is a key of the config or "
        "a parameter, and a *cell* is one combination of them. "
        "[Write a report](../guides/reports.md) shows the fields at work."
    )
    forms: list[type[specs.Selection]] = [specs.Selection, specs.Judged, *KINDS]
    for form in forms:
        own = (each for each in dataclasses.fields(form) if each.name in form.__annotations__)
        yield f"## {form.__doc__}"
        yield _table(
            ["Field", "Meaning", "Default"], map(_field_row, filter(lambda f: f.metadata, own))
        )
    yield "## Kinds"
    yield (
        "The first kind of table and of figure is the default. Each also takes `where`, `note` and "
        "`order`. A field that does nothing where it stands draws a warning."
    )
    rows = (
        (
            f"`{name}`",
            (form.__doc__ or "").split()[-1],
            f"`{kind.measure}`" * ("measure" in kind.fields),
            _quoted(f"{kind.needs} {kind.fields}".split()),
        )
        for form, kinds in KINDS.items()
        for name, kind in kinds.items()
    )
    yield _table(["Kind or test", "Of a", "Default measure", "Fields"], rows)
    yield "## Measures"
    yield "[Stored formats](formats.md#results) explains those that are columns."
    measures = (
        (
            f"`{name}`",
            each.counts or each.label,
            each.unit,
            "higher" if each.higher_is_better else "lower",
        )
        for name, each in MEASURES.items()
    )
    yield _table(["Measure", "Meaning", "Unit", "Better"], measures)


def _field_row(field: dataclasses.Field[Any]) -> tuple[str, str, str]:
    choices = () if field.name == "measure" else getattr(field.metadata["reader"], "choices", ())
    default = field.default_factory() if callable(field.default_factory) else None
    shown = _quoted(default if isinstance(default, tuple) else [str(default).lower()])
    meaning = field.metadata["meaning"] + (f": {_quoted(choices)}" if choices else "")
    return f"`{field.name}`", meaning, shown if default else ""


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _suites() -> Blocks:
    yield "# Suites"
    yield (
        "`suite: NAME` in a config asks for a group of [data sets](catalog.md), each with its "
        "usual k. `clusterbench fetch NAME` downloads them."
    )
    yield CliRunner().invoke(main, ["list", "suites", "--markdown"]).stdout.strip()


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
