"""Arrow's reading of a body is held against the plain one."""

import logging

import numpy as np
import pytest

from clusterbench import InputError
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import parts_of
from clusterbench.writing.labelled_rows import write_labelled

NUMBERS = ["1", "-2.5", "3e2", "+.5", "7.", " 4", "0.1 ", '"6.25"', "12345678901234567890.5"]
ODD_NUMBERS = [
    "",
    "NA",
    "-inf",
    "1e999",
    '"1,234"',
    "−3",
    "６",
    "1_0",
    "0x1A",
    "1 000",
    "-1-1",
    "nan(1)",
]
TEXTS = [
    "a",
    " b",
    "Ärla",
    "=1+1",
    "-x",
    "@",
    '"c, d"',
    '"e;f"',
    '"say ""g"""',
    'h"i',
    "",
    "\u00a0=j",
]
ODD_TEXTS = ["# k", "#l", '"two\nlines"', ' "m, n"', "\ufeffo", '"p\rq"']


def some_file(rng):
    delimiter, ending = str(rng.choice(list(",;\t "))), str(rng.choice(["\n", "\r\n"]))
    numbers = NUMBERS * 20 + ODD_NUMBERS * rng.integers(2)
    texts = TEXTS * 9 + ODD_TEXTS * (rng.random() < 0.3)
    if delimiter == " ":
        numbers, texts = ([c for c in cells if c == c.strip() != ""] for cells in (numbers, texts))
    rows = [["name", "x", "y"], *([rng.choice(texts), *rng.choice(numbers, 2)] for _ in range(40))]
    if rng.random() < 0.1:
        rows.insert(rng.integers(1, 41), [""] * rng.integers(1, 4))
    text = ending.join(map(delimiter.join, rows)) + ending * rng.integers(3)
    text = text.replace(".", ",") if delimiter == ";" else text
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def outcome(read_table, path, caplog):
    caplog.clear()
    try:
        table = read_table(path, ReadOptions(label_column="1", drop_missing=True))
    except InputError as error:
        return str(error), False
    written = []
    for name in ("out.csv", "out.tsv"):
        labels, dropped = np.arange(len(table.points)) % 11, np.flatnonzero(~table.kept)
        write_labelled(parts_of(table.source), labels, dropped, path.with_name(name))
        written.append(path.with_name(name).read_bytes())
    rows = table.rows_of([len(table.points) - 1, 0])
    facts = table.points.tolist(), table.classes.tolist(), rows, written, list(caplog.messages)
    return facts, "Quick" in type(table.source.body).__name__


def test_both_ways_give_the_same_points_messages_and_output(
    tmp_path, caplog, set_limits, read_table
):
    caplog.set_level(logging.INFO)
    set_limits(quick_block_bytes=200)
    path, n_quick = tmp_path / "data.csv", 0
    for seed in range(150):
        path.write_bytes(some_file(np.random.default_rng(seed)))
        set_limits(quick_from_bytes=10**9)
        expected = outcome(read_table, path, caplog)[0]
        set_limits(quick_from_bytes=0)
        found, is_quick = outcome(read_table, path, caplog)
        assert found == expected, seed
        n_quick += is_quick
    assert 75 < n_quick < 150


@pytest.mark.parametrize("digits", [3, 17, 25])
def test_numbers_are_rounded_as_python_rounds_them(tmp_path, digits, set_limits, read_table):
    set_limits(quick_from_bytes=0)
    rng = np.random.default_rng(0)
    cells = [f"{x:.{digits}g}" for x in rng.normal(size=2000) * 10.0 ** rng.integers(-30, 30, 2000)]
    (tmp_path / "data.csv").write_text("\n".join(cells))
    assert read_table(tmp_path / "data.csv", ReadOptions()).points[:, 0].tolist() == list(
        map(float, cells)
    )
