"""The commands, configs and code that the docs show are run, with less time for budgets."""

import dataclasses
import inspect
import re
import shlex
import shutil
import sys
import types
from pathlib import Path

import click
import numpy as np
import pandas as pd
import pytest
from oracles import grid_blobs
from scipy.spatial.distance import pdist, squareform

from clusterbench import Clusterer, Result, cluster
from clusterbench.cli import main
from clusterbench.data.dataset import Dataset
from clusterbench.solving.registry import ALGORITHMS
from scripts import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*/*.md"))]
COMMANDS = ROOT / "docs" / "reference" / "commands.md"


def blocks(page):
    return re.findall(
        r"^```(sh|yaml|python)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.fixture
def files(cli):
    np.savetxt("data.csv", grid_blobs(), delimiter=",", header="x,y", comments="")
    shutil.copy("data.csv", "new.csv")
    np.savetxt("distances.csv", squareform(pdist(grid_blobs()[::5])), delimiter=",")
    pd.read_json(ROOT / "tests" / "inputs" / "vectors.jsonl", lines=True).to_parquet(
        "texts.parquet"
    )
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page) and page != COMMANDS], ids=lambda p: p.name
)
def test_what_a_page_shows_works(cli, files, page):
    targets = make_targets()
    for language, text in blocks(page):
        if re.match(r"# \w+\.(yaml|py)\n", text):
            Path(text.split()[1]).write_text(text.replace("budget: 0.25", "budget: 0.1"))
        elif language == "python":
            exec(text, {})
        for program, *words in commands_in(text) if language == "sh" else ():
            if program == "clusterbench":
                try_command(cli, words)
            elif program == "make":
                assert words[0] in targets


def test_each_command_has_two_examples_that_work(cli, files):
    Path("mine.yaml").write_text("{algorithm: [kmeans, pnn], dataset: iris, k: 3}")
    cli("run", "mine.yaml")
    cli("cluster", "data.csv", "-k", 9, "--certificate", "proof.json")
    for name, (_, text) in zip(main.commands, blocks(COMMANDS), strict=True):
        examples = commands_in(text)
        assert [words[:2] for words in examples] == [["clusterbench", name]] * 2
        for _, *words in examples:
            assert " ".join(words) in cli(name, "--help").stdout
            try_command(cli, words)


def try_command(cli, words):
    name, *arguments = words
    if name in ("fetch", "warm") or "--papers" in words:  # they need a network, or have own tests
        main.commands[name].make_context(name, arguments)
    elif name == "run" and "budget:" in "".join(map(Path.read_text, Path().glob(arguments[0]))):
        result = cli(*words, "--repeats", 1, code=None)  # on a busy machine, a run may be late
        failures = re.findall("Failed: .*", result.stderr)
        assert result.exit_code == bool(failures), result.output
        assert all("limit" in failure for failure in failures)
    else:
        cli(*words)


def commands_in(text):
    return list(filter(None, (shlex.split(line, comments=True) for line in text.splitlines())))


def make_targets():
    return set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE))


def test_the_example_of_adding_an_algorithm_works(monkeypatch):
    module = types.ModuleType("restarts")
    for _, text in blocks(ROOT / "docs" / "background" / "architecture.md"):
        exec(text, vars(module))
    monkeypatch.setitem(sys.modules, "clusterbench.algorithms.local_search.restarts", module)
    monkeypatch.setitem(ALGORITHMS, "restarts", module.entry)
    points = grid_blobs()
    assert cluster(points, 9, "restarts", starts=50).objective == pytest.approx(
        cluster(points, 9).objective
    )


def test_the_reference_is_that_of_the_source():
    for path, text in reference.pages().items():
        assert path.read_text("utf-8") == text, f"{path.name} is out of date: run `make docs`"


@pytest.mark.parametrize("owner", [Result, Dataset])
def test_every_field_is_explained(owner):
    explained = re.findall(r"^ {4}(\w+): ", inspect.getdoc(owner), re.MULTILINE)
    assert set(explained) == {field.name for field in dataclasses.fields(owner)}


@pytest.mark.parametrize("subject", [cluster, Clusterer])
def test_every_argument_is_explained(subject):
    arguments = inspect.getdoc(subject).partition("Args:")[2].partition("\n\n")[0]
    explained = re.findall(r"^ {4}\**(\w+): ", arguments, re.MULTILINE)
    assert explained == list(inspect.signature(subject).parameters)


@pytest.mark.parametrize("columns", [50, 80])
def test_no_help_is_cut_off_or_missing(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    overview = " ".join(cli("--help").stdout.split())
    for command in main.commands.values():
        assert f"{command.name} {command.short_help}" in overview
        assert all(each.help for each in command.params if isinstance(each, click.Option))


def test_the_pages_that_other_files_name_exist():
    sources = [ROOT / "datasets" / "README.md", *(ROOT / "clusterbench").rglob("*.py")]
    named = {
        name
        for path in sources
        for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))
    }
    assert named and all((ROOT / name).exists() for name in named)
