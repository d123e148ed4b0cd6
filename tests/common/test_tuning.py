"""The tuned numbers stand in one place, are all in use, and reach the compiled kernels."""

import ast
import re
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

from benchmarks import figures
from clusterbench import cluster
from clusterbench.algorithms.auto import search
from clusterbench.common.samples import SampleRule, spaced_places
from clusterbench.common.tuning import Tuning
from scripts.count_numbers import numbers_in

PACKAGE = Path(__file__).parents[2] / "clusterbench"
POINTS = np.random.default_rng(0).random((600, 2))
DECORATORS = {"jit", "hot", "inline", "large"}
IN_EVERY_CACHES_NAME = (
    "clusterbench.kernels.",
    "clusterbench.compiling.",
    "clusterbench.common.metrics",
)


def test_each_number_is_used_and_documented():
    sources = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.py"))
    documented = {row["Number"].strip("`"): row for row in figures.stored("tuning.numbers")}
    assert list(documented) == [each.name for each in fields(Tuning)]
    for each in fields(Tuning):
        assert re.search(rf"(tuning\(\)|tuned)\.{each.name}\b", sources), each.name
        assert documented[each.name]["Value"] == figures.value_text(each.default), (
            "run python -m benchmarks.tuning " + each.name
        )


@pytest.mark.parametrize("page", figures.PAGES, ids=lambda path: path.name)
def test_the_docs_tables_are_the_stored_figures(page):
    text = page.read_text("utf-8")
    assert text == figures.with_tables(text)
    assert all(figures.stored(name) for name in re.findall(r"<!-- figures: (\S+)", text))


@pytest.mark.parametrize("changed", [{"horizon": 1}, {"nudge_share": 0.9}, {"point_slack": -1}])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_changed_number_reaches_the_kernels(set_tuning, changed, threads):
    def work():
        return cluster(POINTS, 20, effort=10, threads=threads).distance_evaluations

    before = work()
    set_tuning(**changed)
    assert work() != before


def test_so_do_the_most_steps_of_k_means(monkeypatch):
    steps, advance = set(), search.advance
    monkeypatch.setattr(search, "MAX_STEPS", 7)
    monkeypatch.setattr(
        search, "advance", lambda *given: steps.add(given[2].max_steps) or advance(*given)
    )
    cluster(POINTS, 20)
    assert steps == {7}


def foreign_constants(source, package):
    """That its kernels compile in, though a change to them leaves the cache's name as it is."""
    tree = ast.parse(source)
    foreign = {
        alias.asname or alias.name
        for node in tree.body
        if isinstance(node, ast.ImportFrom) and node.module.startswith("clusterbench.")
        if node.module.rpartition(".")[0] != package
        and not node.module.startswith(IN_EVERY_CACHES_NAME)
        for alias in node.names
    }
    return {
        name.id
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
        and DECORATORS & set(map(ast.unparse, node.decorator_list))
        for statement in node.body
        for name in ast.walk(statement)
        if isinstance(name, ast.Name) and name.id in foreign
    }


def test_no_kernel_compiles_in_a_constant_from_another_folder():
    for path in PACKAGE.rglob("*.py"):
        package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        assert not foreign_constants(path.read_text("utf-8"), package), path
    stale = "from clusterbench.algorithms.lloyd import MAX_STEPS\n@hot\ndef f(): return MAX_STEPS"
    assert foreign_constants(stale, "clusterbench.algorithms.auto") == {"MAX_STEPS"}


def test_numbers_are_counted_inside_functions_too():
    assert sorted(numbers_in("A = 7\ndef f(x): return x[3] * 0.5 + x[:40] - 1e-9 * 2 + True")) == [
        1e-9,
        0.5,
        7,
        40,
    ]


def test_a_sample_has_a_floor_rows_for_each_cluster_and_a_cap():
    rule = SampleRule(100, 10)
    assert [rule.size(10_000, k) for k in (2, 50)] == [100, 500]
    assert [rule.size(10_000, 50, most=300), rule.size(140, 2), rule.size(160, 2)] == [
        300,
        140,
        100,
    ]
    assert (spaced_places(1000, 100, np.random.default_rng(0)) // 10 == np.arange(100)).all()
