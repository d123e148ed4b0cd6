"""How far a choice of k can be trusted: its stability, its clarity, and the groups behind it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer, make_blobs
from sklearn.metrics import adjusted_rand_score

from clusterbench import cluster, load_dataset
from clusterbench.choosing.stability import _jaccards
from clusterbench.explaining.plane import plane_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

INPUTS = Path(__file__).parents[1] / "inputs"


def without_groups(kind, rng, n=500):
    common = rng.normal(size=(n, 1))
    numbers = {
        "normal": rng.normal(size=(n, 4)),
        "uniform": rng.random((n, 2)),
        "skewed": np.exp(common + rng.normal(size=(n, 3))),
        "heavy": rng.standard_t(2, (n, 3)),
        "counts": rng.poisson(2 * np.exp(0.3 * common), (n, 3)),
        "ratings": (3 + common + rng.normal(size=(n, 5))).round().clip(1, 5),
        "flags": rng.integers(2, size=(n, 5)),
    }[kind]
    frame = pd.DataFrame(numbers).add_prefix("x").mask(rng.random(numbers.shape) < 0.1)
    return frame.assign(colour=rng.choice(list("rgb"), n), sex=rng.choice(list("fm"), n))


@pytest.mark.parametrize(
    "kind", ["normal", "uniform", "skewed", "heavy", "counts", "ratings", "flags"]
)
def test_data_with_no_groups_gets_segments_and_never_a_clear_choice(kind):
    result = cluster(without_groups(kind, np.random.default_rng(0)), prepare=True)
    assert (result.k > 1, result.are_segments, result.clarity != "clear") == (True, True, True)
    assert "may fall into" not in result.remark


def test_stability_is_a_criterion_of_its_own_and_keeps_a_range():
    noise, (points, _) = (
        np.random.default_rng(0).random((300, 2)),
        make_blobs(900, 5, centers=15, random_state=0),
    )
    assert 5 <= cluster(noise, (5, 7), criterion="stability").k <= 7
    groups = cluster(points, criterion="stability")
    assert (groups.k, groups.are_segments, groups.clarity) == (15, False, "clear")


def test_stability_tells_a_real_cluster_from_the_halves_of_one():
    rng = np.random.default_rng(0)
    points = np.vstack([rng.normal(size=(400, 8)), rng.normal(20, 0.1, (100, 8))])
    result = cluster(points, (3, 4), criterion="f-test")
    by_cluster = result.cluster_stability
    assert by_cluster.pop(result.labels[-1]) == 1
    assert max(by_cluster) < 0.8
    assert result.stability < 0.7 < cluster(points).stability == 1
    assert cluster(points, 3).stability is None


def test_the_jaccard_indices_equal_a_case_worked_by_hand():
    labels, others = np.array([0, 0, 0, 1, 1]), np.array([1, 1, 0, 0, 0])
    assert _jaccards(labels, others) == pytest.approx([2 / 3, 2 / 3])


def test_one_cluster_is_clear_only_if_more_fit_worse():
    normal = cluster(np.random.default_rng(0).normal(size=(500, 3)), (1, 8))
    assert (normal.k, normal.clarity) == (1, "clear")
    steps = np.diff(list(normal.criterion_by_k.values()))
    assert np.ptp(steps) > 0.1 * steps.mean()  # measured, and so no straight line
    for points in (load_breast_cancer().data, load_dataset("iris").points[45:]):
        assert cluster(points).clarity != "clear"


def test_a_choice_that_changes_with_the_seed_is_not_clear(data_dir):
    if not (path := data_dir.parent / "tables" / "unlabelled" / "taxis.csv").is_file():
        pytest.skip("needs seaborn's taxis.csv in tables/unlabelled, beside the catalog's files")
    results = [cluster(pd.read_csv(path), seed=seed) for seed in range(3)]
    assert len({each.k for each in results}) > 1
    assert "clear" not in {each.clarity for each in results}


@pytest.mark.parametrize("algorithm", ["auto", "pnn"])
@pytest.mark.parametrize(
    ("name", "size"), [("one_outlier.csv", 100), ("one_outlier_small.csv", 20)]
)
def test_an_outlier_takes_no_centre_and_is_named(cli, name, size, algorithm):
    command = "cluster", INPUTS / name, "--algorithm", algorithm
    found, points = (
        json.loads(cli(*command, "--json").stdout),
        pd.read_csv(INPUTS / name).to_numpy(),
    )
    assert sorted(found["sizes"]) == [size, size, size + 1]
    assert found["outliers"] == [points[:, 0].argmax() + 2]
    gaps = points - np.array(found["centers"])[found["labels"]]
    assert (found["objective"], found["optimal"]) == (pytest.approx((gaps**2).sum()), False)
    assert f"outliers   row {found['outliers'][0]}" in cli(*command).stdout
    assert min(json.loads(cli(*command, "-k", 3, "--json").stdout)["sizes"]) == 1


def test_small_groups_are_not_merged_so_that_a_large_one_can_be_halved():
    rng, sizes = np.random.default_rng(0), [3000, 60, 60]
    parts = zip(([0, 0], [14, 0], [14, 3]), (1.5, 0.2, 0.2), sizes, strict=True)
    points = np.vstack([rng.normal(mean, spread, (n, 2)) for mean, spread, n in parts])
    truth = np.repeat([0, 1, 2], sizes)
    assert adjusted_rand_score(truth, cluster(points, 3).labels) < 0.5
    assert adjusted_rand_score(truth, cluster(points).labels) > 0.99


def test_many_clusters_in_many_columns_are_drawn_apart():
    points, labels = make_blobs(1500, 60, centers=25, center_box=(-2, 2), random_state=0)
    plane = plane_of(points, points, list(map(str, range(60))), labels, "")
    means = pd.DataFrame(plane.places).groupby(labels).mean().to_numpy()
    nearest = ((plane.places[:, None] - means) ** 2).sum(axis=2).argmin(axis=1)
    assert np.mean(nearest == labels) > 0.85
    assert "chosen to part the clusters" in plane.note
