"""A damaged field of a results folder is named, and never becomes a figure."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from clusterbench import InputError, load_results

FORMAT_3 = Path(__file__).parents[1] / "report" / "format3"


@pytest.fixture
def folder(cli):
    return Path(shutil.copytree(FORMAT_3, "stored"))


def edit_first_run(folder, **cells):
    with open(folder / "runs.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    with open(folder / "runs.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows([rows[0] | cells, *rows[1:]])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"objective": ""}, "status is ok, but there is no objective"),
        ({"objective": "nan"}, "objective: a number is missing or infinite"),
        ({"objective": "-1"}, "objective: -1 is below 0"),
        ({"seconds": "inf"}, "seconds: a number is missing or infinite"),
        ({"ari": "NaN"}, "ari: a number is missing"),
    ],
)
def test_a_figure_that_cannot_be_is_refused(cli, folder, cells, message):
    edit_first_run(folder, **cells)
    for command in ("compare", "report"):
        assert f"runs.csv, line 2 is damaged: {message}" in cli(command, folder, code=2).stderr


def test_a_blank_figure_is_counted_beside_the_mean_of_the_others(cli, folder):
    edit_first_run(folder, seconds="")
    assert "1 with no seconds" in cli("compare", folder, "--measure", "seconds").stdout


def test_a_kept_column_that_is_cut_short_is_named(folder):
    edit_first_run(folder, labels="[0,1,")
    with pytest.raises(InputError, match=r"runs\.csv is damaged: labels is not JSON"):
        load_results(folder)


def test_no_field_of_the_provenance_gives_a_traceback(cli, folder):
    sound = json.loads((folder / "provenance.json").read_text("utf-8"))
    for key in sound:
        for value in (None, -1.5, [None], {"a": None}):
            (folder / "provenance.json").write_text(json.dumps(sound | {key: value}))
            refusal = cli("report", folder, code=2).stderr
            assert "provenance.json cannot be read" in refusal and key in refusal
