import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import blobs, distances, grid_blobs

from clusterbench.reading import formats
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
    assert Path("data.csv").read_text() == "1\n2\n4\n"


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
def test_a_proof_by_linear_programming_gives_json(cli, method):
    np.savetxt("few.csv", blobs(0, n=30), delimiter=",")
    arguments = ("-k", 6, "--algorithm", "exact", "--param", f"method={method}", "--json")
    assert json.loads(cli("cluster", "few.csv", *arguments).stdout)["optimal"] is True


def test_text_that_the_terminal_cannot_hold_is_shown_by_its_number(cli, start):
    Path("greek.csv").write_text("α,b\n1,2\n2,1\n8,9\n", encoding="utf-8")
    western = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "text": False}
    assert rb"\u03b1" in start("cluster", "greek.csv", "-k", 2, **western).communicate()[0]
    assert rb"L\u221e" in start("report", "--papers", "--summary", **western).communicate()[0]
    page = start("report", "--papers", "--summary", "--format", "html", **western).communicate()[0]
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


def test_a_mapped_file_is_not_held_to_the_size_limit(cli, monkeypatch):
    monkeypatch.setattr(formats, "MAX_BYTES", 1000)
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
    assert "row 4: the weight is 0" in cli(*command, "--weight-column", "b", code=2).stderr
