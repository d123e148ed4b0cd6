"""A report of a new user's config says what it counts, and counts that."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import edit_runs, records, rows, write_config
from oracles import distances

from clusterbench import cluster, load_dataset, load_results
from clusterbench.render import canvas, plain
from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.build import build_document
from clusterbench.results.loading import find_experiments

IRIS = load_dataset("iris").points
FIRST_ROWS = "def first(points, k):\n    return points[:k]\n"


def said(cli, *arguments, command="report"):
    return " ".join(cli(command, "results", *arguments).stdout.split())


def values(cli, measure):
    return [float(each["value"] or "nan") for each in records(cli) if each["measure"] == measure]


def test_ten_poor_runs_are_neither_successful_nor_equal_to_the_best(cli, data_dir):
    settings = {"dataset": "a3", "k": 50, "repeats": 10}
    cli("run", write_config(**settings), "--data-dir", data_dir)
    assert values(cli, "success") == [0] and "have centroid index 0" in said(cli)
    write_config(**settings, report={"table": "T", "measure": "matches_best"})
    assert values(cli, "matches_best") == [0] and "is the best known value" in said(cli)


def test_the_best_is_that_of_all_repeats_unless_each_has_its_own_sample(cli):
    report = {"table": "T", "measure": "matches_best", "rows": "resample"}
    runs = [{"resample": False}, {"resample": True}]
    cli("run", write_config(algorithm="random", sample=50, repeats=10, runs=runs, report=report))
    assert values(cli, "matches_best") == [10, 100]
    assert "The best is the lowest of these runs; a lower objective may exist." in said(cli)


def test_a_run_that_can_only_equal_itself_is_no_success(cli):
    settings = {"dataset": "uniform", "sample": 12, "resample": True}
    cli("run", write_config(algorithm="random", **settings))
    assert np.isnan(values(cli, "success")).all() and "no ground truth, known value" in said(cli)
    cli("run", write_config(algorithm=["random", "exact"], **settings))
    assert values(cli, "success") == [0, 100] and "which is proven optimal" in said(cli)


def test_a_summary_has_the_runs_with_the_true_k_and_counts_them(cli):
    cli("run", write_config(algorithm="dls", k="2..9", repeats=20, params={"iterations": 2}))
    runs = load_results("results")
    right = runs.mse[runs.k == 3]
    assert runs.mse.min() < right.min() and 1 < len(right) < 20
    assert values(cli, "best mse") + values(cli, "mean mse") == pytest.approx(
        [right.min(), right.mean()]
    )
    assert f"{len(right)} of 20 runs at k=3" in said(cli)


def test_returned_centres_are_scored_as_returned(cli):
    Path("mine.py").write_text(
        f"{FIRST_ROWS}def both(points, k):\n"
        "    return points[[0, 9, 99]], [0] * 100 + [2] * 49 + [-1]\n"
    )
    cli("run", write_config(algorithm="mine:first", repeats=1))
    assert float(rows()[0]["mse"]) == pytest.approx(distances(IRIS, IRIS[:3]).min(axis=1).mean())
    result = cluster(IRIS, 3, "mine:both")
    assert (result.scored, result.centers.tolist()) == ("both", IRIS[[0, 99]].tolist())
    assert result.objective == pytest.approx(np.square(IRIS - IRIS[[0] * 100 + [99] * 50]).sum())


def as_format_3(runs):
    """When centres were scored by their labels."""
    runs["objective"] = runs.objective_by_labels.where(runs.scored == "centers", runs.objective)
    return runs.drop(columns=["scored", "objective_by_labels", "objective_by_centers"])


def test_an_older_folder_says_what_it_lacks_and_its_rows_are_not_pooled_with_new_ones(cli):
    Path("mine.py").write_text(FIRST_ROWS)
    settings = {"algorithm": ["mine:first", "random"], "repeats": 2}
    cli("run", write_config(**settings))
    edit_runs("small", as_format_3)
    text = said(cli, command="compare")
    assert "No conclusion: the methods ran with different kinds of answer" in text
    assert "older runs lack that figure" in text and "scored runs of mine:first by their" in text
    assert "6 runs in" in cli("run", write_config(**settings | {"repeats": 5})).stdout
    found = [r for r in records(cli) if r["measure"] == "mean mse" and r["algorithm"] != "random"]
    assert [(r["scored"], r["runs"]) for r in found] == [("labels", "2"), ("centers", "3")]
    assert load_results("results").cell.nunique() == 2
    cli("report", "results", "--check")
    cli("run", "small.yaml", "--force")
    assert "scored by its centres" in (text := said(cli)) and "earlier release" not in text


def test_a_claim_is_decided_by_one_rule_too(cli):
    Path("mine.py").write_text(
        "import clusterbench\ndef copy(points, k):\n"
        "    return clusterbench.cluster(points, k, 'pnn').centers\n"
    )
    claim = {"claim": "C", "test": "lower", "measure": "mse", "subject": {"algorithm": "mine:copy"}}
    cli("run", write_config(algorithm=["pnn", "mine:copy"], repeats=1, report=claim))
    assert float(rows()[1]["mse"]) < float(rows()[0]["mse"])
    assert records(cli)[0]["verdict"] == "does not hold" and "scored by its centres" in said(cli)


@pytest.mark.parametrize("folder", ["small", "format1"])
def test_columns_of_notes_change_no_report(cli, folder):
    cli("run", write_config(params={"iterations": [1, 9]}))
    shutil.copytree(Path(__file__).parent / "format1", "results/format1")
    before = said(cli)

    def noted(runs):
        notes = ['odd,\n"look"', *[""] * (len(runs) - 2), "slow"]
        added = pd.DataFrame({"a": notes, "b": "", "c": "", "d": runs.cell})
        return pd.concat([runs, added.set_axis(["notes", "", "", "seconds"], axis=1)], axis=1)

    edit_runs(folder, noted)
    assert said(cli) == before


def test_notes_outlast_new_runs(cli):
    cli("run", write_config())
    edit_runs(
        "small",
        lambda r: r.assign(notes=["two\nlines", "failed", ""], status=["ok", "error", "ok"]),
    )
    for flags in ([], ["--force"]):
        cli("run", write_config(repeats=4), *flags)
        assert [row["notes"] for row in rows()] == ["two\nlines", "failed", "", ""]
    assert load_results("results").notes[1] == "failed"
    assert [each["runs"] for each in records(cli) if each["measure"] == "success"] == ["4"]


def test_an_algorithm_that_was_edited_since_draws_a_warning(cli):
    Path("mine.py").write_text(FIRST_ROWS)
    cli("run", write_config(algorithm="mine:first"))
    assert "has changed" not in cli("report", "results", "--check").output
    Path("mine.py").write_text(FIRST_ROWS.replace(":k", "-k:"))
    for words in (("report", "results", "--check"), ("compare", "results", "-o", "out.md")):
        assert "Warning: the code of mine:first has changed" in cli(*words).stderr
    Path("mine.py").unlink()
    assert "has changed" not in cli("report", "results", "--check").output


@pytest.mark.parametrize(
    ("item", "idle"),
    [
        ({"table": "T", "kind": "summary", "published": "published/dls_table2.csv"}, "published"),
        ({"table": "T", "measure": "mse", "within": "k"}, "within"),
        ({"table": "T", "statistic": "min"}, "statistic"),
        ({"table": "T", "series": "k"}, "series"),
        ({"table": "T", "reason": "why"}, "reason"),
        ({"figure": "F", "kind": "profile", "panels": "k"}, "panels"),
        ({"claim": "C", "test": "constant", "against": {"k": 3}}, "against"),
    ],
)
def test_a_field_that_does_nothing_draws_a_warning(cli, item, idle):
    warning = f"`{idle}` does nothing in this {next(iter(item))}"
    assert warning in cli("run", write_config(report=item), "--dry-run").stderr
    del item[idle]
    assert "does nothing" not in cli("run", write_config(report=item), "--dry-run").stderr


def test_where_selects_a_setting_at_its_default(cli):
    report = {"table": "T", "measure": "mse", "rows": "scale", "where": {"scale": "none"}}
    cli("run", write_config(scale=["none", "zscore"], report=report))
    assert [each["scale"] for each in records(cli)] == ["none"]


def test_what_a_built_in_algorithm_loads_is_not_timed(cli, tmp_path, monkeypatch):
    """In the worker, k-means now takes a second to import something at its first call."""
    Path("slow.py").write_text("import time\ntime.sleep(1)\n")
    Path("sitecustomize.py").write_text(
        "from clusterbench.algorithms.local_search import kmeans\n"
        "plain = kmeans.lloyd\n"
        "kmeans.lloyd = lambda *arguments: __import__('slow') and plain(*arguments)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    cli("run", write_config(time_limit=0.9), "--jobs", 1)
    assert [row["status"] for row in rows()] == ["ok"] * 3


def test_a_wide_table_is_laid_out_once(monkeypatch):
    calls, tabulate = [], plain.tabulate.tabulate
    monkeypatch.setattr(
        plain.tabulate, "tabulate", lambda *a, **k: calls.append(0) or tabulate(*a, **k)
    )
    table = ReportTable(
        "T", ["row"], [f"method{n}" for n in range(200)], [(["a"], [Entry("1")] * 200)]
    )
    text = plain._grid(table, 80)
    assert len(calls) == text.count("row") and max(map(len, text.splitlines())) <= 80
    assert text.count("method") == 200


@pytest.fixture
def drawn(cli, monkeypatch):
    def draw(*report, **settings):
        cli("run", write_config(report=list(report), repeats=1, **settings))
        monkeypatch.setattr(
            canvas, "picture", lambda paint, _, __, styles: canvas.painted(paint, False, styles)
        )
        [section] = build_document(find_experiments([Path("results")])).sections
        return [figure.picture(False, "png") for figure in section.figures]

    return draw


def test_a_method_without_the_x_setting_is_a_level_line_in_its_one_colour(drawn):
    curve = {"figure": "F", "measure": "mse", "series": "algorithm", "x": "iterations"}
    panels, alone, profile = drawn(
        curve | {"panels": "k"},
        curve | {"where": {"algorithm": "pnn", "k": 2}},
        {"figure": "F", "kind": "profile", "where": {"iterations": [None, 5]}},
        algorithm=["kmeans", "pnn"],
        k=list(range(2, 9)),
        params={"iterations": [5, 20]},
    )
    panels.draw_without_rendering()
    for axes in panels.axes:
        kmeans, pnn = axes.lines
        assert list(kmeans.get_xdata()) == [5, 20] and len(set(pnn.get_ydata())) == 1
        assert axes.get_xlim()[0] > 0 and "10" in [
            each.get_text() for each in axes.get_xticklabels()
        ]
    colours = {
        (line.get_label(), line.get_color())
        for each in (panels, alone, profile)
        for line in each.axes[0].lines
    }
    assert colours == {("kmeans", "C0"), ("pnn", "C1")}


def test_a_figure_with_nothing_to_draw_says_so(drawn):
    [figure] = drawn({"figure": "F", "kind": "trace"}, keep="trace")
    assert [text.get_text() for axes in figure.axes for text in axes.texts] == [
        "These runs have nothing to draw here."
    ]


def test_neighbouring_regions_differ_in_colour(drawn):
    [figure] = drawn({"figure": "F", "kind": "regions"}, dataset="uniform", k=60, keep="centers")
    [image], centers = figure.axes[0].images, np.array(json.loads(rows()[0]["centers"]))
    colours, (left, right, low, high) = np.asarray(image.get_array()), image.get_extent()
    grid = np.stack(np.meshgrid(np.linspace(left, right, 500), np.linspace(low, high, 500)), -1)
    regions = distances(grid.reshape(-1, 2), centers).argmin(axis=1).reshape(500, 500)
    for axis in (0, 1):
        assert ((np.diff(regions, axis=axis) != 0) == (np.diff(colours, axis=axis) != 0)).all()


def test_odd_names_and_codes_stay_text(cli):
    report = {"figure": "F", "measure": "mse"}
    cli("run", write_config(description="red \x1b[31m\x07", report=report))
    for name in ("top 5% #1.tex", "out.md", "out.txt", "out.html"):
        cli("report", "results", "-o", name)
        assert "x1b" in Path(name).read_text("utf-8") and not set(Path(name).read_text("utf-8")) & {
            "\x1b",
            "\x07",
        }
    assert "{top 5- -1-figures/small-1.png}" in Path("top 5% #1.tex").read_text("utf-8")
    if shutil.which("pdflatex"):
        shutil.copy("top 5% #1.tex", "main.tex")
        subprocess.run(["pdflatex", "-halt-on-error", "main"], check=True, capture_output=True)


@pytest.mark.parametrize(
    "k", ["0x" + "f" * 6000, "9" * 6000, "2.." + "9" * 6000], ids=lambda k: k[:3]
)
def test_a_number_of_thousands_of_digits_is_refused(cli, k):
    Path("small.yaml").write_text(f"{{algorithm: dls, dataset: iris, k: {k}}}")
    assert "line 1: k must be a whole number" in cli("run", "small.yaml", code=2).stderr
