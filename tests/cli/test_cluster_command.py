import csv
import html
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.shell_completion import ShellComplete
from oracles import blobs, distances, grid_blobs
from scipy.spatial.distance import pdist, squareform
from sklearn.decomposition import PCA

from clusterbench.cli import main
from clusterbench.common.files import PAPER_RUNS
from clusterbench.explaining.plane import plane_of
from clusterbench.solving.registry import ALGORITHMS

PEOPLE = "name;x;y\nÄrla;0;0\n=1+1;0;1,5\nb;;3\nc;10;0\nd;10;1,5\n"


def test_the_summary_says_what_was_read_and_found(cli):
    np.savetxt("data.txt", grid_blobs())
    text = cli("cluster", "data.txt", "-k", "2..20").stdout
    assert "360 rows x 2 columns" in text
    assert "9 (chosen from 2..20)" in text


def test_json_from_standard_input(cli):
    answer = json.loads(cli("cluster", "-", "-k", 2, "--json", stdin="-9\n3\n4\n").stdout)
    expected = {"n": 3, "dimensions": 1, "k": 2, "objective": 0.5, "optimal": True}
    assert answer | expected == answer
    assert (answer["labels"], answer["centers"]) == ([0, 1, 1], [[-9], [3.5]])


def test_the_output_keeps_every_row_as_text(cli):
    Path("people.csv").write_bytes(PEOPLE.encode("cp1252"))
    cli("cluster", "people.csv", "-k", 2, "--drop-missing", "-o", "out.csv")
    header, *rows = csv.reader(Path("out.csv").read_text("cp1252").splitlines(), delimiter=";")
    assert header == ["name", "x", "y", "cluster"]
    assert [row[:3] for row in rows[:3]] == [
        ["Ärla", "0", "0"],
        ["'=1+1", "0", "1,5"],
        ["b", "", "3"],
    ]
    assert [row[3] for row in rows] in (["0", "0", "", "1", "1"], ["1", "1", "", "0", "0"])


def test_scaled_centres_come_back_in_the_files_units(cli):
    text = "x,y,same,kind\n0,0,7,a\n0,300,7,a\n1,100,7,b\n1,200,7,b\n"
    options = ("--scale", "zscore", "--label-column", "kind", "--json")
    answer = json.loads(cli("cluster", "-", "-k", 2, *options, stdin=text).stdout)
    assert np.array(sorted(answer["centers"])) == pytest.approx(
        np.array([[0, 150, 7], [1, 150, 7]])
    )
    assert answer["purity"] == 1


def test_a_weighted_series_is_segmented(cli):
    options = ("--algorithm", "convex-dp", "--param", "order=given", "--weight-column", "w")
    text = cli("cluster", "-", "-k", 2, *options, stdin="x,w\n0,1\n4,3\n0,9\n0,9\n").stdout
    assert "objective  12 " in text
    assert "not pyramidal" in text


@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_a_plot_is_drawn(cli, dimensions):
    np.savetxt(
        "data.txt",
        np.tile(grid_blobs(), 3)[:, :dimensions],
        header="$\\bad{ b c d e"[: 5 + 2 * dimensions],
        comments="",
    )
    cli("cluster", "data.txt", "-k", "2..12", "--plot", "plot.png")
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_choice_at_the_edge_is_a_warning(cli):
    np.savetxt("data.txt", grid_blobs())
    assert "Warning: k=9 is at the edge" in cli("cluster", "data.txt", "-k", "9..15").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-k", "two"], "whole number"),
        (["-k", "9"], "data.csv: k=9 is more than the 3 distinct points"),
        (["-k", "2", "--algorithm", "kmeens"], "Did you mean 'kmeans'"),
        (["-k", "2", "--param", "effort"], "NAME=VALUE"),
        (["-k", "2", "--param", "seed=1"], "unknown auto parameter"),
        (["-k", "2", "-o", "data.csv"], "would be overwritten"),
        (["-k", "2", "-o", "no/such.csv"], "no folder"),
        (["-k", "2", "--plot", "plot.doc"], ".png"),
        (["-k", "2", "--encoding", "klingon"], "--encoding"),
    ],
)
def test_a_mistake_exits_2_with_a_message(cli, options, message):
    Path("data.csv").write_text("1\n2\n4\n")
    assert message in cli("cluster", "data.csv", *options, code=2).stderr
    assert Path("data.csv").read_text("utf-8") == "1\n2\n4\n"


def test_help_imports_nothing_heavy():
    script = "import sys, clusterbench.cli; print({'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "sklearn.cluster:KMeans"])
def test_every_algorithm_gives_json_rows_and_a_plot(cli, algorithm):
    np.savetxt("few.csv", blobs(0, n=14, d=3), delimiter=",")
    outputs = ("--json", "-o", "out.csv", "--plot", "out.png")
    summary = json.loads(
        cli("cluster", "few.csv", "-k", 3, "--algorithm", algorithm, *outputs).stdout
    )
    assert np.loadtxt("out.csv", delimiter=",", skiprows=1)[:, -1].tolist() == summary["labels"]
    assert Path("out.png").stat().st_size > 1000


@pytest.mark.parametrize("method", ["columns", "cuts"])
def test_the_older_names_of_methods_still_prove(cli, method):
    np.savetxt("few.csv", blobs(0, n=30), delimiter=",")
    arguments = ("-k", 6, "--algorithm", "exact", "--param", f"method={method}", "--json")
    assert json.loads(cli("cluster", "few.csv", *arguments).stdout)["optimal"] is True


def test_text_that_the_terminal_cannot_hold_is_shown_by_its_number(cli, start):
    Path("greek.csv").write_text("α,b\n1,2\n2,1\n8,9\n", encoding="utf-8")
    western = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "text": False}
    assert rb"\u03b1" in start("cluster", "greek.csv", "-k", 2, **western).communicate()[0]
    report = "report", PAPER_RUNS / "inca_tables", "--summary"
    assert rb"L\u221e" in start(*report, **western).communicate()[0]
    page = start(*report, "--format", "html", **western).communicate()[0]
    assert "L∞" in page.decode("utf-8")


def test_first_centres_are_found_by_name_and_scaled_with_the_data(cli):
    Path("data.csv").write_text("x,y,w\n0,0,1\n0,100,3\n1,0,1\n1,100,1\n")
    command = ("cluster", "data.csv", "-k", 2, "--algorithm", "kmeans", "--weight-column", "w")
    command += ("--scale", "minmax", "--json", "--threads", 2, "--init", "start.csv")
    for start in ("y,x\n50,0\n50,1\n", "0,50\n1,50\n"):
        Path("start.csv").write_text(start)
        assert json.loads(cli(*command).stdout)["centers"] == [[0, 75], [1, 50]]
    Path("start.csv").write_text("y,z\n50,0\n50,1\n")
    assert "start.csv: the centres have the columns y, z" in cli(*command, code=2).stderr


def test_a_mapped_file_is_not_held_to_the_size_limit(cli, set_limits):
    set_limits(whole_bytes=1000)
    points = blobs(0).astype(np.float32)
    np.save("data.npy", points)
    arguments = ("-k", 3, "--metric", "cosine", "--json", "--plot", "p.png", "-o", "o.csv")
    summary = json.loads(cli("cluster", "data.npy", *arguments).stdout)
    assert summary["objective"] == pytest.approx(
        distances(points, summary["centers"], "cosine").min(axis=1).sum()
    )
    piped = cli("cluster", "-", "-k", 3, stdin=Path("data.npy").read_bytes(), code=2)
    assert "larger than the limit" in piped.stderr


def test_a_row_without_direction_or_weight_is_named_as_in_the_file(cli):
    Path("z.csv").write_text("a,b\n1,2\n,5\n0,0\n3,1\n")
    command = ("cluster", "z.csv", "-k", 2, "--drop-missing")
    assert "row 4: the point is all zeros" in cli(*command, "--metric", "cosine", code=2).stderr
    Path("z.csv").write_text("a,b\n1,2\n,5\n0,-1\n3,1\n")
    assert "row 4: the weight is -1" in cli(*command, "--weight-column", "b", code=2).stderr


def test_without_k_it_chooses_and_may_say_one(cli):
    np.savetxt("nine.txt", grid_blobs())
    answer = json.loads(cli("cluster", "nine.txt", "--json").stdout)
    assert (answer["k"], answer["criterion"], answer["clarity"]) == (9, "evidence", "clear")
    assert min(answer["criterion_by_k"], key=answer["criterion_by_k"].get) == "9"
    np.savetxt("noise.txt", np.random.default_rng(0).random((400, 2)))
    result = cli("cluster", "noise.txt", "--plot", "plot.svg")
    assert "1 (chosen by evidence): no clusters stand out" in result.stdout
    assert "the runner-up is k=" in result.stdout
    assert "Warning" not in result.stderr


SHOPS = "shop,<b>area</b>,staff\nA,10,5\n<i>B,12,5\nC,14,5\nD,100,4\n</dd>E,103,5\nF,109,6\n"


def test_a_profile_has_traits_in_the_files_units_and_a_typical_row(cli):
    command = ("cluster", "-", "-k", 2, "--scale", "minmax", "--columns", 2)
    profiles = json.loads(cli(*command, "--json", stdin=SHOPS).stdout)["profiles"]
    small, large = sorted(profiles, key=lambda each: each["traits"][0]["mean"])
    deviations = -46 / np.std([10, 12, 14, 100, 103, 109])
    expected = {"column": "<b>area</b>", "mean": 12, "overall": 58, "deviations": deviations}
    assert small["traits"] == [pytest.approx(expected)]
    assert large["typical"] == {"row": 6, "name": "</dd>E", "cells": ["</dd>E", "103", "5"]}
    text = cli("cluster", "-", "-k", 2, stdin=SHOPS).stdout
    assert "  low <b>area</b> (12.0 against 58.0)\n      most typical: row 3, '<i>B'" in text


def test_the_report_is_one_page_in_which_names_and_cells_stay_text(cli):
    cli("cluster", "-", "--report", "page.html", stdin=SHOPS)
    page = Path("page.html").read_text("utf-8")
    for text in ("<b>area</b>", "<i>B", "</dd>E"):
        assert text not in page
        assert html.escape(text) in page
    assert {address[:15] for address in re.findall(r'src(?:set)?="([^"]*)', page)} == {
        "data:image/png;"
    }
    assert "The choice of k" in page
    assert "of the variance, so the others hardly count" in page


@pytest.mark.parametrize("dimensions", [5, 3000])
def test_a_projection_is_on_the_principal_axes_and_gives_their_variance(dimensions):
    points = blobs(0, n=60, d=dimensions)
    theirs = PCA(2, svd_solver="full").fit(points)
    plane = plane_of(
        points, points, list(map(str, range(dimensions))), np.zeros(len(points), int), ""
    )
    assert np.abs(plane.places) == pytest.approx(np.abs(theirs.transform(points)))
    shares, names = theirs.explained_variance_ratio_, plane.axis_names
    assert [re.search(r"\d+%", name)[0] for name in names] == [f"{share:.0%}" for share in shares]


def test_headings_are_written_as_they_came(cli):
    cli("cluster", "-", "-k", 2, "-o", "out.csv", stdin='"","x"\n"1",0.5\n"2",1\n"3",9\n')
    assert Path("out.csv").read_text("utf-8").splitlines()[:2] == [",x,cluster", "1,0.5,0"]


def test_a_matrix_of_one_minus_correlation_is_read_despite_rounding(cli):
    command = ("cluster", "-", "-k", 2, "--metric", "precomputed", "--algorithm", "convex-dp")
    assert "objective  0.4 " in cli(*command, stdin="0,.5,.9\n.5,2e-16,.4\n.9,.4,-2e-16\n").stdout
    assert "zero on the diagonal" in cli(*command, stdin="0,.5\n.5,.001\n", code=2).stderr


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("run dls_a", "dls_a1"),
        ("run mi", "mine.yaml"),
        ("cluster x --algorithm ex", "exact"),
        ("cluster x --metric co", "cosine"),
        ("cluster x --criterion si", "silhouette"),
        ("fetch pla", "pla85900"),
        ("warm xm", "xmeans"),
    ],
)
def test_the_shell_completes_names(cli, words, offered):
    Path("mine.yaml").touch()
    *before, start = words.split()
    items = ShellComplete(main, {}, "clusterbench", "_COMPLETE").get_completions(before, start)
    assert [item.value for item in items] == [offered]


def test_disabling_the_compiler_is_refused_in_words(start):
    Path("data.csv").write_text("1\n2\n4\n")
    for command in (("cluster", "data.csv"), ("run", "dls_a1")):
        process = start(*command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
        assert "Error: NUMBA_DISABLE_JIT is set" in process.communicate()[1]
        assert process.returncode == 2


def test_after_warm_nothing_is_compiled(cli, start):
    assert "Compiled into" in start("warm", "random").communicate()[0]
    np.savetxt("data.txt", blobs(0))
    command = ("cluster", "data.txt", "-k", 3, "--algorithm", "random", "--metric", "linf")
    assert start(*command).communicate()[1] == ""
    assert "Did you mean 'kmeans'" in cli("warm", "kmeens", code=2).stderr


def test_after_warm_a_mapped_matrix_compiles_nothing(start):
    start("warm", "medoids").communicate()
    np.save("data.npy", squareform(pdist(blobs(0))).astype(np.float32))
    assert start("cluster", "data.npy", "-k", 3, "--metric", "precomputed").communicate()[1] == ""


def test_a_choice_cut_short_does_not_say_that_there_are_no_clusters(cli):
    np.savetxt("nine.txt", grid_blobs())
    text = cli("cluster", "nine.txt", "--time-limit", "0.000001").stdout
    assert "no clusters were found in time" in text


def test_two_large_columns_draw_a_warning_and_a_range_is_not_sent_back_to_one(cli):
    points = np.random.default_rng(0).normal(size=(200, 4)) * [1000, 900, 1, 1]
    np.savetxt("data.csv", points, delimiter=",", header="a,b,c,d", comments="")
    notices = cli("cluster", "data.csv", "-k", "2..10").stderr
    assert "columns 'a', 'b' hold 99.9% of the variance" in notices
    assert "these are segments" in notices
    assert "Leave k out" not in notices
