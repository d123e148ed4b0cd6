"""The clock is a fake one wherever a test counts what fits in a budget."""

import itertools
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from experiments import rows, write_config
from oracles import blobs

from clusterbench import cluster
from clusterbench.solving.registry import ALGORITHMS
from clusterbench.solving.request import make_request
from clusterbench.solving.solve import choose_k, problem_of, solve

NOW = [0.0]
GIVEN = []


@pytest.fixture
def spend():
    """Each look at the clock takes a tick."""

    def run(name, k=6, tick=0.001, points=None, **params):
        def clock():
            NOW[0] += tick
            return NOW[0]

        GIVEN.clear()
        request = replace(make_request(name, k, "sqeuclidean", None, params, 1), is_budget=True)
        problem = problem_of(blobs(0, n=60) if points is None else points, request, 0, clock=clock)
        [result] = solve(problem, request, choose_k(problem, request))
        return result

    return run


def takes(points, k, seed, seconds):
    NOW[0] += seconds
    GIVEN.append(points[np.random.default_rng(seed).choice(len(points), k, replace=False)])
    return GIVEN[-1]


def loops(points, k, time_limit):
    NOW[0] += time_limit
    GIVEN.append(time_limit)
    return points[:k]


@pytest.mark.parametrize(
    "name", [n for n, a in ALGORITHMS.items() if a.is_random and a.k != "own rule"]
)
def test_a_random_algorithm_spends_the_budget_and_records_its_best(spend, name):
    result = spend(name, tick=0.01 if name in ("rls", "dls", "brute-force") else 0.002)
    assert result.seconds > 0.95 or result.optimal
    assert not result.timed_out
    times, objectives = np.array(result.history).T
    assert (np.diff(times) > 0).all()
    assert (np.diff(objectives) < 0).all()
    assert objectives[-1] == pytest.approx(result.objective)


@pytest.mark.parametrize("name", ["pnn", "inca", "lookahead", "exact"])
def test_a_deterministic_one_runs_once(spend, name):
    result = spend(name, tick=1e-6)
    assert result.seconds < 0.5
    assert result.history[-1][1] == pytest.approx(result.objective)


def test_restarts_keep_the_best_and_none_is_begun_that_would_not_fit(spend):
    result, starts = spend("test_budgets:takes", tick=0, seconds=0.12), list(GIVEN)
    assert (len(starts), result.seconds) == (8, pytest.approx(0.96))
    points = blobs(0, n=60)
    errors = [((points[:, None] - each) ** 2).sum(axis=2).min(axis=1).sum() for each in starts]
    assert result.objective == pytest.approx(min(errors))
    assert len(set(errors)) == 8


def test_a_first_answer_that_is_late_is_a_timeout(spend):
    assert spend("test_budgets:takes", tick=0, seconds=1.06).timed_out
    assert not spend("test_budgets:takes", tick=0, seconds=1.05).timed_out


@pytest.mark.parametrize("name", ["auto", "xmeans", "kmeans", "pnn"])
def test_and_so_it_is_for_a_built_in_algorithm(spend, name):
    assert spend(name, tick=2).timed_out


@pytest.mark.parametrize(
    ("limits", "sleep"),
    [({"time_limit": 0.1, "anytime": True}, 0.3), ({"budget": 0.05}, 0.09)],
    ids=["anytime", "budget"],
)
def test_running_late_does_not_pay(cli, limits, sleep):
    Path("tardy.py").write_text(
        f"import time\ndef method(points, k):\n    time.sleep({sleep})\n    return points[:k]\n"
    )
    cli("run", write_config(algorithm="tardy:method", repeats=1, **limits), code=1)
    assert (rows()[0]["status"], rows()[0]["error"][:5]) == ("timeout", "late:")


@pytest.mark.parametrize("name", ["inca", "xmeans", "pnn", "split", "convex-dp"])
def test_with_no_answer_of_its_own_at_the_limit_an_algorithm_says_so(name):
    points = np.random.default_rng(0).random((4000, 1))
    result = cluster(points, 40, name, time_limit=1e-9)
    assert (result.k, result.timed_out, result.optimal) == (40, True, False)
    assert "centres are random points" in result.remark


def test_a_function_that_takes_time_limit_is_given_it(spend):
    assert not spend("test_budgets:loops", tick=0).timed_out
    assert [pytest.approx(1)] == GIVEN


def test_a_range_is_ranked_by_its_criterion(spend):
    points = np.repeat(
        list(itertools.product([0, 10], [0, 10])), 15, axis=0
    ) + np.random.default_rng(0).normal(size=(60, 2))
    assert spend("stepwise-gla", k="2..8", tick=0.002, points=points).k == 4


def test_a_config_gives_a_budget_a_limit_and_a_warm_up(cli):
    Path("slow_start.py").write_text(
        "import time\n"
        "calls = []\n"
        "def method(points, k, time_limit=None):\n"
        "    time.sleep(0 if calls else 2)\n"
        "    calls.append(time_limit)\n"
        "    assert 0 < time_limit <= 0.5\n"
        "    return points[:k]\n"
    )
    runs = [{"budget": 0.5}, {"time_limit": 0.5}, {"algorithm": "kmeans", "budget": "200ms"}]
    config = write_config(algorithm="slow_start:method", warm_up=True, repeats=1, runs=runs)
    cli("run", config, "--jobs", 1)
    assert [(r["budget"], r["time_limit"], r["warm_up"]) for r in rows()] == [
        ("0.5", "", "True"),
        ("", "0.5", "True"),
        ("0.2", "", ""),
    ]
    assert json.loads(rows()[2]["history"])[-1][1] == pytest.approx(float(rows()[2]["objective"]))
    cli("run", write_config("cold", algorithm="slow_start:method", budget=0.5, repeats=1), code=1)
    assert rows("cold")[0]["status"] == "timeout"
    assert "not both" in cli("run", write_config(budget=1, time_limit=1), code=2).stderr


def test_a_suite_gives_each_set_its_usual_k(cli):
    def planned(text, code=0):
        Path("s.yaml").write_text("algorithm: kmeans\n" + text)
        return cli("run", "s.yaml", "--dry-run", code=code).output

    assert "13 of 13 runs" in planned("suite: offline")
    assert "5 of 5 runs" in planned("suite: offline\nk: 4")
    assert "14 of 14 runs" in planned("suite: offline\nruns: [{}, {dataset: iris, k: 7}]")
    assert "line 2: unknown suite 'ofline'. Did you mean 'offline'" in planned("suite: ofline", 2)
    assert "uniform: 10000 x 2" in cli("fetch", "offline").stdout
