import csv
import io
import shutil
from html.parser import HTMLParser
from pathlib import Path

import pytest
from experiments import records, rows, write_config
from scipy import stats

from clusterbench import load_results
from clusterbench.cli.documents import Destination
from clusterbench.report.runs.significance import Tally, fisher_tail, pooled_shift, wilson_interval
from clusterbench.results.upgrading import rows_of, upgraded_columns

ROOT = Path(__file__).parents[2]
HOSTILE = "=cmd|<script>&_{x}$%#\\.csv"


@pytest.fixture
def stored(cli):
    """A copy of a folder as format version 1 wrote it. It must open in every later release."""
    shutil.copytree(ROOT / "tests" / "report" / "format1", "results/format1")
    return Path("results/format1/runs.csv")


@pytest.mark.parametrize(("hits", "runs"), [(0, 10), (7, 10), (100, 100), (58, 100)])
def test_the_statistics_equal_scipys(hits, runs):
    interval = stats.binomtest(hits, runs).proportion_ci(method="wilson")
    assert wilson_interval(100 * hits / runs, runs) == pytest.approx(
        [100 * x for x in interval], abs=1e-4
    )
    tails = [
        stats.fisher_exact([[hits, runs - hits], [80, 20]], side).pvalue
        for side in ("less", "greater")
    ]
    assert fisher_tail(hits, runs, 80, 100) == pytest.approx(min(tails))


def test_the_pooled_test_equals_a_textbook_case():
    # Mantel's rabbits, the example of R's mantelhaen.test, which gives p = 0.04747.
    cured = [
        ((0, 6), (0, 5)),
        ((3, 6), (0, 6)),
        ((6, 6), (2, 6)),
        ((5, 6), (6, 6)),
        ((2, 2), (5, 5)),
    ]
    surplus, chance = pooled_shift((Tally(*a), Tally(*b)) for a, b in cured)
    assert (surplus, chance) == pytest.approx((3, 0.04747), abs=1e-5)


def test_format_version_1_opens_whole(cli, stored):
    found = {(r["measure"], r["algorithm"], r["k"]): r for r in records(cli)}
    assert float(found["best mse", "kmeans", "3"]["value"]) == pytest.approx(78.85144 / 150)
    assert found["objective", "inca", "3"]["verdict"] == "reproduced"
    timed_out = found["success", "merge-bb", "3"]
    assert (timed_out["value"], timed_out["runs"], timed_out["failed"]) == ("0.0", "1", "1")


def test_format_version_1_resumes(cli, stored):
    shutil.copytree("results/format1/references", "references")
    shutil.copy("results/format1/config.yaml", "format1.yaml")
    assert "1 of 11 runs would run" in cli("run", "format1.yaml", "--dry-run").stdout


def test_a_format_1_parameter_keeps_a_name_that_format_2_took(cli, stored):
    stored.write_text(stored.read_text("utf-8").replace(",solver,", ",noise,", 1))
    found = rows_of(upgraded_columns(stored))
    assert {(r["param_noise"], r["noise"]) for r in found} == {("", ""), ("alternating", "")}


def test_format_version_2_opens_whole_and_resumes(cli):
    shutil.copytree(ROOT / "tests" / "report" / "format2", "results/format2")
    *cells, claim = records(cli)
    assert (len(cells), claim["verdict"]) == (6, "holds")
    assert float(cells[0]["value"]) == pytest.approx(152.34795 / 600)
    assert "17 noise points" in cli("report", "results", "--check").stdout
    shutil.copy("results/format2/config.yaml", "format2.yaml")
    # DBSCAN's row is tied to the source of one release of scikit-learn.
    listing = cli("run", "format2.yaml", "--dry-run").stdout
    assert "of 18 runs would run" in listing
    assert "kmeans" not in listing
    assert "piecewise" not in listing


def test_format_version_3_opens_whole_and_resumes(cli):
    shutil.copytree(ROOT / "tests" / "report" / "format3", "results/format3")
    runs = load_results("results")
    assert runs.query("k == 3 and algorithm == 'kmeans'")["ari"].max() == pytest.approx(0.730238)
    assert {len(labels) for labels in runs["labels"]} == {150}
    assert runs["history"].dropna().map(len).min() >= 1
    # One run came late, and was stored as `ok`.
    assert runs["status"].tolist() == ["timeout", *["ok"] * 7]
    done = cli("report", "results", "--check", code=1)
    assert "1 of 2 failed" in done.stdout and "1 of 2 timed out" in done.stdout
    assert done.stderr.count("Faulty") == 1 and "leave out runs that timed out" in done.stderr
    shutil.copy("results/format3/config.yaml", "format3.yaml")
    assert "1 of 8 runs would run" in cli("run", "format3.yaml", "--dry-run").stdout


def test_format_version_4_opens_whole_and_resumes(cli):
    shutil.copytree(ROOT / "tests" / "report" / "format4", "results/format4")
    runs = load_results("results").set_index("algorithm")
    assert runs["scored"].unique().tolist() == ["both", "labels", "centers"]
    assert (runs["objective_by_labels"] < runs["objective"])["random"].all()
    assert runs["objective_by_centers"]["random"].tolist() == pytest.approx(
        runs["objective"]["random"].tolist()
    )
    assert "scored by its labels" in cli("report", "results", "--check").stdout
    for name in ("config.yaml", "halves.py"):
        shutil.copy(f"results/format4/{name}", name.replace("config", "format4"))
    assert "0 of 8 runs would run" in cli("run", "format4.yaml", "--dry-run").stdout


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_format_has_the_later_columns_empty(version):
    runs = load_results(ROOT / "tests" / "report" / f"format{version}")
    assert runs[["ari", "nmi"]].isna().all(axis=None)
    assert runs["objective"].notna().any()


def test_a_later_format_is_refused(cli, stored):
    stored.with_name("provenance.json").write_text('{"format_version": 99}')
    assert "Upgrade clusterbench" in cli("report", "results", code=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_a_spreadsheet_saved_again_reads_the_same(cli, stored, encoding):
    def european(cell):
        return cell.replace(".", ",") if cell[:1].isdigit() else {"False": "FALSE"}.get(cell, cell)

    before = cli("report", "results").stdout
    header, *table = csv.reader(stored.read_text("utf-8").splitlines())
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(map(european, r[::-1]) for r in [header, *table])
    stored.write_bytes(text.getvalue().rstrip().encode(encoding))
    assert cli("report", "results").stdout == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",ok,", ",ok,,", "it has"),
        (",ok,", ",fine,", "status is 'fine'"),
        (",ok,", ",ok,x", "k is 'x"),
    ],
)
def test_a_damaged_line_is_named(cli, stored, old, new, message):
    lines = stored.read_text("utf-8").splitlines(keepends=True)
    lines[2] = lines[2].replace(old, new)
    stored.write_text("".join(lines))
    assert f"runs.csv, line 3 is damaged: {message}" in cli("report", "results", code=2).stderr


def test_the_default_report_has_success_rates_and_errors(cli):
    runs = [{"k": [3, 4]}, {"algorithm": "auto", "k": ["2..9", "4..9"]}]
    cli("run", write_config(runs=runs, repeats=5))
    found = {(r["measure"], r["k"]): r for r in records(cli)}
    located = str(
        20.0 * sum(row["centroid_index"] == "0" for row in rows() if row["k_asked"] == "3")
    )
    best = str(
        20.0 * sum(float(row["objective"]) < 57.2285 for row in rows() if row["k_asked"] == "4")
    )
    rates = {k: r["value"] for (measure, k), r in found.items() if measure == "success"}
    assert rates == {"2..9": "100.0", "4..9": "0.0", "3": located, "4": best}
    assert {k for measure, k in found if measure == "excess objective"} == {"3", "4"}
    mses = [float(row["mse"]) for row in rows() if row["k_asked"] == "4"]
    summary = [float(found[f"{name} mse", "4"]["value"]) for name in ("best", "mean", "deviation")]
    assert summary == pytest.approx([min(mses), sum(mses) / 5, stats.tstd(mses)])


def test_a_table_never_pools_cells_that_it_forgot_to_tell_apart(cli):
    runs = [{"params": {"iterations": [1, 50]}}, {"seed": 1, "params": {"iterations": 1}}]
    cli("run", write_config(runs=runs, report={"table": "T", "measure": "mse", "rows": "dataset"}))
    assert [(r["iterations"], r["runs"]) for r in records(cli)] == [
        ("1", "3"),
        ("50", "3"),
        ("1", "3"),
    ]
    assert cli("report", "results").stdout.count("\niris ") == 3


def test_each_published_cell_gets_its_verdict_and_check_heeds_known_differences(cli):
    Path("paper.csv").write_text("k,objective\n2,152.35\n3,80.00\n4,57.00\n5,46.45\n")
    table = {"table": "T", "measure": "objective", "rows": "k", "published": "paper.csv"}

    def check(code, **changes):
        cli("run", write_config(algorithm="auto", k=[2, 3, 4], repeats=1, report=table | changes))
        cli("report", "results", "--check", code=code)
        return [record["verdict"] for record in records(cli)]

    assert check(1) == ["reproduced", "better", "worse", "not run"]
    assert check(0, compare="tolerance", tolerance=0.1) == [*["reproduced"] * 3, "not run"]
    assert check(0, compare="none") == [*["not comparable"] * 3, "not run"]
    Path("known").mkdir()
    Path("known/paper.csv").write_text("k,measured,reason\n4,57.23,Below the proven optimum.\n")
    assert check(0, known_differences="known/paper.csv")[2] == "worse, known"
    assert "Below the proven optimum." in cli("report", "results").stdout
    Path("known/paper.csv").write_text("k,measured,reason\n4,57.10,It was better than it is now.\n")
    assert check(1, known_differences="known/paper.csv")[2] == "worse"


def test_check_fails_when_an_algorithm_is_broken(cli, tmp_path, monkeypatch):
    command = ("run", "inca_tables", "--quick", "--force", "--skip-unavailable")
    cli(*command)
    cli("report", "results", "--check")
    # In every worker, INCA now stops refining after one step.
    Path("sitecustomize.py").write_text(
        "from clusterbench.algorithms.incremental import alternating\n"
        "from clusterbench.algorithms.lloyd import settle\n"
        "alternating.settle = lambda *arguments: settle(*arguments, max_steps=1)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    cli(*command, "--jobs", 1)  # which starts a new worker
    assert "Worse than published: inca_tables" in cli("report", "results", "--check", code=1).stderr


class Text(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_users_text_stays_text_in_every_format(cli):
    Path(HOSTILE).write_text("1\n2\n4\n")
    report = [
        {"table": HOSTILE, "measure": "mse", "rows": "dataset"},
        {"figure": HOSTILE, "measure": "mse", "panels": "dataset"},
    ]
    cli("run", write_config(dataset=HOSTILE, k=[1, 2], description=HOSTILE, report=report))
    assert rows()[0]["dataset"] == records(cli)[0]["dataset"] == f"'{HOSTILE}"
    page = Text(cli("report", "results", "--format", "html").stdout)
    assert "script" not in page.tags
    assert page.text.count(HOSTILE) >= 4
    latex = cli("report", "results", "--format", "latex").stdout
    assert (
        r"=cmd\textbar{}\textless{}script\textgreater{}\&\_\{x\}\$\%\#\textbackslash{}.csv" in latex
    )
    assert (
        r"=cmd\|&lt;script&gt;&amp;\_{x}\$"
        in cli("report", "results", "--format", "markdown").stdout
    )
    assert "0 runs in" in cli("run", "small.yaml").stdout


def test_a_note_starts_no_markdown_block(cli):
    notes = ["# one", "- two", "+ three", "4. four", "    [five]: x", "==="]
    report = [{"table": "T", "measure": "mse", "note": note} for note in notes]
    cli("run", write_config(report=report))
    lines = cli("report", "results", "--format", "markdown").stdout.splitlines()
    assert {r"\# one", r"\- two", r"\+ three", r"4\. four", r"\[five]: x", r"\==="} <= set(lines)


def test_published_values_of_other_settings_stay_out_of_a_table(cli):
    table = {"table": "T", "measure": "objective", "rows": "k", "columns": "algorithm"}
    table |= {"where": {"dataset": "iris"}, "published": "published/inca_tables2-5.csv"}
    cli("run", write_config(algorithm=["auto", "inca"], k=[2, 3], repeats=1, report=table))
    found = {(r["k"], r["algorithm"]): (r["published"], r["verdict"]) for r in records(cli)}
    assert len(found) == len(records(cli)) == 2 * 9
    assert found["2", "auto"] == ("152.35", "reproduced")
    assert found["4", "inca"] == ("57.26", "not run")
    text = cli("report", "results").stdout
    assert "2'" not in text
    assert text.splitlines()[3].split() == ["k", "auto", "inca"]


def test_a_relative_measure_is_labelled_as_one(cli):
    table = {"table": "T", "measure": "objective", "relative": "excess", "rows": "algorithm"}
    cli("run", write_config(algorithm=["auto", "random"], report=table))
    assert "objective (% above the best)" in cli("report", "results").stdout.splitlines()[3]
    assert {record["measure"] for record in records(cli)} == {"excess objective"}


def test_a_single_draw_is_judged_by_where_it_falls_among_the_repeats(cli):
    table = {"table": "T", "measure": "mse", "published": "paper.csv", "compare": "spread"}

    def verdict(published):
        Path("paper.csv").write_text(f"algorithm,mse\nrandom,{published:.9f}\n")
        cli("run", write_config(algorithm="random", repeats=200, report=table))
        return records(cli)[0]["verdict"]

    assert verdict(0.1) == "worse"
    draws = sorted(float(row["mse"]) for row in rows())
    assert [verdict(draws[rank]) for rank in (2, 10, 190)] == ["worse", "reproduced", "reproduced"]
    assert "percentile 95" in cli("report", "results").stdout
    assert verdict(2 * draws[-1]) == "differs, unlisted"


def test_every_committed_figure_is_drawn(cli, papers):
    Destination(None, bare=False, output=Path("out/report.md")).write(papers)
    pictures = list(Path("out/report-figures").glob("*.png"))
    assert len(pictures) == Path("out/report.md").read_text("utf-8").count("![") > 10
    assert all(picture.stat().st_size > 10_000 for picture in pictures)


def test_a_folder_without_results_is_a_clear_error(cli):
    assert "there is no runs.csv" in cli("report", ".", code=2).stderr
