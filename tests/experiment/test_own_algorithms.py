"""What a user's own algorithm is given, what is believed of it, and when its rows go stale."""

import sys
import types
from pathlib import Path

import numpy as np
import pytest
from experiments import edit_runs, records, rows, write_config
from oracles import cluster_error, distances
from sklearn.cluster import DBSCAN
from sklearn.datasets import load_iris

from clusterbench import InputError, cluster
from clusterbench.experiment import plan, source_code
from clusterbench.solving.external import external_algorithm

IRIS = load_iris().data
CYCLE = np.arange(150)


@pytest.fixture
def run(monkeypatch):
    def with_function(function, k=4):
        external_algorithm.cache_clear()
        monkeypatch.setitem(sys.modules, "mine", types.SimpleNamespace(f=function))
        return cluster(IRIS, k, "mine:f")

    return with_function


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (CYCLE % 5, "returned 5 clusters, but k is 4"),
        (IRIS[:5], "would make 5 clusters"),
        (distances(IRIS, IRIS[:4]), "would make 150 clusters"),
        (distances(IRIS, IRIS[:4]).min(axis=1), "Labels must be whole"),
        (np.where(CYCLE == 7, np.inf, 0), "point 7 the label inf"),
        (np.where(CYCLE == 7, np.nan, 0), "point 7 the label nan"),
        (CYCLE % 4 - 2, "point 0 the label -2"),
        (CYCLE % 4 * 1j, "neither all numbers nor text"),
        ([None, *CYCLE[1:] % 4], "the label None"),
        (np.full(150, -1), "every point noise"),
        (IRIS[:4] * np.inf, "not finite"),
        ([[0], [0, 1]], "ragged"),
        (None, "must return 150 labels"),
    ],
)
def test_a_wrong_answer_is_refused(run, answer, message):
    with pytest.raises(InputError, match=message):
        run(lambda points, k: answer)


@pytest.mark.parametrize(
    "answer",
    [CYCLE % 4, CYCLE % 4 * 10.0, list("abcd" * 38)[:150], (np.linspace(0, 1, 150), CYCLE % 4)],
)
def test_labels_may_come_in_several_forms(run, answer):
    expected = sum(cluster_error(IRIS[start::4]) for start in range(4))
    assert run(lambda points, k: answer).objective == pytest.approx(expected)


def test_k_reaches_any_signature(run):
    class Estimator:
        def __init__(self, **options):
            self.fit_predict = lambda points: CYCLE % options["n_clusters"]

    for function in (lambda x, **more: CYCLE % more["k"], lambda x, k, /: CYCLE % k, Estimator):
        assert run(function).k == 4


def test_fewer_clusters_than_asked_are_marked(run, cli):
    assert "only 3 of the 4" in run(lambda points, k: CYCLE % 3).remark
    Path("few.py").write_text("def f(points, k):\n    return points[:, 0] > 6\n")
    cli("run", write_config(algorithm="few:f"))
    assert "3 with fewer clusters" in cli("report", "results").stdout


def test_noise_joins_the_nearest_cluster():
    labels = DBSCAN().fit_predict(IRIS)
    noise = labels == -1
    means = [IRIS[labels == label].mean(axis=0) for label in range(labels.max() + 1)]
    labels[noise] = distances(IRIS[noise], means).argmin(axis=1)
    result = cluster(IRIS, "own", "sklearn.cluster:DBSCAN")
    assert (result.labels == labels).all()
    assert result.noise == noise.sum() > 0


def test_a_method_that_chooses_k_is_never_ranked_against_a_fixed_k(cli):
    threshold = {"n_clusters": None, "distance_threshold": 2}
    runs = [
        {"algorithm": ["auto", "sklearn.cluster:DBSCAN"]},
        {"algorithm": "sklearn.cluster:AgglomerativeClustering", "params": threshold},
    ]
    table = {"table": "T", "measure": "objective", "rows": ["algorithm", "k"]}
    report = [table | {"relative": "excess"}, table | {"table": "P", "published": "paper.csv"}]
    Path("paper.csv").write_text("dataset,objective\niris,78.85\n")
    path = write_config(runs=runs, k=[3, 2], repeats=1, report=report)
    assert "DBSCAN is not given k" in cli("run", path, "--dry-run").stderr
    cli("run", path)
    assert [row["k_asked"] for row in rows()] == ["3", "2", "own", "own"]
    assert float(rows()[3]["objective"]) < float(rows()[0]["objective"])
    excess, published = records(cli)[:4], records(cli)[4:]
    assert [(each["value"], each["runs_at_k"]) for each in excess] == [("0.0", "")] * 2 + [
        ("", "0")
    ] * 2
    assert [record["verdict"] for record in published[2:]] == ["not comparable"] * 2
    assert "17 noise points" in cli("report", "results").stdout
    wrong = write_config(algorithm="sklearn.cluster:KMeans", params={"n_clusters": 5})
    assert "n_clusters is set by `k`" in cli("run", wrong, code=2).stderr


def test_a_stored_row_with_too_many_clusters_is_not_compared(cli):
    table = {"table": "T", "measure": "objective", "rows": "k"}
    table |= {"published": "published/inca_tables2-5.csv"}
    cli("run", write_config(report=table))
    edit_runs("small", lambda runs: runs.assign(k="4", objective="77"))
    assert records(cli)[0]["verdict"] == ""
    assert "more clusters than were asked" in cli("report", "results", "--check", code=1).stderr


WRAPPERS = """
import functools

def polite(function):
    return functools.wraps(function)(lambda points, k: function(points, k))

def rude(function):
    return lambda points, k: function(points, k)

class Boxed:
    def __init__(self, function):
        self.function = function

    def __call__(self, points, k):
        return self.function(points, k)
"""
PLAIN = "import numpy\ndef plain(points, k):\n    return numpy.arange(len(points)) % k\n"


@pytest.mark.parametrize("wrapper", ["numba.njit", "functools.partial", "polite", "rude", "Boxed"])
def test_editing_a_wrapped_algorithm_or_its_wrapping_is_noticed(cli, monkeypatch, wrapper):
    Path("wrappers.py").write_text(WRAPPERS)
    Path("inner.py").write_text(PLAIN)
    Path("outer.py").write_text(
        f"import numba, inner\nfrom wrappers import *\nf = {wrapper}(inner.plain)\n"
    )
    for name in ("wrappers", "inner", "outer"):
        sys.modules.pop(name, None)
    external_algorithm.cache_clear()
    path = write_config(algorithm="outer:f")
    cli("run", path)
    assert "0 of 3" in cli("run", path, "--dry-run").stdout
    for file in map(Path, ("inner.py", "outer.py")):
        text = file.read_text("utf-8")
        file.write_text(text + "# edited\n")
        assert "3 of 3" in cli("run", path, "--dry-run").stdout
        file.write_text(text)


def test_format_1_rows_of_a_wrapped_algorithm_are_taken_over_once(cli, monkeypatch):
    Path("older.py").write_text(PLAIN + "import functools\nf = functools.partial(plain)\n")
    path = write_config(algorithm="older:f")
    with monkeypatch.context() as as_released:
        as_released.setattr(
            plan, "source_files", lambda name: {path: source_code.format_1_checksum(name)}
        )
        cli("run", path)
    result = cli("run", path)
    assert "0 runs in" in result.stdout
    assert "could not see edits" in result.stderr
    Path("older.py").write_text(Path("older.py").read_text("utf-8") + "# edited\n")
    assert "3 runs in" in cli("run", path).stdout
