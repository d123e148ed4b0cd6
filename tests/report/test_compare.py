import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from experiments import edit_runs, records, rows, write_config
from scipy import stats
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from clusterbench import InputError, load_dataset, load_results
from clusterbench.algorithms.scoring import adjusted_rand_index, normalised_mutual_information
from clusterbench.data.catalog import CATALOG, P_MEDIANS
from clusterbench.data.suites import SUITES
from clusterbench.report.runs.stored_centers import StoredCenters, check_stored_centers
from clusterbench.results import best_known
from clusterbench.results.loading import find_experiments
from scripts.best_known import kept_records

ROOT = Path(__file__).parents[2]
KS = list(range(3, 11))
SETS = [member[0] for member in SUITES["varied"].members[:8]]


def compared(cli, *arguments):
    text = cli("compare", *arguments or ["results"], "--format", "csv").stdout
    return list(csv.DictReader(io.StringIO(text)))


def values(found, measure):
    return {r["method"]: r["value"] and float(r["value"]) for r in found if r["measure"] == measure}


def said(cli, *arguments):
    return " ".join(cli("compare", *arguments or ["results"]).stdout.split())


@pytest.fixture
def two_folders(cli):
    configs = (("a", ["auto", "pnn"]), ("b", "random"))
    cli("run", *(write_config(name, algorithm=algorithm, k=KS) for name, algorithm in configs))


def test_two_folders_give_the_figures_that_pandas_and_scipy_do(cli):
    on = {"dataset": SETS, "k": [5, 9], "sample": 100}
    configs = (("a", ["auto", "kmeans"]), ("b", "random"))
    cli("run", *(write_config(name, algorithm=algorithm, **on) for name, algorithm in configs))
    runs = load_results("results")
    means = runs.pivot_table("objective", ["dataset", "k"], "algorithm")
    excess = 100 * (means.div(runs.groupby(["dataset", "k"])["objective"].min(), axis=0) - 1)
    by_set = excess.groupby("dataset").mean()
    found = compared(cli, "results/a", "results/b")
    assert values(found, "mean") == pytest.approx(by_set.mean().to_dict(), abs=1e-5)
    assert values(found, "mean rank") == by_set.rank(axis=1).mean().to_dict()
    assert values(found, "Friedman p")[""] == pytest.approx(
        stats.friedmanchisquare(*by_set.T.values).pvalue
    )
    pairs = {(r["method"], r["against"]): r for r in found if r["measure"] == "Wilcoxon p"}
    for (first, second), record in pairs.items():
        assert float(record["value"]) == pytest.approx(
            stats.wilcoxon(by_set[first], by_set[second]).pvalue
        )
    assert len(pairs) == 3
    opening = "auto has the best mean rank, and is significantly better than kmeans and random."
    assert opening in said(cli)[:200]
    assert "own, against kmeans" in said(cli, "results", "--reference", "kmeans")
    assert "Did you mean 'auto'" in cli("compare", "results", "--reference", "aut", code=2).stderr


def test_several_k_on_one_data_set_count_once_and_a_tally_is_its_columns_own(cli, two_folders):
    assert "Too few data sets to tell: all methods ran 1" in said(cli)
    found = compared(cli, "results", "--reference", "pnn")
    tallies = {r["method"]: r["verdict"] for r in found if r["measure"] == "wins/ties/losses"}
    assert tallies == {"auto": "8/0/0", "random": "0/0/8"}
    assert max(float(r["value"]) for r in found if r["measure"] == "left to gain (%)") < 1e-4


@pytest.mark.parametrize("columns", [60, 80, 140])
def test_text_follows_the_terminal(cli, two_folders, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    assert max(map(len, cli("compare", "results").stdout.splitlines())) <= columns


def test_the_best_is_bold_in_every_format_and_each_figure_is_drawn(cli, two_folders):
    for form, bold in {"text": "*1.00", "markdown": "**1.00**", "html": "<b>1.00</b>"}.items():
        assert bold in cli("compare", "results", "--format", form).stdout
    cli("compare", "results", "--bare", "-o", "paper/floats.tex")
    floats = Path("paper/floats.tex").read_text("utf-8")
    for part in (r"\textbf{1.00}", r"\label{tab:comparison}", r"\label{fig:performance-profile}"):
        assert part in floats
    assert "document" not in floats
    assert (
        len(list(Path("paper/floats-figures").glob("*.pdf")))
        == floats.count("includegraphics")
        == 3
    )
    cli("compare", "results", "--bare", "--format", "html", code=2)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_bare_floats_compile(cli, two_folders):
    cli("compare", "results", "--bare", "-o", "floats.tex")
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}"
    Path("main.tex").write_text(preamble + r"\begin{document}\input{floats}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "main"], check=True, capture_output=True)
    assert "tab:significance" in Path("main.aux").read_text("utf-8")


def test_what_is_left_out_is_said(cli, two_folders):
    cli("run", write_config("c", runs=[{"k": KS[:-1]}, {"algorithm": "auto", "k": "2..9"}]))

    def spoil(runs):
        runs.loc[runs["k"] == "3", "status"] = "timeout"
        runs.loc[(runs["k"] == "4") & (runs["repeat"] == "0"), "status"] = "error"
        return runs

    edit_runs("a", lambda runs: runs.where(runs["algorithm"] == "pnn", spoil(runs.copy())))
    shutil.copytree("results/b", "results/copy")
    text = said(cli)
    for statement in (
        "1 of 8 instances were not run by all methods (kmeans)",
        "Runs that failed, and count as the worst: 1 of auto.",
        "Runs that timed out, and count as the worst: 3 of auto.",
        "3 of 3 timed out",
        "ranks last on that data set",
        "1 cell(s) of auto, which choose k",
        "8 cell(s) of random, since another folder or block has the very same runs",
        "Too few data sets to tell: all methods ran 1, ",
        "among 4 methods needs at least 8",
    ):
        assert statement in text
    found = compared(cli)
    assert values(found, "mean rank")["auto"] == 4
    assert any("not run by all" in r["verdict"] for r in found)


def test_only_the_same_data_is_joined_and_only_the_same_method(cli):
    for name, top in (("a", 5), ("b", 6)):
        Path(name).mkdir()
        np.savetxt(f"{name}/data.csv", np.arange(20.0).reshape(10, 2) % top)
        cli("run", write_config(f"{name}/{name}", dataset="data.csv", algorithm=["pnn", "auto"]))
    assert "one name but different values" in said(cli)
    assert len([r for r in compared(cli) if r["measure"] == "best known"]) == 2

    runs = [{"params": {"iterations": [1, 1000]}}, {"time_limit": 9}]
    cli("run", write_config("c", runs=runs), write_config("d", seed=1))
    assert set(values(compared(cli, "results/c", "results/d"), "mean")) == {
        "kmeans, iterations=1",
        "kmeans, iterations=1000",
        "kmeans, iterations=1000, time_limit=9",
    }


def test_times_from_different_machines_draw_a_warning(cli, two_folders):
    assert "different machines" not in said(cli)
    path = Path("results/b/provenance.json")
    provenance = json.loads(path.read_text("utf-8"))
    provenance["environments"][0]["cpu"] = "Abacus"
    path.write_text(json.dumps(provenance))
    assert "different machines" in said(cli)
    assert "Abacus" in cli("compare", "results", "-o", "out.html").stderr


def test_another_measure_and_statistic(cli, two_folders):
    medians = load_results("results").pivot_table("ari", "k", "algorithm", "median")
    found = compared(cli, "results", "--measure", "ari", "--statistic", "median")
    assert values(found, "mean rank") == (-medians).mean().rank().to_dict()
    for measure in ("ari", "seconds", "success", "nodes"):
        cli("compare", "results", "--measure", measure, "-o", "out.md")
    assert "whose runs have no nodes" in Path("out.md").read_text("utf-8")
    assert "Did you mean 'ari'" in cli("compare", "results", "--measure", "arj", code=2).stderr


def test_a_config_asks_for_them_and_an_edit_shows_without_a_run(cli):
    algorithms = {"algorithm": ["auto", "random"], "k": KS}
    cli("run", write_config(**algorithms))
    assert {"success", "mean rank", "best mse"} <= {r["measure"] for r in records(cli)}
    stored = Path("results/small/runs.csv").read_bytes()
    report = [
        {"table": "Mine", "kind": "significance", "where": {"k": KS[:6]}},
        {"table": "Middle", "measure": "mse", "statistic": "median", "where": {"k": 3}},
        {"figure": "Ranks", "kind": "critical-difference"},
        {"figure": "Course", "measure": "objective", "x": "seconds", "series": "algorithm"},
    ]
    write_config(**algorithms, report=report)
    found = records(cli)
    assert [r["table"] for r in found if r["measure"] == "conclusion"] == ["Mine"]
    middle = np.median(
        [float(r["mse"]) for r in rows() if (r["algorithm"], r["k"]) == ("random", "3")]
    )
    assert float(found[-1]["value"]) == middle
    assert cli("report", "results", "--format", "html").stdout.count("<img") == 2
    assert Path("results/small/runs.csv").read_bytes() == stored

    write_config(**algorithms, report={"table": "T", "rows": "algoritm"})
    assert "small.yaml, line" in cli("report", "results", code=2).stderr
    write_config(**algorithms, repeats=4, report=report)
    assert "Run it to see the new one" in cli("report", "results").stderr


def test_a_run_below_the_best_known_is_a_record_unless_it_is_below_the_lower_bound(
    cli, monkeypatch
):
    key = best_known.Key("iris", "", "sqeuclidean", "3")
    config = write_config(algorithm="auto")
    for lower_bound, is_record in ((70, True), (79, False)):
        monkeypatch.setitem(
            best_known._table(), key, best_known.BestKnown(80, 0.1, "us", lower_bound)
        )
        assert ("New record: auto" in cli("run", config, "--force").stdout) == is_record
        assert ("the best known was 80" in said(cli)) == is_record
        assert ("below the lower bound" in said(cli)) != is_record
        cli("report", "results", "--check", code=int(not is_record))
    monkeypatch.setitem(best_known._table(), key, best_known.BestKnown(78.9, 0.1, "a paper", 0))
    assert "record" not in cli("run", config, "--force").stdout + said(cli)


def test_the_best_known_values_are_the_committed_runs_and_cover_every_suite():
    script = subprocess.check_output([sys.executable, ROOT / "scripts" / "best_known.py"])
    assert script.decode().splitlines() == best_known.FILE.read_text("utf-8").splitlines()
    table = best_known._table()
    for dataset, ks, scale in (member for suite in SUITES.values() for member in suite.members):
        for metric in () if dataset in P_MEDIANS else ("sqeuclidean", "l1", "linf"):
            assert all((dataset, scale.replace("none", ""), metric, str(k)) in table for k in ks)
    assert set(CATALOG) - {key.dataset for key in table} == {
        "pyramidal",
        "non_pyramidal",
        "theorem2",
        *P_MEDIANS,
    }


def test_the_best_known_values_follow_from_their_centres(data_dir, monkeypatch):
    monkeypatch.setenv("CLUSTERBENCH_DATA", str(data_dir))
    for experiment in find_experiments(
        [ROOT / "results/best_known", ROOT / "results/paper/bounds_inca"]
    ):
        for cell in list(experiment.settings)[::7]:
            assert check_stored_centers(experiment, cell) is StoredCenters.CHECKED


def test_the_kept_records_follow_from_their_centres(real):
    names = {"l1": "cityblock", "linf": "chebyshev"}
    for key, row in kept_records():
        points = real(key.dataset).scaled(key.scale or "none").points
        distances = cdist(points, json.loads(row["centers"]), names.get(key.metric, key.metric))
        assert distances.shape[1] == int(key.k)
        assert distances.min(axis=1).sum() == pytest.approx(float(row["objective"]), rel=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_the_agreements_equal_scikit_learns(seed):
    rng = np.random.default_rng(seed)
    size = [1, 2, 50, 200_000][seed % 4]
    labels, classes = (rng.integers(rng.choice([1, 3, size]), size=size) for _ in range(2))
    for other in (classes, labels, np.arange(size)):
        assert adjusted_rand_index(labels, other) == pytest.approx(
            adjusted_rand_score(labels, other), abs=1e-12
        )
        assert normalised_mutual_information(labels, other) == pytest.approx(
            normalized_mutual_info_score(labels, other), abs=1e-9
        )


def test_runs_and_data_load_in_python(cli):
    cli("run", write_config("a", keep="labels"), write_config("b", dataset="uniform", repeats=1))
    runs, iris = load_results("results/a", Path("results/b")), load_dataset("iris")
    assert runs["results"].tolist() == ["a", "a", "a", "b"]
    assert (runs["k"].dtype, runs["iterations"].dtype, iris.points.shape) == (int, int, (150, 4))
    assert runs["ari"][0] == pytest.approx(
        adjusted_rand_score(iris.classes, runs["labels"][0]), abs=1e-6
    )
    assert runs[["ari", "labels"]].iloc[3].isna().all()
    with pytest.raises(InputError, match="Did you mean 'iris'"):
        load_dataset("irs")
    with pytest.raises(InputError, match=r"there is no runs\.csv"):
        load_results("nowhere")
