"""A user's own algorithm that yields its answers, and that counts its work."""

import sys
import time
import types
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from experiments import rows, write_config
from oracles import distances
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris

from clusterbench import InputError, cluster, load_results
from clusterbench.solving import external_run
from clusterbench.solving.external import external_algorithm
from clusterbench.solving.request import make_request
from clusterbench.solving.solve import problem_of, solve

IRIS = load_iris().data
POOR, FAIR, GOOD = IRIS[:3], IRIS[[0, 1, 100]], IRIS[[7, 78, 112]]


def cost(centers):
    return pytest.approx(distances(IRIS, centers).min(axis=1).sum())


@pytest.fixture
def mine(monkeypatch):
    external_algorithm.cache_clear()
    monkeypatch.setitem(sys.modules, "mine", module := types.SimpleNamespace())
    yield module
    external_algorithm.cache_clear()


@pytest.mark.parametrize("is_budget", [True, False])
def test_the_last_answer_in_time_counts_and_the_others_make_its_history(mine, is_budget):
    now = [0.0]

    def search(points, k):
        for now[0], centers in ((0.1, POOR), (0.4, FAIR), (1.5, GOOD)):
            yield centers

    mine.f = search
    request = replace(make_request("mine:f", 3, None, None, {}, 1), is_budget=is_budget)
    [found] = solve(problem_of(IRIS, request, 0, clock=lambda: now[0]), request)
    assert found.objective == cost(FAIR)
    assert found.history == [(0.1, cost(POOR)), (0.4, cost(FAIR))]
    assert found.timed_out != is_budget


def test_free_scoring_does_not_pick_for_it(mine):
    mine.f = lambda points, k: (yield from (POOR, GOOD, FAIR))
    result = cluster(IRIS, 3, "mine:f")
    assert [value for _, value in result.history] == [cost(POOR), cost(FAIR)]
    assert result.trace == [(1, 3, cost(POOR)), (2, 3, cost(GOOD)), (3, 3, cost(FAIR))]
    assert result.objective == cost(FAIR)


def test_an_array_that_it_goes_on_changing_and_what_it_returns_are_both_heeded(mine):
    def search(points, k):
        yield (centers := POOR.copy())
        centers[:] = FAIR
        yield centers
        centers[:] = 0

    def returning(points, k):
        yield POOR
        return GOOD

    mine.f, mine.g = search, returning
    assert cluster(IRIS, 3, "mine:f").objective == cost(FAIR)
    assert cluster(IRIS, 3, "mine:g").objective == cost(GOOD)


def test_scoring_is_off_its_clock(mine, monkeypatch):
    plain = external_run.objective_of
    monkeypatch.setattr(external_run, "objective_of", lambda *a: time.sleep(0.05) or plain(*a))
    mine.f = lambda points, k: (yield from [POOR] * 4)
    started = time.perf_counter()
    assert cluster(IRIS, 3, "mine:f").seconds <= time.perf_counter() - started - 0.2


STUCK = """
def search(points, k):
    yield {"centers": points[:k], "iterations": 1}
    yield {"centers": points[[7, 78, 112]], "iterations": 9, "distance_evaluations": 450}
    while True:
        try:
            points.sum()
        except Exception:
            pass
"""


@pytest.mark.parametrize("limit", [{"budget": 1}, {"time_limit": 1, "anytime": True}])
def test_a_search_that_finds_nothing_more_is_stopped_with_its_answer(cli, limit):
    Path("stuck.py").write_text(STUCK)
    cli("run", write_config(algorithm="stuck:search", repeats=1, keep="history", **limit))
    [run] = load_results("results").itertuples()
    assert (run.status, run.iterations_done, run.distance_evaluations) == ("ok", 9, 450)
    assert [value for _, value in run.history] == [cost(POOR), cost(GOOD)]


def test_an_estimators_steps_are_read(cli):
    cli("run", write_config(algorithm="sklearn.cluster:KMeans"))
    for row in rows():
        seed = np.random.default_rng(int(row["seed"])).integers(2**31)
        assert int(row["iterations_done"]) == KMeans(3, random_state=seed).fit(IRIS).n_iter_


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda points, k: (yield from ()), "yielded no answer"),
        (lambda points, k: (yield IRIS[:5]), "would make 5 clusters"),
        (lambda points, k: {"centres": GOOD}, "Did you mean 'centers'"),
        (lambda points, k: {"iterations": 3}, "neither `labels` nor `centers`"),
        (lambda points, k: {"centers": GOOD, "iterations": -1}, "iterations must be at least 0"),
    ],
)
def test_a_wrong_answer_is_refused(mine, function, message):
    mine.f = function
    with pytest.raises(InputError, match=message):
        cluster(IRIS, 3, "mine:f")
