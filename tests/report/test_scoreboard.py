import csv
import io
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner
from experiments import write_config

from benchmarks import figures, inca
from clusterbench.cli import main
from clusterbench.cli.documents import Destination
from clusterbench.common.files import CONFIGS, PAPER_RUNS
from scripts import inca_differences

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def summary():
    result = CliRunner().invoke(main, ["report", "--papers", "--summary", "--check"])
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def printed(capsys):
    def render(document, form):
        Destination(form, bare=False, output=None).write(document)
        return capsys.readouterr().out

    return render


def test_the_papers_scoreboard_fits_a_screen_and_passes_the_check(summary):
    assert len(summary.splitlines()) <= 70
    assert max(map(len, summary.splitlines())) <= 100
    marks = ["Kärkkäinen", "30 times", "Table 1", "Table 4", "Batagelj", "Virmajoki", "Ordin"]
    places = [summary.index(mark) for mark in (*marks, "Beyond the papers", "Our auto on")]
    assert places == sorted(places)
    text = " ".join(summary.split())
    for condition in (
        "scaled columns",
        "stray row",
        "500 times the default",
        "every 400",
        "within 20%",
        "for fit",
    ):
        assert condition in text
    assert set(re.findall(r"(\w+)=", text)) == {"k"}  # and no config key
    assert "_" not in text


def test_every_claim_of_the_papers_names_its_place_or_is_a_remark_on_one():
    configs = [yaml.safe_load(path.read_text("utf-8")) for path in sorted(CONFIGS.glob("*.yaml"))]
    for paper in ("dls", "convex", "merge", "inca"):
        items = [item for each in configs if each.get("paper") == paper for item in each["report"]]
        ids = [item["id"] for item in items if item.get("id")]
        assert len(ids) == len(set(ids))
        for item in items:
            assert item.get("remark_on") in (None, *ids)
            assert "claim" not in item or item.get("place") or item.get("remark_on")


def test_the_page_has_a_chapter_for_each_paper_and_every_verdict_links_to_its_grounds(
    papers, printed, monkeypatch
):
    monkeypatch.setattr("clusterbench.render.canvas.picture", lambda *_: b"")
    page = printed(papers, "html")
    assert len(re.findall('<h2 id="chapter', page)) == 5 and page.count('class="citation"') == 4
    anchors = re.findall(r' id="([^"]+)"', page)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(anchors)
    scoreboard, dls = page.split('<h2 id="chapter')[:2]
    assert scoreboard.count("<b class=") == len(re.findall('<b class="[^"]*"><a href', scoreboard))
    titles = [title.split(". ")[0] for title in re.findall(r"<h3 id=.*?>(.*?)</h3>", dls)]
    assert [title for title in titles if title[-1].isdigit()] == [
        *("Figure 7", "Figure 9", "Table 1", "Table 2", "Figure 11", "Table 4", "Figure 12")
    ]
    assert "<summary>Show its 96 rows</summary>" in page


def test_the_docs_have_the_current_scoreboard(papers, printed):
    markdown = printed(replace(papers, sections=[]), "markdown")
    assert markdown == (ROOT / "docs" / "background" / "scoreboard.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("folder", sorted(PAPER_RUNS.iterdir()), ids=lambda path: path.name)
def test_the_committed_runs_have_their_configs_report(folder):
    def report(path):
        items = yaml.safe_load(path.read_text(encoding="utf-8"))["report"]
        return [item | dict.fromkeys(["published", "known_differences", "above"]) for item in items]

    assert report(folder / "config.yaml") == report(CONFIGS / f"{folder.name}.yaml")


def test_it_comes_last_in_a_terminal_and_first_in_a_file(papers, printed, summary, tmp_path):
    text = printed(papers, "text")
    assert text.endswith(summary)
    assert max(map(len, text.splitlines())) <= 100
    assert "Merging meets its largest costs last" in " ".join(text.split())
    Destination(None, bare=False, output=tmp_path / "report.txt").write(papers)
    assert (tmp_path / "report.txt").read_text(encoding="utf-8").startswith(summary)


def test_it_shows_faults_and_a_paper_of_ones_own(cli):
    claim = {"claim": "=It is fine", "test": "at-least", "measure": "purity", "value": 1}
    cli("run", write_config(paper={"title": "On <irises>", "authors": "We"}, report=claim))
    text = cli("report", "results", "--summary", "--format", "csv").stdout
    claimed, fault = csv.DictReader(io.StringIO(text))
    assert list(claimed.values())[:3] == ["We: On <irises>", "'=It is fine", "does not hold"]
    assert fault["verdict"] == "FAULT"
    assert "On &lt;irises&gt;" in cli("report", "results", "--summary", "--format", "html").stdout
    assert "--papers" in cli("report", code=2).stderr


def test_every_figure_has_a_caption_with_units_and_a_narrow_form(cli):
    page = cli("report", PAPER_RUNS / "merge_figure12", "--format", "html").stdout
    assert re.findall(r"<figcaption.*?>(.*?),", page) == ["Time (s)", "Nodes (count)"]
    assert page.count('<source media="(max-width: 600px)"') == 2


def test_a_wheel_reports_the_papers_without_the_checkout(cli, summary):
    from hatchling.builders.wheel import WheelBuilder

    [wheel] = WheelBuilder(str(ROOT)).build(directory=os.getcwd(), versions=["standard"])
    assert Path(wheel).stat().st_size < 3.2e6
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    arguments = ["report", "--papers", "--summary", "--check"]
    command = [sys.executable, "-X", "utf8", "-m", "clusterbench", *arguments]
    done = subprocess.run(command, cwd="site", capture_output=True, check=True, encoding="utf-8")
    assert done.stdout == summary
    assert Path("site/clusterbench/_shipped/results/paper.tar.xz").is_file()
    assert Path("site/clusterbench/py.typed").is_file()


def test_each_reason_for_an_inca_cell_rests_on_the_committed_runs():
    for name, text in inca_differences.differences().items():
        assert text == (CONFIGS / "differences" / f"{name}.csv").read_text("utf-8")


def test_the_demo_without_a_network_ends_beside_published_values(cli):
    cli("run", "demo", "--quick")
    text = cli("report", "results/demo", "--check").stdout
    assert "152.348 +0.00% (152.35) =" in text and "11 cells met" in text


def test_where_a_table_has_several_reasons_each_cell_points_to_its_own(papers):
    [table] = (t for s in papers.sections if s.name == "inca_tables_dgm" for t in s.tables[:1])
    entries = {
        (dataset, metric, k): entry
        for (dataset, k), row in table.rows
        for metric, entry in zip(table.column_names, row, strict=True)
    }
    listed = (CONFIGS / "differences" / "inca_tables_dgm.csv").read_text("utf-8").splitlines()
    for *cell, _, reason in csv.reader(listed[1:]):
        entry = entries[tuple(cell)]
        assert f"Note {entry.detail.split()[-1]}: {entry.verdict.mark} {reason}" in table.notes


def test_the_docs_count_incas_cells_as_the_committed_runs_do():
    counted = [{column: str(cell) for column, cell in row.items()} for row in inca.cells()]
    assert counted == figures.stored("inca.cells")
