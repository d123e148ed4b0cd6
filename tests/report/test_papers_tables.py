"""Tables and figures as papers print them, each against pandas."""

import io
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import edit_runs, write_config
from scipy import stats

from clusterbench import load_results
from clusterbench.render import canvas
from clusterbench.report.build import build_document
from clusterbench.report.runs.wording import format_number
from clusterbench.results.loading import find_experiments

ROOT = Path(__file__).parents[2]
KNOWN = pd.read_csv(ROOT / "datasets" / "best_known.csv").query(
    "metric == 'sqeuclidean' and scale != scale"
)
METHODS = [{"name": "2-step", "params": {"iterations": 2}}, {"name": "Ward", "algorithm": "pnn"}]


def section():
    return build_document(find_experiments([Path("results")])).sections[0]


def records(cli):
    return pd.read_csv(io.StringIO(cli("report", "results", "--format", "csv").stdout))


def with_errors(runs):
    lowest = runs.groupby(["dataset", "k"]).objective.transform("min")
    best = np.fmin(lowest, runs.merge(KNOWN, "left", ["dataset", "k"]).value)
    return runs.assign(best=best, error=100 * (runs.objective / best - 1))


def test_several_measures_stand_side_by_side_beside_the_best_known(cli):
    table = {"table": "T", "measure": ["seconds", "objective", "success"], "above": "best_known"}
    table |= {"rows": ["dataset", "k"], "columns": "name", "deviation": True}
    cli("run", write_config(runs=METHODS, k=[3, 41], repeats=5, report=[table]))
    [shown], runs = section().tables, with_errors(load_results("results"))
    assert shown.label_names == ["dataset", "k", "best known"]
    assert shown.column_names[:3] == [
        f"2-step: {each}" for each in ("time (s)", "error (%)", "success (% of runs)")
    ]
    for (_, k, best), entries in shown.rows:
        own = runs[runs.k == int(k)]
        assert float(best) == pytest.approx(own.best.iloc[0], 1e-5)
        for name, (time, error) in (("2-step", entries[:2]), ("Ward", entries[3:5])):
            mean, deviation = own[own.name == name].error.agg(["mean", "std"])
            assert error.text == f"{mean:.2f} ± {deviation:.2f}"
            seconds, spread = own[own.name == name].seconds.agg(["mean", "std"])
            last_place = 10 ** (np.floor(np.log10(spread)) - 1)  # the spread's second digit
            assert abs(float(time.text.split()[0]) - seconds) <= 0.501 * last_place


def test_a_swept_parameter_gives_columns(cli):
    table = {"table": "T", "measure": "mse", "rows": "k", "columns": "algorithm"}
    methods = {"algorithm": ["rls", "pnn"], "params": {"iterations": [10, 100]}}
    cli("run", write_config(k=[3, 9], report=[table], **methods))
    [shown] = section().tables
    assert shown.column_names == ["rls, iterations=10", "rls, iterations=100", "pnn"]
    assert [all(entry.text for entry in entries) for _, entries in shown.rows] == [True, True]


def test_a_name_changes_no_run_and_stays_text(cli):
    cli("run", write_config())
    said = cli("run", write_config(runs=[{"name": "<b>=1_x"}])).stdout
    assert "0 runs in" in said and set(load_results("results").name) == {"<b>=1_x"}
    assert "&lt;b&gt;=1_x" in cli("report", "results", "--format", "html").stdout
    assert "=1\\_x" in cli("compare", "results", "--format", "latex").stdout
    twice = write_config(runs=[{"name": "A"}, {"name": "B"}])
    assert "A and B are the same method" in cli("run", twice, code=2).stderr


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"table": "T", "measure": "mse", "above": "best_known"}, "is for the objective"),
        ({"figure": "F", "measure": ["mse", "k"]}, "only a table of the kind grid"),
        ({"table": "T", "measure": "k", "deviation": True, "mean_over": "k"}, "with `mean_over`"),
    ],
)
def test_what_cannot_be_shown_is_refused(cli, item, message):
    assert message in cli("run", write_config(report=[item]), "--dry-run", code=2).stderr


@pytest.fixture
def drawn(monkeypatch):
    monkeypatch.setattr(canvas, "picture", lambda paint, narrow, *_: canvas.painted(paint, narrow))
    return lambda: section().figures[0].picture(False, "png")


@pytest.mark.parametrize(("x", "places"), [("dimensions", [2, 4, 9]), ("rows", [129, 150, 683])])
def test_the_size_of_the_data_may_lie_along_x(cli, drawn, x, places):
    figure = {"figure": "F", "measure": "iterations_done", "x": x}
    sets = ["iris", "breast_cancer", "outliers"]
    cli("run", write_config(algorithm=["kmeans", "lbgu"], dataset=sets, report=[figure]))
    means = load_results("results").groupby(["algorithm", "dataset"]).iterations_done.mean()
    lines = drawn().axes[0].lines
    assert [line.get_label() for line in lines] == ["kmeans", "lbgu"]
    for line in lines:
        assert list(line.get_xdata()) == places
        expected = means[line.get_label()][["outliers", "iris", "breast_cancer"]]
        assert line.get_ydata() == pytest.approx(expected.to_numpy())


def test_a_box_has_the_quartiles_and_counts_its_failures(cli, drawn):
    cli("run", write_config(runs=METHODS, k=9, repeats=9, report=[{"figure": "F", "kind": "box"}]))
    edit_runs("small", lambda runs: runs.assign(status=["error"] + ["ok"] * 17))
    [axes] = drawn().axes
    errors = with_errors(load_results("results")).query("name == '2-step' and status == 'ok'").error
    heights = np.unique(np.concatenate([line.get_ydata() for line in axes.lines[:7]]))
    assert heights == pytest.approx(np.unique(errors.quantile([0, 0.25, 0.5, 0.75, 1])))
    assert [each.get_text() for each in axes.get_xticklabels()] == ["2-step (1 failed)", "Ward"]


def test_runs_from_before_a_set_had_a_truth_are_not_counted_as_misses(cli):
    cli("run", write_config(algorithm="auto", repeats=4))
    edit_runs("small", lambda runs: runs.assign(centroid_index=["", "", "0", "0"]))
    assert records(cli).query("measure == 'success'").value.tolist() == [100]


def test_the_study_of_starts_needs_no_code(cli):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    text = Path("kmeans_starts.yaml").read_text("utf-8")
    assert len(text.splitlines()) < 25
    Path("kmeans_starts.yaml").write_text(text.replace("suite: sipu", "dataset: [unequal, nested]"))
    cli("run", "kmeans_starts.yaml", "--repeats", 3)
    runs, found = load_results("results"), records(cli).query("measure == 'misplaced'")
    shares = (100 * runs.centroid_index / runs.k).groupby(runs.name).mean()
    assert dict(zip(found.name, found.value, strict=True)) == pytest.approx(shares.to_dict())
    assert found.published.tolist() == [15, 6, 1]


def test_each_table_of_the_tutorial_is_what_pandas_gives(cli):
    page = (ROOT / "docs" / "start" / "compare-a-method.md").read_text("utf-8")
    for text, name in re.findall(
        r"^```\w+\n(# (\w+\.\w+)\n.*?)^```", page, re.DOTALL | re.MULTILINE
    ):
        Path(name).write_text(text)
    cli("run", "ablation.yaml")
    runs, found = with_errors(load_results("results")), records(cli)
    groups = runs.groupby(["dataset", "name"])
    for measure, column in (("objective", "error"), ("seconds",) * 2, ("centroid_index",) * 2):
        shown = found[found.measure == measure].set_index(["dataset", "name"]).sort_index()
        assert shown.value.to_numpy() == pytest.approx(groups[column].mean().to_numpy())
    assert shown.deviation.to_numpy() == pytest.approx(groups.centroid_index.std().to_numpy())
    tests = found[found.measure == "paired p"]
    assert len(tests) == 3 * runs.dataset.nunique()
    for each in tests.itertuples():
        own = runs[runs.dataset == each.dataset].pivot(index="seed", columns="name", values="error")
        leads = (
            (own[each.against] - own[each.method]).where(lambda gaps: gaps.abs() >= 0.001).dropna()
        )
        expected = stats.wilcoxon(leads, method="exact").pvalue if len(leads) else 1
        assert each.value == pytest.approx(expected, 0.1)


def test_few_digits_bring_no_exponent_below_a_million():
    shown = [format_number(value, 2) for value in (7.5, 123, -20_400, 999_999, 2e-7)]
    assert shown == ["7.5", "120", "-20000", "1e6", "2e-7"]


def test_locating_every_cluster_has_a_table_only_where_it_differs_from_success(cli):
    cli("run", write_config(algorithm="dls", dataset="separated", k="25..26", repeats=3))
    text = cli("report", "results").stdout
    assert "Every cluster located" not in text and "locating every cluster are the same" in text
    assert "Every cluster located" in cli("report", "results", "--format", "csv").stdout
    edit_runs("small", lambda runs: runs.assign(centroid_index=["0", "0", "1"]))
    text = cli("report", "results").stdout
    assert "Every cluster located" in text and "are the same" not in text
