"""Tables of configs that nobody has written, against `plain_tables`."""

import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import plain_tables as plain
import pytest
from experiments import edit_runs, records, write_config

from clusterbench.report.runs import cells, scoring
from clusterbench.results import experiment, loading
from clusterbench.results.measures import MEASURES

SEEDS = range(8)
SIDE = {"rows": ["dataset", "algorithm", "metric", "k"]}
TABLES = {
    **{
        name: ({"measure": name}, plain.grid, name)
        for name in ("success", "located", "matches_best")
    },
    **{name: ({"measure": name}, plain.grid, name) for name in ("mse", "ari", "gap", "k")},
    "lowest": ({"measure": "objective", "statistic": "min"}, plain.grid, "objective", "min"),
    "ratio": ({"measure": "objective", "relative": "ratio"}, plain.relative, "objective", "ratio"),
    "excess": ({"measure": "ari", "relative": "excess"}, plain.relative, "ari", "excess"),
    **{
        f"summary of {name}": ({"kind": "summary", "measure": name}, plain.summary, name)
        for name in ("mse", "ari", "lower_bound", "gap")
    },
    "bounds": ({"kind": "lower-bounds"}, plain.lower_bounds),
    "comparison": ({"kind": "comparison"}, plain.comparison),
}
MINE = """
import numpy as np
import clusterbench

def rows(points, k, seed):
    if seed % 4 == 0:
        raise RuntimeError("not today")
    return points[np.random.default_rng(seed).choice(len(points), k, replace=False)]

def slices(points, k, seed):
    return np.argsort(np.argsort(points[:, seed % 2])) * (k - (seed % 3 == 0)) // len(points)

def original(points, k, metric, of):
    params = {"solver": "dgm"} if of == "inca" else {}
    return clusterbench.cluster(points, k, of, metric=metric, **params)

def both(points, k, metric, of):
    return (result := original(points, k, metric, of)).centers, result.labels

def labels(points, k, metric, of):
    return original(points, k, metric, of).labels

def centers(points, k, metric, of):
    return original(points, k, metric, of).centers
"""


def drawn_config(seed):
    rng = np.random.default_rng(seed)

    def some(choices, most):
        return [choices[i] for i in rng.permutation(len(choices))[: 1 + rng.integers(most)]]

    own = [[], ["mine:rows"], ["mine:slices"], []][seed % 4]
    config = {
        "dataset": some(["iris", "groups.csv", "outliers", "breast_cancer"], 3),
        "algorithm": some(["kmeans", "random", "inca"], 3) + own,
        "metric": some(["sqeuclidean", "l1"], 2),
        "k": some([2, 3, 4, 7], 2),
        "repeats": 4,
        "seed": seed,
        "runs": [{}],
    }
    if seed % 2 or rng.random() < 0.3:
        config |= {"sample": 20, "resample": bool(seed % 3)}
        config["runs"] += [{"algorithm": "exact", "metric": "sqeuclidean"}]
    if seed % 3 < 2:
        chooser = {"algorithm": "dls", "metric": "sqeuclidean", "k": "2..6"}
        config["runs"] += [chooser | {"params": {"iterations": 3}}]
    report = [
        {"table": title} | fields | ({} if title == "comparison" else SIDE)
        for title, (fields, *_) in TABLES.items()
    ]
    return config | {"report": [*report, {"table": "tests", "kind": "significance"}]}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("made")


@pytest.fixture
def run(cli, made):
    """Puts a drawn config's folder in place. Each is run once."""
    Path("mine.py").write_text(MINE)
    points = np.random.default_rng(0).normal(size=(60, 2)) + 5 * (np.arange(60)[:, None] % 3)
    np.savetxt("groups.csv", points, delimiter=",")

    def run(seed):
        if not (made / str(seed)).exists():
            cli("run", write_config(**drawn_config(seed)), "--out", made / str(seed), code=None)
        shutil.rmtree("results", ignore_errors=True)
        shutil.copytree(made / str(seed), "results")

    return run


def shown(cli):
    """{table: {(measure, dataset, algorithm, metric, k): value}}, and the tests' p by pair."""
    tables = {title: {} for title in (*TABLES, "tests")}
    for each in records(cli):
        if each["measure"] == "Wilcoxon p":
            tables["tests"][tuple(sorted([each["method"], each["against"]]))] = float(each["value"])
        elif each["dataset"] and (algorithm := each["algorithm"] or each["method"]):
            key = (
                each["measure"],
                each["dataset"].split(" (")[0],
                algorithm,
                each["metric"],
                each["k"],
            )
            assert key not in tables[each["table"]]
            tables[each["table"]][key] = float(each["value"] or math.nan)
    return tables


def alike(values):
    return pytest.approx(values, rel=1e-7, abs=2e-6, nan_ok=True)


def check_tables(cli):
    runs, found = plain.read("results/small"), shown(cli)
    for title, (_, work_out, *arguments) in TABLES.items():
        assert found[title] == alike(work_out(runs, *arguments)), title
    excess = plain.comparison(runs)
    for pair, p in found["tests"].items():
        shared = {
            k: v for k, v in excess.items() if "exact" not in set(runs.algorithm) or k[3] != "l1"
        }
        assert p == pytest.approx(plain.wilcoxon_p(shared, *pair)), pair


def check_other_rows_and_names_change_nothing(cli):
    before = shown(cli)
    first = next(iter(before["success"]))[2]

    def changed(runs):
        runs = runs.sample(frac=1, random_state=0).assign(
            remarks=lambda r: ["seen", ""] * (len(r) // 2)
        )
        twin = runs.assign(dataset=runs.dataset + "2", cell=runs.cell.str[::-1].str[:11].radd("c"))
        for name in (
            "objective",
            "objective_by_labels",
            "objective_by_centers",
            "lower_bound",
            "ari",
        ):
            twin[name] = pd.to_numeric(twin[name]) / 2
        runs = pd.concat([runs, twin])
        return runs.assign(algorithm=runs.algorithm.replace(first, "mine:renamed"))

    edit_runs("small", changed)
    for title, values in shown(cli).items():
        if title != "tests":
            named = {
                (m, d, first if a == "mine:renamed" else a, *rest): v
                for (m, d, a, *rest), v in values.items()
            }
            assert {key: named[key] for key in before[title]} == alike(before[title]), title


@pytest.mark.parametrize("seed", SEEDS)
def test_each_cell_is_what_plain_pandas_gives_whatever_else_is_there(cli, run, seed):
    run(seed)
    check_tables(cli)
    check_other_rows_and_names_change_nothing(cli)


def test_the_table_of_work_is_what_plain_pandas_gives(cli, run):
    settings = {"algorithm": "rls", "dataset": ["outliers", "groups.csv"], "k": 7, "repeats": 12}
    report = {"table": "Work", "kind": "work", "include": "small"}
    runs = [{"algorithm": "rls", "params": {"iterations": [1, 5, 30, 200]}}]
    cli("run", write_config(**settings, runs=runs, report=report))
    runs = plain.read("results/small")
    runs["algorithm"] += runs.iterations.astype(str)
    found = {
        (r["dataset"], float(r["rival_trials"]), r["measure"]): float(r["value"])
        for r in records(cli)
    }
    assert len({rate for _, _, rate, _ in plain.work(runs)}) > 3
    for dataset, trials, rate, needed in plain.work(runs):
        ours = [found[dataset, trials, name] for name in ("rival success", "trials")]
        assert ours == pytest.approx([rate, needed])


def compared_with_copies(cli, of, metric, copies):
    """The widest gap between a method and its copies, in each table that ranks them."""
    report = [
        {"table": "comparison", "kind": "comparison"},
        {"table": "ratio", "measure": "objective", "relative": "ratio"} | SIDE,
        {"table": "matches_best", "measure": "matches_best"} | SIDE,
        {"table": "tests", "kind": "significance"},
    ]
    names, params = [of, *(f"mine:{each}" for each in copies)], {"of": of}
    params |= {"solver": "dgm"} if of == "inca" else {}
    sets = ["iris", "groups.csv", "outliers", "uniform", "separated", "unequal", "spiral", "nested"]
    settings = {"dataset": sets, "k": 6, "sample": 40, "repeats": 1, "metric": metric}
    cli("run", write_config(algorithm=names, params=params, report=report, **settings))
    found = shown(cli)
    assert not any(each["verdict"] == "yes" for each in records(cli))
    tables = ["comparison"] if len(copies) > 2 else ["comparison", "ratio", "matches_best"]
    return max(pd.Series(found[each]).groupby(level=1).agg(np.ptp).max() for each in tables)


@pytest.mark.parametrize("copies", [["both", "labels"], ["centers"], ["labels", "centers", "both"]])
@pytest.mark.parametrize(("of", "metric"), [("inca", "l1"), ("pnn", "sqeuclidean")])
def test_no_method_differs_from_a_copy_of_itself(cli, run, of, metric, copies):
    """INCA's centres are not quite its clusters' best, and PNN's points not all at the nearest."""
    assert compared_with_copies(cli, of, metric, copies) == pytest.approx(0, abs=1e-9)


def test_without_one_rule_a_copy_differs(cli, run, monkeypatch):
    monkeypatch.setattr(scoring, "_RULES", {})
    with pytest.raises(AssertionError):
        assert compared_with_copies(cli, "pnn", "sqeuclidean", ["centers"]) < 1e-9


def success_is_the_given_k(monkeypatch):
    tests = property(lambda self: dict.fromkeys(self.settings, "true_k"))
    monkeypatch.setattr(experiment.Experiment, "success_tests", tests)


def runs_meet_only_their_own_repeat(monkeypatch):
    def lowest(self, within=()):
        return self.runs.objective.groupby([self.problems.problem, self.runs.repeat]).transform(
            "min"
        )

    monkeypatch.setattr(experiment.Experiment, "lowest_objectives", lowest)


def the_best_known_is_forgotten(monkeypatch):
    monkeypatch.setattr(experiment, "best_known", lambda *_: None)


def data_sets_meet(monkeypatch):
    def instances(*given, plain=loading._instances):
        return {c: each._replace(dataset="", checksum="") for c, each in plain(*given).items()}

    monkeypatch.setattr(loading, "_instances", instances)


def errors_at_different_k_are_mixed(monkeypatch):
    monkeypatch.setattr(cells, "_counts", lambda each, spec: each.is_ok | True)


def the_lowest_is_always_the_best(monkeypatch):
    monkeypatch.setitem(MEASURES, "ari", MEASURES["ari"]._replace(higher_is_better=False))


def notes_are_a_setting(monkeypatch):
    def names(firsts, config, plain=loading._setting_names):
        return plain(firsts, config) | ({"remarks": "remarks"} if "remarks" in firsts else {})

    monkeypatch.setattr(loading, "_setting_names", names)


@pytest.mark.parametrize(
    "fault",
    [
        *(success_is_the_given_k, runs_meet_only_their_own_repeat, the_best_known_is_forgotten),
        *(data_sets_meet, errors_at_different_k_are_mixed, the_lowest_is_always_the_best),
        notes_are_a_setting,
    ],
)
def test_the_configs_catch_a_fault(cli, run, monkeypatch, fault):
    fault(monkeypatch)
    with pytest.raises((AssertionError, KeyError)):
        for seed in SEEDS:
            run(seed)
            check_tables(cli)
            check_other_rows_and_names_change_nothing(cli)
