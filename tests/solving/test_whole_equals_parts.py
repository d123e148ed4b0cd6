"""However a table is cut and saved, it has the columns, rows, refusals and labels of the whole."""

import json
import lzma
import re
import shutil
from pathlib import Path

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from in_parts import small_limits

from clusterbench import InputError, cluster, load_model
from clusterbench.common.limits import Limits, limits
from clusterbench.preparing import cell_notes
from clusterbench.preparing.encoder import Encoder
from clusterbench.reading.parts import base, json_lines, sample, text
from clusterbench.reading.parts.dask_collection import DaskParts
from clusterbench.reading.source import Kind
from clusterbench.solving.passes import sampling

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

N, SEEDS = 600, range(20)


class Case:
    """A table, its options and its cuts. What is odd comes in runs, so as to fill a part."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.prepare, self.drops, self.weighs = rng.random(3) < [0.4, 0.5, 0.4]
        group, row = rng.integers(3, size=N), np.arange(N)
        self.clean = pd.DataFrame(
            {
                "id": row + 1,
                "x": 40.0 * group + rng.integers(9, size=N),
                "late": (rng.integers(5, size=N) + (row > 450) * 0.125).round(3),
                "postcode": [f"{code:05}" for code in rng.choice([1067, 10115, 80331], N)],
                "plan": rng.choice(["free", "plus", "gold"], N),
                "note": [f'item {i}, "new"' for i in row],
                "vector": rng.integers(2, size=(N, 3)).tolist(),
                "w": np.where(row % 150 == 3, 2, rng.integers(3, size=N) * rng.integers(2)),
            }
        )
        self.clean.loc[N - 1, "late"] = 0.5  # the only cell that tells the decimal mark
        optional = ["id", "late", "postcode", "plan", "note", "vector"]
        unused = [name for name in optional if rng.random() < 0.25] + ([] if self.weighs else ["w"])
        self.clean = self.clean.drop(columns=unused)
        self.table, self.cuts = self.clean.copy(), [0, *rng.integers(N, size=3), N]
        self.cuts += [rng.integers(1, 3), self.cuts[1]]  # a tiny first part, and an empty one
        for name in self.table.filter(["x", "vector"]) if rng.random() < 0.8 else ():
            if self.drops or self.prepare:
                self._spoil(name, *self._run())
        if not (self.drops or self.prepare) and rng.random() < 0.5:
            self._spoil("x", start := int(rng.integers(N - 30)), start + rng.choice([1, 30]))
        self.cuts.sort()
        self.own_options = []  # of the form that it is saved in

    def _run(self):
        start = int(self.rng.integers(N - 100))
        self.cuts += [start, start + 100]
        return start, start + 100

    def _spoil(self, name, start, stop):
        gap = [] if name == "vector" and self.rng.random() < 0.5 else None
        cells = self.table[name].tolist()
        self.table[name] = [*cells[:start], *[gap] * (stop - start), *cells[stop:]]

    @property
    def pieces(self):
        ends = zip(self.cuts[:-1], self.cuts[1:], strict=True)
        return [self.table[start:stop] for start, stop in ends]

    @property
    def options(self):
        return ["--prepare"] * int(self.prepare) + ["--weight-column", "w"] * int(self.weighs)


def as_csv(case):
    """Whole numbers have no mark, and under --prepare most of a run of gaps is a word."""
    table, is_german = case.table.copy(), case.rng.random() < 0.5
    for name in table.filter(["x", "late"]):
        cells = [f"{value:g}".replace(".", "," if is_german else ".") for value in table[name]]
        gaps = ("unknown" if i % 15 else "81" for i in range(N)) if case.prepare else [""] * N
        table[name] = [
            gap if cell == "nan" else cell for cell, gap in zip(cells, gaps, strict=True)
        ]
    table.to_csv("data.csv", index=False, sep=";" if is_german else ",")
    return "data.csv", "data.csv"


def as_json_lines(case):
    """A gap leaves its key out, and one key comes only in the last line."""
    records = json.loads(case.table.to_json(orient="records"))
    records[-1]["last"] = "word"
    lines = (json.dumps({k: v for k, v in each.items() if v is not None}) for each in records)
    Path("data.jsonl").write_text("\n".join(lines))
    return "data.jsonl", "data.jsonl"


def as_feather(case):
    case.table.to_feather("data.feather", chunksize=int(case.rng.integers(5, 12)))
    return "data.feather", "data.feather"


def as_ledger(case):
    """Compressed, and joined from several files; with units, amounts, and -999 for a gap."""
    table, case.own_options = case.table.copy(), ["--missing", "-999", "--categorical", "store"]
    forms = ["${:,.2f}", "({:.2f})", "{:g}", *["<{:g}"] * int(case.prepare)]
    runs = case.rng.choice(forms, 6).repeat(N // 6)
    table["x"] = [
        form.format(x) if x == x else "-999" for form, x in zip(runs, table.x, strict=True)
    ]
    table["store"] = case.rng.choice([101, 207], N)
    header, *lines = table.to_csv(index=False).splitlines(keepends=True)
    above = header + ",".join("[m]" if name == "x" else "" for name in table) + "\n"
    ends = zip(case.cuts[:-1], case.cuts[1:], strict=True)
    text = "".join(above + "".join(lines[start:stop]) for start, stop in ends if stop > start)
    Path("data.csv.xz").write_bytes(lzma.compress(text.encode(), preset=0))
    return "data.csv.xz", "data.csv.xz"


def as_parquet(case):
    case.table.to_parquet("data.parquet")
    Path("folder").mkdir()
    for number, piece in enumerate(case.pieces):
        size = int(case.rng.integers(20, 200))
        piece.to_parquet(f"folder/{number}.parquet", index=False, row_group_size=size)
    return "data.parquet", "folder"


FILES = {"CSV": as_csv, "Parquet": as_parquet, "JSON": as_json_lines}
FILES |= {"Feather": as_feather, "ledger": as_ledger}


def refusal(case, message):
    """The row, counted through all files, its column and the fault; without the mend."""
    named = re.search(r"(?:folder/(\d)\.parquet)?, row (\d+)(, column .*?)\. ", message)
    if not named:
        return message
    return int(named[2]) + (case.cuts[int(named[1])] if named[1] else 0), named[3]


def by_command(cli, case, path):
    dropping = ["--drop-missing"] if case.drops else []
    fitting = "cluster", path, "-k", 3, "--param", "effort=0.01", *case.options, *case.own_options
    outcome = {}
    for words, keys in (
        (fitting, ("columns", "n", "dropped")),
        (
            ("assign", "m.json", path, *case.own_options[:2]),
            ("columns", "labels", "far_points", "dropped"),
        ),
    ):
        done = cli(*words, *dropping, "--json", "-o", "out.csv", code=None)
        if done.exit_code:
            outcome[words[0]] = refusal(case, done.stderr.partition("Error: ")[2])
            continue
        found, rows = json.loads(done.stdout), pd.read_csv("out.csv", sep=None, engine="python")
        assert rows.cluster.dropna().tolist() == found["labels"] and len(rows) == N
        notices = re.findall(r"column '\w+': (?:read|[\d,]+ cell).*", done.stderr)
        outcome[words[0]] = [found[key] for key in keys], rows.cluster.isna().tolist(), notices
        outcome[f"{words[0]} wrote"] = rows.columns.tolist()
    return outcome


def by_function(case, data):
    def fitted():
        weights = case.table.w if case.weighs else None
        result = cluster(data, 3, prepare=bool(case.prepare), weights=weights, effort=0.01)
        return result.model.columns, len(result.labels)

    outcome = []
    for use in (fitted, lambda: load_model("m.json").predict(data).tolist()):
        try:
            outcome.append(use())
        except InputError as error:
            outcome.append(refusal(case, str(error)))
    return outcome


def outcomes(cli, seed, form):
    """Of the whole, and of its parts."""
    case = Case(seed)
    shutil.rmtree("folder", ignore_errors=True)
    cluster(case.clean, 3, prepare=bool(case.prepare), effort=0.01).save("m.json")
    if form == "Dask":
        with dask.config.set({"dataframe.convert-string": False}):
            whole = case.table
            parts = dd.from_delayed(
                list(map(dask.delayed, case.pieces)), whole[:0], verify_meta=False
            )
    else:
        whole, parts = FILES[form](case)
    observe = by_function if form == "Dask" else lambda *given: by_command(cli, *given)
    expected = observe(case, whole)
    with limits.set_to(Limits(**small_limits(int(case.rng.integers(600, 3000)), 1000, 200))):
        return expected, observe(case, parts)


@pytest.mark.parametrize("form", [*FILES, "Dask"])
@pytest.mark.parametrize("seed", SEEDS)
def test_parts_give_what_the_whole_does(cli, seed, form):
    whole, parts = outcomes(cli, seed, form)
    assert parts == whole


def only_the_first_part_is_the_head(monkeypatch):
    def head_of(data, workers, plain=sample.head_of):
        parts, data.parts = data.parts, data.parts[:1]
        head, data.parts = plain(data, workers), parts
        return head

    monkeypatch.setattr(sample, "head_of", head_of)


def only_the_first_block_tells_the_decimal_mark(monkeypatch):
    plain = text.TextParts._marked
    monkeypatch.setattr(text.TextParts, "_marked", lambda *given: list(plain(*given))[:1])


def a_block_measures_its_own_vectors(monkeypatch):
    def blocks(self, columns=None, vector_lengths=None, plain=base.Part.blocks):
        for block in plain(self, columns):
            if vector_lengths not in (None, block.vector_lengths):
                raise InputError("the lists are missing")
            yield block

    monkeypatch.setattr(base.Part, "blocks", blocks)


def a_block_decides_that_a_column_is_text(monkeypatch):
    def table(self, block, *rest, plain=Encoder.table):
        made = plain(self, block, *rest)
        is_block = block.extent.is_excerpt and "x" in made.names
        if is_block and block.kinds[block.names.index("x")] is Kind.TEXT:
            made.points[:, made.names.index("x")] = np.nan
        return made

    monkeypatch.setattr(Encoder, "table", table)


def the_sample_is_never_drawn_again(monkeypatch):
    monkeypatch.setattr(sampling, "_with_enough_points", lambda _, *drawn: drawn[:2])


def the_last_chunk_is_not_read(monkeypatch):
    monkeypatch.setattr(DaskParts, "_cut", lambda self, plain=DaskParts._cut: plain(self)[:-1])


def the_notes_of_blocks_do_not_add_up(monkeypatch):
    monkeypatch.setattr(cell_notes, "added", lambda notes, later: notes or later)


def only_the_first_lines_tell_the_keys(monkeypatch):
    plain = json_lines.common_types
    monkeypatch.setattr(json_lines, "common_types", lambda name, found: plain(name, found[:1]))


@pytest.mark.parametrize(
    ("fault", "form"),
    [
        (the_notes_of_blocks_do_not_add_up, "ledger"),
        (only_the_first_lines_tell_the_keys, "JSON"),
        (only_the_first_part_is_the_head, "Parquet"),
        (only_the_first_block_tells_the_decimal_mark, "CSV"),
        (a_block_measures_its_own_vectors, "Parquet"),
        (a_block_decides_that_a_column_is_text, "CSV"),
        (the_sample_is_never_drawn_again, "Parquet"),
        (the_last_chunk_is_not_read, "Dask"),
    ],
)
def test_the_cases_catch_a_fault(cli, monkeypatch, fault, form):
    fault(monkeypatch)
    pairs = (outcomes(cli, seed, form) for seed in SEEDS)
    assert any(whole != parts for whole, parts in pairs)
