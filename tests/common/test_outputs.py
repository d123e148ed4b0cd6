"""What is written and shown: files' rights, standard output, and control codes."""

import os
import stat
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

ROWS = "x,y\n0,0\n0,1\n9,9\n"
LABELLED = "x,y,cluster\n0,0,0\n0,1,0\n9,9,1\n"
COMMAND = "cluster", "data.csv", "-k", 2, "--algorithm", "pnn"
only_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs modes and /dev")


@pytest.fixture(autouse=True)
def data(cli):
    Path("data.csv").write_text(ROWS)


@only_posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(cli, mode):
    for name in ("out.csv", "m.json"):
        Path(name).touch()
        Path(name).chmod(mode)
    cli(*COMMAND, "-o", "out.csv", "--save", "m.json")
    assert {stat.S_IMODE(os.stat(name).st_mode) for name in ("out.csv", "m.json")} == {mode}
    assert Path("out.csv").read_text("utf-8") == LABELLED


def test_a_dash_is_standard_output_and_the_summary_gives_way(cli):
    result = cli(*COMMAND, "-o", "-", "--save", "m.json")
    assert (result.stdout, "objective" in result.stderr) == (LABELLED, True)
    assert cli("assign", "m.json", "data.csv", "-o", "-").stdout == LABELLED
    assert "--json and -o -" in cli(*COMMAND, "-o", "-", "--json", code=2).stderr
    assert not Path("-").exists()


@only_posix
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_log_that_a_stream_goes_to_is_added_to(start, stream):
    Path("log").write_text("before\n")
    with open("log", "a") as log:
        start(*COMMAND, "-o", f"/dev/{stream}", **{stream: log}).wait()
    text = Path("log").read_text("utf-8")
    assert text.startswith("before\n") and text.endswith(LABELLED)


def test_control_codes_in_a_name_reach_neither_the_terminal_nor_a_picture(cli):
    Path("data.csv").write_text('"x\x1b[2K\nk 9",y\x07\u202e,t\x9b\n0,0,a\n0,1,a\n9,9,a\n', "utf-8")
    result = cli(*COMMAND, "--plot", "p.svg", "--report", "p.html")
    refusal = cli(*COMMAND, "--columns", "z", code=2)
    for text in (result.output, refusal.output, Path("p.html").read_text("utf-8")):
        assert not set(text) & set("\x1b\x07\x9b\u202e")
        assert r"x\x1b[2K" in text
    assert "\nk 9" not in result.output
    assert ElementTree.parse("p.svg").getroot().tag.endswith("svg")


def test_a_users_setting_for_latex_does_not_break_a_plot(cli):
    Path("data.csv").write_text(ROWS.replace("x", r"\bad{%"))
    with matplotlib.rc_context({"text.usetex": True}):
        cli(*COMMAND, "--plot", "p.png")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
