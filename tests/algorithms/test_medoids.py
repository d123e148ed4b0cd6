"""Medoids against enumeration and an integer program, and their certificates."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import rows, write_config
from oracles import same_partition
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from scipy.spatial.distance import cdist

from clusterbench import InputError, cluster, load_model, load_results
from clusterbench.algorithms.medoids import branching, costs, medoids

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SCIPY = {"sqeuclidean": "sqeuclidean", "l1": "cityblock", "linf": "chebyshev"}
SCIPY |= {"euclidean": "euclidean", "cosine": "cosine"}


def instance(seed, n):
    """With ties, copies, no triangle inequality, asymmetry and zero weights, each in some."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(1, rng.choice([4, 30, 1000]), (n, n)) * rng.choice([1, 1, 0.37])
    matrix = matrix if seed % 3 == 0 else np.minimum(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    copies = rng.integers(n, size=n) if seed % 4 == 1 else np.arange(n)
    weights = [None, rng.integers(0, 4, n) + np.eye(n)[:4].sum(0), rng.random(n)][seed // 4 % 3]
    return matrix[np.ix_(copies, copies)], weights


def enumerated(matrix, weights, k):
    weights = np.ones(len(matrix)) if weights is None else weights
    sets = itertools.combinations(np.flatnonzero(weights), k)
    return min(matrix[:, list(each)].min(axis=1) @ weights for each in sets)


def by_integer_program(matrix, weights, k):
    weights = np.ones(len(matrix)) if weights is None else weights
    kept = np.flatnonzero(weights)
    n, prices = len(kept), (matrix * weights[:, None])[np.ix_(kept, kept)].ravel()
    eye, ones = sparse.eye(n), np.ones((1, n))
    blocks = [
        [sparse.kron(eye, ones), None],
        [sparse.eye(n * n), -sparse.kron(ones.T, eye)],
        [None, ones],
    ]
    low, high = np.r_[np.ones(n), np.full(n * n, -1), k], np.r_[np.ones(n), np.zeros(n * n), k]
    return milp(
        np.r_[prices, np.zeros(n)],
        constraints=LinearConstraint(sparse.bmat(blocks), low, high),
        integrality=np.r_[np.zeros(n * n), np.ones(n)],
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    ).fun


def assert_is_sound(result, matrix, weights, k):
    weights = np.ones(len(matrix)) if weights is None else weights
    own = matrix[np.arange(len(matrix)), result.medoids[result.labels]]
    assert (
        result.labels[result.medoids].tolist() == list(range(k)) and weights[result.medoids].all()
    )
    assert own == pytest.approx(matrix[:, result.medoids].min(axis=1), abs=1e-12)
    assert result.objective == pytest.approx(own @ weights)


@pytest.mark.parametrize("seed", range(36))
def test_against_enumeration(seed):
    matrix, weights = instance(seed, 12)
    for k in range(1, 5):
        optimum = enumerated(matrix, weights, k)
        for algorithm in ("auto", "exact"):
            result = cluster(matrix, k, algorithm, metric="precomputed", weights=weights, seed=seed)
            assert_is_sound(result, matrix, weights, k)
            assert result.lower_bound <= optimum * (1 + 1e-12)
        assert result.optimal and result.objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("is_crippled", [False, True])
def test_against_an_integer_program(seed, is_crippled, set_tuning, monkeypatch):
    """Without swaps and with few steps, only the branching can find the optimum."""
    if is_crippled:
        set_tuning(last_price_step=1, node_price_steps=15)
        for module in ("medoids", "swapping"):
            monkeypatch.setattr(f"clusterbench.algorithms.medoids.{module}.descend", lambda *_: 0)
    matrix, weights = instance(seed, 26)
    result = cluster(matrix, 4, "exact", metric="precomputed", weights=weights)
    assert result.optimal
    assert result.objective == pytest.approx(by_integer_program(matrix, weights, 4))


@pytest.mark.parametrize("k", [1, 2, 7, 60])
def test_no_swap_gains_after_the_least_effort(k):
    matrix, weights = instance(9, 300)[0], np.random.default_rng(0).random(300)
    result = cluster(matrix, k, metric="precomputed", weights=weights, effort=0.01)
    for place in range(k):
        rest = np.delete(matrix[:, result.medoids], place, axis=1).min(axis=1, initial=np.inf)
        assert (weights @ np.minimum(matrix, rest[:, None])).min() >= result.objective * (1 - 1e-9)


@pytest.mark.parametrize("metric", SCIPY)
@pytest.mark.parametrize("held_rows", [4000, 5])
def test_points_give_what_their_matrix_does(metric, held_rows, monkeypatch, tmp_path):
    monkeypatch.setattr(costs, "HELD_ROWS", held_rows)
    rng = np.random.default_rng(1)
    points, weights = rng.integers(1, 6, (14, 3)).astype(float), rng.integers(3, size=14)
    matrix = cdist(points, points, SCIPY[metric]).clip(0)
    result = cluster(points, 3, "medoids", metric=metric, weights=weights, gap=1e-6)
    assert_is_sound(result, matrix, weights, 3)
    assert result.optimal and result.objective == pytest.approx(enumerated(matrix, weights, 3))
    result.save(tmp_path / "m.json")
    assert load_model(tmp_path / "m.json").nearest(points)[1] @ weights == pytest.approx(
        result.objective
    )
    assert metric == "cosine" or (result.centers == points[result.medoids]).all()


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_many_points_start_from_a_sample_and_keep_a_rare_far_group(metric, set_tuning, monkeypatch):
    rng = np.random.default_rng(0)
    truth = np.append(np.arange(3000) % 5, [5] * 3)
    points = (np.eye(6) * [9, 9, 9, 9, 9, 9000])[truth] + rng.normal(0, 0.3, (3003, 6))
    best = cluster(points, 6, "medoids", metric=metric)
    for module in (costs, medoids):
        monkeypatch.setattr(module, "HELD_ROWS", 100)
    set_tuning(medoid_work=1e7)
    result = cluster(points, 6, "medoids", metric=metric)
    assert result.lower_bound is None and result.objective <= 1.02 * best.objective
    assert metric == "cosine" or same_partition(result.labels, truth)


@pytest.mark.parametrize("metric", ["precomputed", "euclidean"])
def test_k_is_chosen(metric):
    rng, truth = np.random.default_rng(0), np.arange(200) % 5
    points = np.eye(5)[truth] * 20 + rng.normal(size=(200, 5))
    result = cluster(
        cdist(points, points) if metric == "precomputed" else points,
        algorithm="medoids",
        metric=metric,
    )
    assert same_partition(result.labels, truth) and not result.timed_out
    assert result.labels[result.medoids].tolist() == list(range(5))


def test_a_row_that_is_set_aside_shifts_no_medoid():
    points = pd.read_csv(Path(__file__).parents[1] / "inputs" / "very_far_row.csv").to_numpy()
    points = points[np.argsort(-np.abs(points).sum(axis=1))]
    result = cluster(points, algorithm="medoids")
    assert result.outliers == [0] and (points[result.medoids] == result.centers).all()


def test_at_a_time_limit_nothing_is_claimed_that_is_not_so():
    matrix, _ = instance(2, 150)
    result = cluster(matrix, 8, "exact", metric="precomputed", time_limit=0.3)
    assert result.timed_out and not result.optimal and result.lower_bound < result.objective


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metric": "euclidean"}, "auto does not work with the metric euclidean.*one of: medoids"),
        ({"metric": "precomputed", "criterion": "dbi"}, "needs points.*Use silhouette, or give k"),
        ({"metric": "precomputed", "scale": "zscore"}, "no columns to scale"),
    ],
)
def test_what_cannot_be_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        cluster(instance(2, 9)[0], (2, 4), **options)


def certified(cli, seed, n=40, *options):
    matrix, weights = instance(seed, n)
    table = pd.DataFrame(matrix).add_prefix("u")
    (table if weights is None else table.assign(w=weights)).to_csv("data.csv", index=False)
    weighing = [] if weights is None else ["--weight-column", "w"]
    arguments = "data.csv", "-k", 5, "--metric", "precomputed", *weighing, *options
    cli("cluster", *arguments, "--certificate", "c.json")
    return json.loads(Path("c.json").read_bytes())


@pytest.mark.parametrize("seed", range(12))
def test_a_certificate_holds_the_whole_proof(cli, seed):
    certified(cli, seed, 40, "--algorithm", "exact")
    verdict = cli("verify", "data.csv", "c.json").stdout
    assert "k=5 medoids under precomputed" in verdict and ": optimal." in verdict


@pytest.mark.parametrize("metric", SCIPY)
def test_points_get_a_bound_and_a_certificate_of_their_own(cli, metric):
    np.save("data.npy", np.random.default_rng(0).random((60, 3)))
    arguments = "cluster", "data.npy", "-k", 4, "--algorithm", "medoids", "--metric", metric
    options = (
        "--param",
        "effort=0.01",
        "--scale",
        "zscore",
        "--bound",
        20,
        "--certificate",
        "c.json",
    )
    found = json.loads(cli(*arguments, *options, "--json").stdout)
    assert found["lower_bound"] == pytest.approx(found["best_found"] or found["objective"], 1e-5)
    assert " holds. " in cli("verify", "data.npy", "c.json").stdout


@pytest.mark.parametrize("is_too_long", [False, True])
def test_an_unfinished_or_long_proof_certifies_less(cli, is_too_long, monkeypatch):
    if is_too_long:
        monkeypatch.setattr(branching, "_MOST_PRICES", 100)
    size, limit = (40, 60) if is_too_long else (150, 0.5)
    certificate = certified(cli, 2, size, "--algorithm", "exact", "--time-limit", limit)
    assert 0 < certificate["lower_bound"] < certificate["objective"]
    assert "optimal" not in cli("verify", "data.csv", "c.json").stdout


def steps_of(certificate):
    return certificate["grounds"]["steps"]


@pytest.mark.parametrize(
    "forge",
    [
        lambda c: c.update(lower_bound=c["objective"] * 1.001 + 1),
        lambda c: c.update(objective=c["objective"] * 0.99),
        lambda c: steps_of(c).pop(),
        lambda c: steps_of(c).clear(),
        lambda c: steps_of(c)[0].update(action=-2),
        lambda c: steps_of(c)[-1].update(prices=[0.0] * 40),
        lambda c: steps_of(c)[0].update(action=40),
        lambda c: steps_of(c)[0].update(prices=[1e308] * 40),
        lambda c: c.update(medoids=c["medoids"][:1] * 5),
        lambda c: c.update(weights_sha256="0"),
        lambda c: c.update(k=6),
        lambda c: c.update(grounds={"kind": "none"}),
    ],
)
def test_a_forged_certificate_does_not_hold(cli, forge):
    certificate = certified(cli, 2, 40, "--algorithm", "exact")
    assert any(step["action"] >= 0 for step in steps_of(certificate))
    forge(certificate)
    Path("c.json").write_text(json.dumps(certificate))
    assert "does not hold" in cli("verify", "data.csv", "c.json", code=1).stdout


def test_the_stored_certificate_4_holds(cli):
    """Never make it again."""
    folder = Path(__file__).parents[1] / "certificate4"
    assert ": optimal." in cli("verify", folder / "matrix.csv", folder / "certificate.json").stdout


def test_the_checker_imports_nothing_of_ours():
    source = Path(medoids.__file__).parents[2] / "certificates" / "medoid_checker.py"
    assert "clusterbench" not in source.read_text("utf-8")


def test_their_bounds_and_records_never_meet_those_of_free_centres(cli):
    report = [{"table": "t", "measure": "matches_best", "rows": "algorithm"}]
    config = write_config(
        dataset="iris", algorithm=["medoids", "exact"], k=3, repeats=1, report=report
    )
    assert "New record" not in cli("run", config).stderr
    of_medoids, free = rows()
    assert float(of_medoids["lower_bound"]) > float(free["objective"]) * 1.05
    shown = cli("report", folder := next(Path("results").iterdir()))
    assert shown.stdout.count("100") == 2 and not shown.stderr
    assert len(load_results(folder)) == 2
