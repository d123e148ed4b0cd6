import logging

import pytest

from clusterbench.cli.console import Forecast, spoken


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
