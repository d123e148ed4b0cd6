"""Tests over the repeats on each instance, and the pooling of runs."""

import io
import itertools
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import edit_runs, write_config
from scipy import stats
from sklearn.datasets import load_iris

from clusterbench import load_results
from clusterbench.report.compare.rank_tests import holm
from clusterbench.report.compare.repeat_tests import difference

RANDOM = True, True


def compared(ours, theirs, is_paired, are_random=RANDOM):
    seeds = np.arange(len(theirs)) + (0 if is_paired else 10**6)
    return difference(pd.Series(ours), pd.Series(theirs, seeds), are_random, 1e-9)


@pytest.mark.parametrize("count", [7, 30, 250])
def test_without_ties_the_p_values_are_scipys(count):
    ours, theirs = np.random.default_rng(count).normal([[0], [0.3]], size=(2, count))
    method = "exact" if count < 250 else "asymptotic"
    paired = stats.wilcoxon(ours, theirs, method=method, correction=True).pvalue
    assert compared(ours, theirs, True).p == pytest.approx(paired)
    unpaired = stats.mannwhitneyu(ours, theirs[1:], method=method).pvalue
    assert compared(ours, theirs[1:], False).p == pytest.approx(unpaired)


def test_for_rates_they_are_the_sign_test_and_fishers():
    ours, theirs = np.array([0.0] * 16 + [1] * 4), np.array([1.0] * 11 + [0] * 8 + [1])
    assert compared(ours, theirs, True) == (
        "paired",
        1,
        pytest.approx(stats.binomtest(11, 14).pvalue),
    )
    one_sided = stats.fisher_exact([[16, 4], [8, 12]], "greater").pvalue
    assert compared(ours, theirs, False) == ("unpaired", 1, pytest.approx(2 * one_sided))


def test_rounding_is_no_difference_and_a_failure_is_the_worst():
    values = np.random.default_rng(0).random(20)
    assert compared(values, values + 1e-12, True).p == 1
    assert compared(np.full(20, np.inf), values, True)[1:] == (-1, pytest.approx(2 / 2**20))
    assert compared(np.full(20, np.inf), np.full(20, np.inf), False).p == 1


def test_a_deterministic_method_is_one_value_however_often_it_ran():
    values = np.arange(10.0)
    found = compared(values, np.full(500, 7.5), False, (True, False))
    assert found == ("sign", 1, pytest.approx(stats.binomtest(8, 10).pvalue))


DRAWS = {
    "skewed": lambda rng, size: rng.lognormal(size=size),
    "mostly at the optimum": lambda rng, size: rng.random(size) * (rng.random(size) < 0.2),
    "a rate": lambda rng, size: 1.0 * (rng.random(size) < 0.7),
}


def false_alarms(draw, is_paired, repeats, correct, trials):
    """The share of studies of three equal methods on four instances that find any difference."""
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(trials):
        luck = draw(rng, (4, 1, repeats)) * is_paired  # what a shared seed does to all methods
        p_values = [
            compared(*pair, is_paired).p
            for instance in luck + draw(rng, (4, 3, repeats))
            for pair in itertools.combinations(instance, 2)
        ]
        alarms += min(correct(p_values)) < 0.05
    return alarms / trials


@pytest.mark.parametrize("is_paired", [True, False])
@pytest.mark.parametrize("kind", DRAWS)
def test_equal_methods_raise_few_false_alarms(kind, is_paired):
    # Over so few trials, a true rate of 5% stays below this 99 times in 100.
    assert false_alarms(DRAWS[kind], is_paired, 15, holm, 150) < 0.095


def test_without_the_correction_they_would_raise_many():
    assert false_alarms(DRAWS["skewed"], True, 15, list, 50) > 0.2


def figures(cli, *paths):
    text = cli("compare", *paths, "--format", "csv").stdout
    return pd.read_csv(io.StringIO(text), dtype={"k": str})


def ablation(name="small", **changes):
    steps = {"params": {"iterations": [3, 4]}, "dataset": "separated", "k": 25, "repeats": 30}
    return write_config(name, **steps | changes)


def test_a_step_that_cannot_hurt_is_seen_to_help_only_with_shared_seeds(cli):
    cli("run", ablation("shared", shared_seeds=True), ablation("own"))
    runs = load_results("results/shared").pivot(
        index="seed", columns="iterations", values="objective"
    )
    assert (runs[4] < runs[3]).all()
    shared, own = (figures(cli, f"results/{name}") for name in ("shared", "own"))
    [paired] = shared[shared.measure == "paired Holm p"].itertuples()
    assert (paired.method, paired.verdict) == ("kmeans, iterations=4", "yes")
    assert paired.value == pytest.approx(2 / 2**30)
    assert own[own.measure == "unpaired Holm p"].verdict.tolist() == ["no"]
    said = " ".join(cli("compare", "results/shared").stdout.split())
    assert "iterations=4 is significantly better than kmeans, iterations=3 on 1 of 1" in said
    assert "Too few data sets to tell" in said and "Wilcoxon p" not in set(shared.measure)


def test_the_correction_counts_every_pair_unless_the_reference_was_named(cli):
    cli("run", ablation(shared_seeds=True, repeats=12, params={"iterations": list(range(1, 8))}))
    for options, n_tests in (((), 21), (("--reference", "kmeans, iterations=1"), 6)):
        found = figures(cli, "results", *options)
        plain, corrected = (found[found.measure == f"paired {n}"].value for n in ("p", "Holm p"))
        assert len(plain) == 6 and corrected.min() == pytest.approx(n_tests * plain.min())


def test_no_test_is_made_on_unequal_terms(cli):
    cli("run", ablation("a", budget=0.02, params={}, repeats=4), code=None)
    cli("run", ablation("b", algorithm="rls", params={"iterations": 9}, repeats=4))
    found = figures(cli, "results").query("table == 'Significance on each instance'")
    assert found.verdict.str.startswith("No conclusion").tolist() == [True]


def scores(cli, *paths):
    found = figures(cli, *paths or ["results"]).query("measure == 'excess objective'")
    return found[["dataset", "method", "runs", "value"]].to_numpy().tolist()


def test_folders_with_other_seeds_pool_and_a_seed_counts_once(cli):
    plain = {"k": 10, "algorithm": "kmeans"}
    configs = ("a", 0, 3), ("b", 1, 5), ("c", 1, 7)
    cli("run", *(write_config(name, seed=seed, repeats=n, **plain) for name, seed, n in configs))
    mean = load_results("results/a", "results/c").objective.mean()
    assert scores(cli) == [["iris", "kmeans", 10, pytest.approx(100 * (mean / 25.83405 - 1), 1e-4)]]
    assert "Pooled: 2 cell(s) of kmeans" in " ".join(cli("compare", "results").stdout.split())


def test_a_folder_from_before_a_parameter_pools_with_one_from_after(cli):
    cli("run", write_config("a"), write_config("b", seed=1))
    edit_runs("a", lambda runs: runs.drop(columns=["start", "restarts"]))
    assert [each[1:3] for each in scores(cli)] == [["kmeans", 6]]


def test_an_edited_algorithm_is_another_method(cli):
    for name, seed in (("a", 0), ("b", 1), ("c", 2)):
        Path("mine.py").write_text(
            f"def f(points, k): return points[:k]  # {'edited' * (seed == 2)}"
        )
        cli("run", write_config(name, algorithm="mine:f", seed=seed))
    assert [each[1:3] for each in scores(cli)] == [["mine:f [a]", 6], ["mine:f [c]", 3]]


def test_the_same_values_under_two_paths_are_one_data_set(cli):
    np.savetxt("one.txt", load_iris().data)
    Path("copy").mkdir()
    shutil.copy("one.txt", "copy/two.txt")
    np.savetxt("other.txt", load_iris().data + 1)
    cli("run", write_config("a", dataset="one.txt"))
    cli("run", write_config("b", dataset=["copy/two.txt", "other.txt"], algorithm="pnn"))
    found = [each[:2] for each in scores(cli)]
    assert found == [["one.txt", "kmeans"], ["one.txt", "pnn"], ["other.txt", "pnn"]]
