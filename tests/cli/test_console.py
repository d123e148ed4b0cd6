import itertools
import logging
import time

import pytest

from clusterbench.cli.console import Forecast, progress_bar, spoken


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.42, "0.4 s"), (35.4, "35 s"), (59.7, "1 min"), (250, "4 min 10 s"), (35046, "9 h 44 min")],
)
def test_times_are_printed_as_people_say_them(seconds, text):
    assert spoken(seconds) == text


def test_the_time_left_leaves_compiling_out():
    forecast = Forecast()
    assert forecast.left(now=35, done=1, total=1000) == ""
    assert forecast.left(now=40, done=101, total=1000) == "about 45 s left"
    forecast.emit(logging.makeLogRecord({"msg": "Compiling"}))
    assert forecast.left(now=90, done=102, total=1000) == ""
    assert forecast.left(now=100, done=112, total=1000) == "about 15 min left"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_shows_progress(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr("rich.console.Console.is_terminal", is_terminal)
    monkeypatch.setattr(time, "monotonic", itertools.count(step=100).__next__)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("auto") as progress:
        progress(1, 3)
        time.sleep(0.8)
    assert ("33%" in capsys.readouterr().err) == is_terminal
