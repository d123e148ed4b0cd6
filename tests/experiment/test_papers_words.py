"""A config in a paper's own words, with as few keys as can be."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from experiments import records, rows, write_config
from sklearn.datasets import load_iris

from clusterbench import load_dataset, load_results
from clusterbench.data.derived_classes import equal_clusters
from clusterbench.data.sources import Locator
from clusterbench.experiment.config import load_config
from clusterbench.experiment.identity import run_seed
from clusterbench.experiment.plan import DataPolicy, make_plan

pytestmark = pytest.mark.usefixtures("cli")


def cells(data_dir=None, **config):
    Path("c.yaml").write_text(yaml.safe_dump(config))
    policy = DataPolicy(Locator.from_environment(data_dir), stand_ins=True)
    return make_plan(load_config(Path("c.yaml")), policy).cells


def column(name, planned):
    return [each.settings.get(name) for each in planned.values()]


@pytest.mark.parametrize(
    ("written", "ours"),
    [
        (
            {"algorithm": "DLS", "criterion": "F-test", "dataset": "A1"},
            {"algorithm": "dls", "criterion": "f-test", "dataset": "a1", "k": "2..75"},
        ),
        (
            {"algorithm": ["RLS", "GLA", "LBG-U"], "criterion": "MSE", "dataset": "Iris Plant"},
            {"algorithm": ["rls", "kmeans", "lbgu"], "dataset": "iris", "k": 3},
        ),
        (
            {"algorithm": "INCA", "metric": ["L1", "L∞"], "dataset": "Breast Cancer", "k": 5},
            {"algorithm": "inca", "metric": ["l1", "linf"], "dataset": "breast_cancer", "k": 5},
        ),
        (
            {"algorithm": "X-means", "criterion": "L1", "dataset": "IRIS", "scale": "MinMax"},
            {"algorithm": "xmeans", "metric": "l1", "dataset": "iris", "scale": "minmax", "k": 3},
        ),
        (
            {"algorithm": "PNN", "criterion": "DBI", "dataset": "S1", "sample": 99},
            {"algorithm": "pnn", "criterion": "dbi", "dataset": "s1", "sample": 99, "k": "2..75"},
        ),
    ],
)
def test_a_papers_words_give_the_cells_and_seeds_of_ours(written, ours):
    seeds = [
        {key: run_seed(each.identity, 0) for key, each in cells(**config).items()}
        for config in (written, ours)
    ]
    assert seeds[0] == seeds[1]


def test_a_set_with_no_true_k_has_its_papers(data_dir):
    names = ["Bavaria postal 1", "TSPLIB1060", "D15112"]
    planned = cells(data_dir, algorithm="INCA", dataset=names)
    assert column("dataset", planned) == ["bavaria1"] * 9 + ["u1060"] * 9 + ["d15112"] * 7
    assert column("k_asked", planned)[-7:] == ["2", "3", "5", "10", "15", "20", "25"]


def test_it_says_which_k_it_took_and_refuses_to_guess(cli):
    pd.DataFrame({"x": range(400), "y": 1.5, "c": np.arange(400) % 80}).to_csv(
        "own.csv", index=False
    )
    own = "dataset: own.csv, label_column: c, columns: x"
    for text, said in (
        ("{algorithm: GLA, dataset: iris}", "so it has its true k: 3."),
        ("{algorithm: GLA, dataset: iris, criterion: DBI}", "the criterion searches 2..75."),
        (f"{{algorithm: GLA, {own}}}", "its true k: 80."),
        (f"{{algorithm: GLA, {own}, criterion: dbi}}", "searches 2..120."),
        ("{algorithm: GLA, dataset: iris, criterion: evidence}", "chosen by evidence"),
        ("{algorithm: 'sklearn.cluster:DBSCAN', dataset: iris}", "so it is its own."),
    ):
        Path("c.yaml").write_text(text)
        assert said in cli("run", "c.yaml", "--dry-run").stderr
    Path("c.yaml").write_text("{algorithm: GLA, dataset: spiral}")
    assert "spiral has no true or published k" in cli("run", "c.yaml", "--dry-run", code=2).stderr


def test_a_file_goes_before_another_spelling_of_the_catalog():
    Path("Iris").write_text("1\n2\n3\n")
    [planned] = cells(algorithm="pnn", dataset="Iris", k=2).values()
    assert (planned.dataset.name, len(planned.dataset.points)) == ("Iris", 3)


def test_the_command_and_a_report_take_those_words_too(cli):
    np.savetxt("x.txt", load_iris().data)
    ways = "--algorithm GLA --metric L1", "--algorithm kmeans --criterion l1"
    first, second = (cli("cluster", "x.txt", "-k", 3, *way.split()).stdout for way in ways)
    assert first == second and "(l1)" in first
    assert cli("fetch", "Iris Plant").stdout.startswith("iris: 150 x 4")
    table = {"table": "T", "measure": "MSE", "where": {"algorithm": "GLA", "dataset": "Iris"}}
    cli("run", write_config(algorithm=["GLA", "PNN"], report=[table]))
    assert [each["runs"] for each in records(cli)] == ["3"]
    assert "against kmeans" in cli("compare", "results", "--reference", "GLA").stdout


@pytest.mark.parametrize(
    ("algorithms", "params", "expected"),
    [
        (["kmeans", "xmeans"], {"start": ["one", "k"]}, ["random", "one", "k"]),
        (["kmeans", "partition-bb"], {"start": "none"}, ["random", "none"]),
        (["kmeans", "xmeans"], {"start": ["Maxmin", "k"]}, ["maxmin", "k"]),
        (["kmeans", "xmeans"], {"start": "maxmin"}, ["maxmin", "one"]),
        (["kmeans", "own:f"], {"start": "maxmin"}, ["random", "maxmin"]),
    ],
)
def test_a_start_that_was_anothers_stays_anothers(algorithms, params, expected):
    Path("own.py").write_text("def f(points, k, start=0): ...")
    shared = {"dataset": "iris", "k": 3, "params": params}
    assert column("start", cells(algorithm=algorithms, **shared)) == expected
    assert column("start", cells(runs=[{"algorithm": a} for a in algorithms], **shared)) == expected


def test_shared_seeds_pair_the_methods_but_not_the_data_sets(cli):
    both = {"algorithm": ["kmeans", "rls"], "dataset": ["iris", "outliers"]}
    cli("run", write_config("own", **both), write_config("shared", shared_seeds=True, **both))
    own, shared = (load_results(f"results/{name}") for name in ("own", "shared"))
    assert (own.seed.nunique(), shared.seed.nunique(), shared.cell.nunique()) == (12, 6, 4)
    assert (shared.groupby(["dataset", "repeat"]).seed.nunique() == 1).all()
    assert not set(own.cell) & set(shared.cell)


def test_editing_a_criterion_makes_its_runs_stale(cli):
    config = write_config(algorithm="pnn", k="2..5", criterion="judge:f", repeats=1)
    for text, k in (("labels.max()", "2"), ("-labels.max() - 0", "5")):
        Path("judge.py").write_text(f"def f(points, labels): return {text}")
        cli("run", config)
        assert [each["k"] for each in rows()] == [k]


IRIS = load_iris()
NAMES = IRIS.target_names[IRIS.target]
MEANS = pd.DataFrame(IRIS.data, columns=list("abcd")).groupby(IRIS.target).mean()
PA = "VQ PARTITIONING 2.0\n3\n150\n" + "-" * 37 + "\n"
TRUTHS = {
    "numbers": "\n".join(map(str, IRIS.target)),
    "words": "\n".join(NAMES),
    "words under a header": "\n".join(["species", *NAMES]),
    "numbers under a header": "\r\n".join(["class", *map(str, IRIS.target)]),
    "partitioning": PA + "\n".join(map(str, IRIS.target + 1)),
    "centroids": MEANS.to_csv(sep=" ", header=False, index=False),
    "centroids by name": MEANS[list("dcab")].to_csv(index=False),
}


def with_truth(text, **more):
    pd.DataFrame(IRIS.data, columns=list("abcd")).to_csv("data.csv", index=False)
    Path("truth.txt").write_text(text)
    config = {"algorithm": "pnn", "dataset": "data.csv", "truth": "truth.txt"} | more
    Path("small.yaml").write_text(yaml.safe_dump(config))
    return "small.yaml"


@pytest.mark.parametrize("scale", ["none", "zscore"])
@pytest.mark.parametrize("form", TRUTHS)
def test_the_truth_may_have_a_file_of_its_own(cli, form, scale):
    cli("run", with_truth(TRUTHS[form], scale=scale, keep=["labels", "centers"]))
    [run] = load_results("results").itertuples()
    classes, true = IRIS.target, MEANS.to_numpy()
    if "centroids" in form:
        classes = np.linalg.norm(IRIS.data[:, None] - true, axis=2).argmin(axis=1)
    assert (run.k, run.true_k) == (3, 3)
    assert run.purity == pytest.approx(
        pd.crosstab(run.labels, classes).max(axis=1).sum() / 150, 1e-5
    )
    true = (true - IRIS.data.mean(axis=0)) / IRIS.data.std(axis=0) if scale == "zscore" else true
    apart = np.linalg.norm(np.array(run.centers)[:, None] - true, axis=2)
    assert run.centroid_index == 3 - min(len(set(apart.argmin(axis=side))) for side in (0, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n".join(NAMES[1:]), "has 149 labels, but data.csv has 150 rows"),
        ("\n".join(["species", *NAMES[1:]]), "has 149 labels"),
        ("1\n2\n" * 80, "has 160 labels"),
        (PA + "1\n" * 149, "announces 150 labels, but 149 follow"),
        (PA + "1\n" * 149 + "4\n", "line 154: '4' is no label from 1 to 3"),
        (PA[:22], "its title must be followed"),
        ("1 2\n3 4\n5 6.5\n", "the centroids have not the 4 column(s)"),
        ("".join(f"{i + 7},{i % 3}\n" for i in range(150)), "150 rows of 2 cells"),
    ],
)
def test_a_truth_that_does_not_fit_is_refused(cli, text, message):
    assert message in cli("run", with_truth(text), "--dry-run", code=2).stderr


def test_the_labels_of_dropped_rows_are_dropped_too():
    config = with_truth(TRUTHS["numbers"], drop_missing=True)
    Path("data.csv").write_text(Path("data.csv").read_text("utf-8").replace("\n4.9,", "\n,"))
    [planned] = cells(**yaml.safe_load(Path(config).read_text("utf-8"))).values()
    assert planned.dataset.classes.tolist() == IRIS.target[IRIS.data[:, 0] != 4.9].tolist()


@pytest.mark.parametrize("dimensions", range(2, 16))
def test_a_d_set_has_nine_equal_classes_and_its_stray_point_has_none(data_dir, dimensions):
    dataset = load_dataset(f"D{dimensions}", data_dir)
    assert np.bincount(dataset.classes + 1).tolist() == [1] + [75 * dimensions] * 9
    assert not dataset.points[dataset.classes < 0, 1:].any()


def test_no_classes_are_derived_from_noise_or_from_clusters_that_touch():
    rng = np.random.default_rng(0)
    assert equal_clusters(rng.random((901, 2)), 9) is None
    for gap, is_plain in ((3, False), (30, True)):
        points = rng.normal(size=(900, 2)) + gap * np.repeat(np.c_[np.divmod(range(9), 3)], 100, 0)
        assert (equal_clusters(np.vstack([points, [-999, 0]]), 9) is not None) == is_plain
