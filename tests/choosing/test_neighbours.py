"""Choosing k for embeddings, and telling a division from chance."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import load_iris, load_wine
from sklearn.metrics import adjusted_mutual_info_score

from clusterbench import Clusterer, InputError, cluster
from clusterbench.choosing import chance
from clusterbench.choosing.neighbours import Neighbours
from clusterbench.common.arrays import unit_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

INPUTS = Path(__file__).parents[1] / "inputs"


def topics(k, rows_each, noise=1.6, seed=0):
    rng, truth = np.random.default_rng(seed), np.arange(k).repeat(rows_each)
    return unit_rows(
        rng.normal(size=(k, 96))[truth] + rng.normal(0, noise, (len(truth), 96))
    ), truth


@pytest.mark.parametrize("k", [2, 7, 40])
def test_the_score_is_its_definition(k):
    rng = np.random.default_rng(k)
    points = rng.normal(size=(200, 3)).astype(np.float32)
    labels, lengths = cdist(points, points[:k]).argmin(axis=1), cdist(points, points)
    mates = np.bincount(labels)[labels] - 1
    nearest = (
        np.argsort(row)[1 : 1 + max(count // 2, 10)]
        for row, count in zip(lengths, mates, strict=True)
    )
    share = np.mean(
        [np.mean(labels[rows] == own) for rows, own in zip(nearest, labels, strict=True)]
    )
    by_chance = mates.mean() / 199
    score_of = Neighbours(points, np.arange(200))
    assert score_of(labels) == pytest.approx((share - by_chance) / (1 - by_chance), abs=1e-3)
    assert abs(score_of(rng.permutation(labels))) < 0.05


@pytest.mark.parametrize(("k", "rows_each"), [(3, 300), (12, 60), (90, 25)])
def test_few_broad_and_many_small_topics_are_counted_with_no_option(k, rows_each):
    points, truth = topics(k, rows_each)
    result = cluster(points)
    assert result.k == pytest.approx(k, rel=0.15) and result.clarity != "a close call"
    assert adjusted_mutual_info_score(truth, result.labels) > 0.85
    assert (Clusterer("auto", random_state=0).fit(points).labels_ == result.labels).all()


def test_in_few_dimensions_they_are_refused():
    with pytest.raises(InputError, match="need at least 100 rows of 32 values"):
        cluster(load_iris().data, criterion="neighbours")


def test_groups_that_lie_apart_are_clear():
    result = cluster(topics(6, 100, noise=0.3)[0])
    assert (result.k, result.clarity) == (6, "clear")


@pytest.mark.parametrize(
    ("form", "options", "criterion"),
    [
        ("unit", [], "neighbours"),
        ("unit", ["-k", "2..30"], "neighbours"),
        ("unit", ["--criterion", "evidence"], "evidence"),
        ("unit", ["--algorithm", "pnn"], "neighbours"),
        ("long", [], "evidence"),
        ("long", ["--metric", "cosine"], "neighbours"),
        ("long", ["--criterion", "neighbors"], "neighbours"),
        ("vectors", [], "neighbours"),
        ("vectors", ["--prepare"], "neighbours"),
        ("few", [], "evidence"),
    ],
)
def test_what_counts_as_embeddings(cli, form, options, criterion):
    points = topics(4, 20 if form == "few" else 50)[0] * (9 if form in ("long", "vectors") else 1)
    table = pd.DataFrame({"v": list(points)} if form == "vectors" else points).add_prefix("x")
    table.to_parquet("data.parquet")
    found = json.loads(cli("cluster", "data.parquet", *options, "--json").stdout)
    assert found["criterion"] == criterion


def test_nested_topics_get_a_command_for_each_level(cli, set_tuning):
    set_tuning(level_gap=0.25)
    rng, truth = np.random.default_rng(0), np.arange(30).repeat(40)
    centers = 0.6 * rng.normal(size=(3, 96)).repeat(10, axis=0) + rng.normal(size=(30, 96))
    np.save("data.npy", unit_rows(centers[truth] + rng.normal(0, 2, (1200, 96))))
    found = json.loads(cli("cluster", "data.npy", "--drop-missing", "--json").stdout)
    assert (
        found["other_ks"] and found["clarity"] == "a close call" and "may nest" in found["remark"]
    )
    assert max(found["k"], *found["other_ks"]) >= 2.5 * min(found["k"], *found["other_ks"])
    for k, command in zip(found["other_ks"], found["commands"], strict=True):
        assert command in cli("cluster", "data.npy", "--drop-missing").stdout
        assert json.loads(cli(*shlex.split(command)[1:], "--json").stdout)["k"] == k
        assert "--drop-missing" in command


@pytest.mark.parametrize("draw", ["normal", "lognormal", "uniform"])
@pytest.mark.parametrize("seed", range(3))
def test_random_unit_vectors_have_no_topics(draw, seed):
    points = unit_rows(getattr(np.random.default_rng(seed), draw)(size=(200 * 3**seed, 64)))
    result = cluster(points)
    assert (result.k, result.beats_chance, result.clarity) == (1, False, "a close call")
    offered = cluster(points, (2, 20))
    assert offered.are_segments and "No division is better than chance" in offered.remark


def test_one_long_cloud_has_only_segments():
    rng = np.random.default_rng(0)
    turn = np.linalg.qr(rng.normal(size=(96, 96))).Q
    result = cluster(unit_rows(rng.normal(size=(1000, 96)) / np.arange(1, 97) ** 0.6 @ turn))
    assert (result.are_segments, result.beats_chance, result.clarity) == (
        True,
        True,
        "a close call",
    )


def test_random_answers_are_no_better_than_chance(cli):
    shown = cli("cluster", INPUTS / "random_answers.csv", "--prepare").stdout
    assert (
        "segments\nchoice     no division is better than chance" in shown and "clear" not in shown
    )


@pytest.mark.parametrize("seed", range(4))
def test_unrelated_columns_lose_to_chance_and_related_ones_do_not(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.normal(size=(300, 3))).assign(kind=rng.choice([*"abcd"], 300))
    result = cluster(table, prepare=True)
    assert (result.beats_chance, result.clarity) == (False, "a close call") and result.k > 1
    table[1] += 2 * table[0]
    table[2] -= 2 * table[0]
    assert cluster(table, prepare=True).beats_chance


def test_groups_in_one_column_are_not_called_chance():
    rng = np.random.default_rng(0)
    flags = {name: rng.choice([*"abc"], 600) for name in "pqr"}
    table = pd.DataFrame({"x": rng.normal(size=600) + 9 * rng.integers(2, size=600), **flags})
    result = cluster(table, (3, 9), prepare=True)
    assert "may fall into 2 separate groups" in result.remark and result.beats_chance is None


def test_a_shuffled_category_keeps_one_level_to_a_row():
    points = np.column_stack([np.eye(4)[np.arange(40) % 4], np.arange(40)])
    mixed = chance.shuffled(points, np.array([0, 0, 0, 0, 1]), np.random.default_rng(0))
    assert (mixed[:, :4].sum(axis=1) == 1).all() and (np.sort(mixed, 0) == np.sort(points, 0)).all()
    assert (mixed[:, :4].argmax(axis=1) != mixed[:, 4] % 4).any()


@pytest.mark.parametrize("load", [load_iris, load_wine])
def test_real_tables_are_not_called_chance(load):
    result = cluster(load().data, prepare=True)
    assert result.beats_chance is not False and result.clarity != "a close call"


def test_a_column_beside_vectors_gets_the_command_that_leaves_it_out(cli):
    done = cli("cluster", INPUTS / "vectors_and_count.parquet", "--metric", "cosine")
    assert "holds 99.9% of the variance" in done.stderr
    command = done.stdout.partition("Try next: ")[2]
    assert command.strip().endswith("--metric cosine --columns embedding")
    assert json.loads(cli(*shlex.split(command)[1:], "--json").stdout)["k"] == 3


@pytest.mark.parametrize(("name", "least"), [("agnews", 0.5), ("banking", 0.7), ("clinc", 0.82)])
def test_real_embeddings(data_dir, name, least):
    if not (path := data_dir.parent / "embeddings" / f"{name}.parquet").exists():
        pytest.skip("needs the embeddings beside the data")
    table = pd.read_parquet(path)
    assert adjusted_mutual_info_score(table["class"], cluster(table[["embedding"]]).labels) > least
