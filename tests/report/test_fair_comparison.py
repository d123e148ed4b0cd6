"""Ways in which a comparison could be won without being better. The runs are made up."""

import hashlib
import itertools
import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from clusterbench.data.suites import SUITES
from clusterbench.report.compare.comparison import comparison_of
from clusterbench.report.compare.rank_tests import Ranking, holm
from clusterbench.report.compare.score_table import score_table
from clusterbench.report.compare.significance_table import significance_table
from clusterbench.report.defaults import BY_OBJECTIVE
from clusterbench.results.columns import order_columns
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import find_experiments

SETS = [f"set{number}" for number in range(12)]


def runs_of(algorithm, objectives, instances=None, figures=(), **settings):
    """`objectives` is (instances, repeats). NaN makes a run fail."""
    instances = instances or [(name, 3) for name in SETS]
    return [
        {
            "cell": "c" + hashlib.sha256(f"{algorithm} {dataset} {k}".encode()).hexdigest()[:11],
            "algorithm": algorithm,
            "dataset": dataset,
            "metric": "sqeuclidean",
            **settings,
            "repeat": str(repeat),
            "status": "error" if np.isnan(objective) else "ok",
            "k": k,
            "k_asked": str(k),
            "objective": objective,
            "seconds": 0.01,
            **dict(figures),
        }
        for (dataset, k), repeats in zip(instances, objectives, strict=True)
        for repeat, objective in enumerate(repeats)
    ]


def folder(rows, cpu="Abacus", checksums=None):
    names = (row["dataset"] for row in rows)
    checksums = checksums or {name: hashlib.sha256(name.encode()).hexdigest() for name in names}
    provenance = {
        "format_version": 3,
        "datasets": [{"name": name, "sha256": each} for name, each in checksums.items()],
        "environments": [{"cpu": cpu, "system": "any", "date": "", "versions": {}}],
    }
    with tempfile.TemporaryDirectory() as name:
        runs = pd.DataFrame(rows)
        runs.reindex(columns=order_columns(runs)).to_csv(Path(name, "runs.csv"), index=False)
        Path(name, "provenance.json").write_text(json.dumps(provenance))
        return find_experiments([Path(name)])[0]


def compare(*methods, **spec):
    folders = [each if isinstance(each, Experiment) else folder(each) for each in methods]
    return comparison_of(folders, replace(BY_OBJECTIVE, **spec))


def conclusion(comparison):
    return significance_table(comparison, comparison.spec).conclusion


def shown(comparison):
    table = score_table(comparison, comparison.spec)
    return {label: [str(each) for each in entries] for [label], entries in table.rows}


def draws(seed, repeats=10):
    return 100 + np.random.default_rng(seed).exponential(5, (len(SETS), repeats))


@pytest.mark.parametrize("statistic", ["mean", "median", "min", "max"])
@pytest.mark.parametrize("seed", range(3))
def test_failing_on_poor_runs_never_improves_a_standing(statistic, seed):
    plain = draws(seed)
    picky = np.where(plain > np.quantile(plain, 0.7), np.nan, plain)
    comparison = compare(runs_of("plain", plain), runs_of("picky", picky), statistic=statistic)
    assert (comparison.losses[:, 1] >= comparison.losses[:, 0]).all()
    assert comparison.mean_losses[1] >= comparison.mean_losses[0]
    assert "picky has the best" not in conclusion(comparison)


def test_nor_does_failing_on_a_hard_data_set_or_where_higher_is_better():
    rival, own = np.full((12, 1), 101.0), np.full((12, 1), 100.0)
    own[0] = np.nan
    assert shown(compare(runs_of("rival", rival), runs_of("own", own)))["mean"][:2] == [
        "*0.917",
        "-",
    ]
    failing = runs_of("own", [[1, np.nan]] * 12, figures={"ari": 0.9})
    steady = runs_of("rival", [[1, 1]] * 12, figures={"ari": 0.5})
    assert "rival has the best" in conclusion(compare(failing, steady, measure="ari"))


@pytest.mark.parametrize(
    ("limits", "figures", "counts"),
    [
        ({"time_limit": "0.1", "anytime": "true"}, {"seconds": 0.81}, False),
        ({"time_limit": "0.1", "anytime": "true"}, {"seconds": 0.104}, True),
        ({"budget": "0.05"}, {"seconds": 0.1, "history": json.dumps([[0.1, 100]])}, False),
        ({"budget": "0.05"}, {"seconds": 0.1, "history": json.dumps([[0.04, 100]])}, True),
    ],
)
def test_a_late_run_that_was_stored_as_ok_does_not_count(limits, figures, counts):
    tardy = runs_of("tardy", [[100]] * 12, figures=figures, **limits)
    comparison = compare(tardy, runs_of("prompt", [[101]] * 12, **limits))
    assert f"{'tardy' if counts else 'prompt'} has the best" in conclusion(comparison)
    assert shown(comparison)["longest run (s)"][:2] == [str(figures["seconds"]), "0.01"]


@pytest.mark.parametrize(
    ("ours", "theirs", "unequal"),
    [
        ({"budget": "0.5"}, {"budget": "0.01"}, "b had a budget of 0.01 s and 10 repeats"),
        ({"budget": "0.5"}, {}, "b had no time limit"),
        ({"time_limit": "9"}, {"time_limit": "0.01"}, "different budgets or time limits"),
        ({"time_limit": "9"}, {"time_limit": "5"}, ""),  # neither came near it
        ({"budget": "0.5"}, {"budget": "0.5"}, ""),
    ],
)
def test_unequal_time_is_stated_and_allows_no_conclusion(ours, theirs, unequal):
    comparison = compare(runs_of("a", draws(0), **ours), runs_of("b", draws(0) + 1, **theirs))
    table = significance_table(comparison, comparison.spec)
    assert unequal in table.conclusion
    assert ("significantly" in table.conclusion) == bool(table.rows) == (not unequal)


@pytest.mark.parametrize("statistic", ["min", "mean"])
def test_and_so_do_unequal_repeats_unless_the_seed_does_not_matter(statistic):
    many = runs_of("many", draws(0, 40))
    text = conclusion(compare(many, runs_of("few", draws(0, 2)), statistic=statistic))
    assert text.startswith("No conclusion: the methods ran with different numbers of repeats.")
    assert "few had no time limit and 2 repeats" in text
    assert "Over 12" in conclusion(compare(many, runs_of("pnn", draws(0, 1)), statistic=statistic))


def test_and_different_machines_where_time_counts():
    def on_two_machines(measure="objective", **limits):
        a, b = runs_of("a", draws(0), **limits), runs_of("b", draws(1), **limits)
        return conclusion(compare(a, folder(b, "Slide rule"), measure=measure))

    assert "different machines" in on_two_machines(budget="1")
    assert "different machines" in on_two_machines("seconds")
    assert "Over 12" in on_two_machines()


@pytest.mark.parametrize("suite", ["offline", "inca", "varied"])
def test_correlated_instances_seldom_make_equal_methods_differ(suite):
    """A correlation of 0.8 within a data set. Tested instance by instance, far more do."""
    instances = [(name, k) for name, ks, _ in SUITES[suite].members for k in ks]
    ones = np.ones((len(instances), 1))
    layout = compare(*(runs_of(name, ones, instances) for name in "ab"))
    sets = np.unique([each.dataset for each in layout.instances], return_inverse=True)[1]
    rng = np.random.default_rng(0)
    shared = rng.normal(size=(4000, sets.max() + 1, 2))[:, sets]
    trials = 0.8**0.5 * shared + 0.2**0.5 * rng.normal(size=shared.shape)
    rankings = (Ranking(layout.by_data_set(losses)) for losses in trials)
    assert np.mean([each.is_significant(each.pairs[0]) for each in rankings]) <= 0.06
    by_instance = stats.wilcoxon(trials[..., 0], trials[..., 1], axis=1, method="approx").pvalue
    assert np.mean(by_instance < 0.05) > 0.1 or len(instances) == sets.max() + 1


def test_views_and_copies_of_a_data_set_count_once():
    instances = [("iris", 3), ("copy", 3), ("other", 3)]
    rows = runs_of("a", [[1]] * 3, instances) + runs_of("a", [[1]], [("iris", 4)], scale="standard")
    made = folder(rows, checksums={"iris": "1" * 64, "copy": "1" * 64, "other": "2" * 64})
    assert sorted(map(len, compare(made).data_sets)) == [1, 2]


def test_noise_is_a_tie_and_a_tie_looks_equal():
    objectives = {"a": 100, "b": 100.0004, "c": 100.0006, "d": 100.002}
    table = shown(compare(*(runs_of(n, [[v]] * 12) for n, v in objectives.items())))
    assert table["set0, k=3"][:4] == ["*0", "*0", "*0", "0.002"]
    assert table["wins/ties/losses"][:4] == ["", "0/12/0", "0/12/0", "0/0/12"]


def test_where_the_best_is_zero_the_rest_keep_their_order():
    objectives = {"perfect": 0, "near": 0.14, "far": 9.1, "crashed": np.nan}
    comparison = compare(*(runs_of(n, [[v]] * 12) for n, v in objectives.items()))
    assert comparison.ranking.mean_ranks.tolist() == [1, 2, 3, 4]
    assert shown(comparison)["set0, k=3"][:3] == ["*0", "1.538", "100.000"]


def test_the_lead_and_its_interval_equal_a_published_example():
    """Hollander and Wolfe's depression scores, for which R's wilcox.test gives these figures."""
    before = [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30]
    after = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29]
    ranking = Ranking(np.column_stack([before, after]))
    assert ranking.pairs[0].p == pytest.approx(0.03906, abs=1e-5)
    assert ranking.lead(ranking.pairs[0]) == pytest.approx((0.46, 0.01, 0.786))


def test_holm_equals_a_case_worked_by_hand():
    assert holm([0.04, 0.005, 0.03, 0.5]) == pytest.approx([0.09, 0.02, 0.09, 0.5])


def test_methods_that_do_not_differ_are_joined_and_seldom_called_different():
    rng = np.random.default_rng(0)
    ranking = Ranking(rng.normal(size=(40, 5)) + np.array([9, 0, 0.01, 9.01, 20]))
    assert ranking.alike() == [(0, 1), (2, 3)]
    assert Ranking(np.zeros((9, 3))).alike() == [(0, 2)]
    alarms = [Ranking(rng.normal(size=(15, 4))) for _ in range(100)]
    assert sum(any(map(each.is_significant, each.pairs)) for each in alarms) <= 7


def test_the_diagram_joins_exactly_the_pairs_that_do_not_differ():
    rng, dotted = np.random.default_rng(0), 0
    for _ in range(40):
        ranking = Ranking(rng.normal(size=(20, 4)) * [0.1, 0.1, 3, 1] + [0, 0.3, 1, 1])
        bars = (itertools.combinations(range(a, b + 1), 2) for a, b in ranking.alike())
        joined = {*itertools.chain(*bars), *ranking.unjoined()}
        for pair in ranking.pairs:
            places = tuple(sorted(map(ranking.order.index, pair[:2])))
            assert (places in joined) != ranking.is_significant(pair)
        dotted += len(ranking.unjoined())
    assert dotted
