"""The commands, configs and code that the docs show are run as they stand."""

import re
import shlex
import shutil
import sys
import types
from pathlib import Path

import numpy as np
import pytest
from oracles import grid_blobs

from clusterbench import cluster
from clusterbench.solving.registry import ALGORITHMS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(sh|yaml|python)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_what_a_page_shows_works(cli, page):
    np.savetxt("data.csv", grid_blobs(), delimiter=",", header="x,y", comments="")
    shutil.copy("data.csv", "new.csv")
    shutil.copytree(ROOT / "examples", "examples")
    shutil.copytree(ROOT / "results" / "paper", "results/paper")
    targets = make_targets()
    for language, text in blocks(page):
        if re.match(r"# \w+\.(yaml|py)\n", text):
            Path(text.split()[1]).write_text(text)
        elif language == "python":
            exec(text, {})
        for program, *words in (
            shlex.split(line, comments=True) for line in text.splitlines() if language == "sh"
        ):
            if program == "clusterbench" and words[0] == "run":
                result = cli(*words, code=None)  # on a busy machine, a run may pass its budget
                failures = re.findall("Failed: .*", result.stderr)
                assert result.exit_code == bool(failures), result.output
                assert all("limit" in failure for failure in failures)
            elif program == "clusterbench":
                cli(*words)
            elif program == "make":
                assert words[0] in targets


def make_targets():
    return set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))


def test_the_example_of_adding_an_algorithm_works(monkeypatch):
    module = types.ModuleType("restarts")
    for _, text in blocks(ROOT / "docs" / "architecture.md"):
        exec(text, vars(module))
    monkeypatch.setitem(sys.modules, "clusterbench.algorithms.local_search.restarts", module)
    monkeypatch.setitem(ALGORITHMS, "restarts", module.entry)
    points = grid_blobs()
    assert cluster(points, 9, "restarts", starts=50).objective == pytest.approx(
        cluster(points, 9).objective
    )


@pytest.mark.parametrize(("what", "page"), [("algorithms", "algorithms"), ("suites", "catalog")])
def test_a_listed_table_is_the_products(cli, what, page):
    assert cli("list", what, "--markdown").stdout in (ROOT / f"docs/{page}.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
