"""The same table in each format and packing, and files too large to be read."""

import bz2
import gzip
import io
import json
import lzma
import os
import pty
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from experiments import rows, write_config
from in_parts import small_limits
from shoppers import INPUTS, SHOPPERS, assert_is_shoppers, read

from clusterbench import InputError, cluster
from clusterbench.reading.records import json_lines

CSV = (INPUTS / "shoppers.csv").read_bytes()
LINES = SHOPPERS.to_json(orient="records", lines=True).encode()
RECORDS = SHOPPERS.to_dict("records")


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def zstd(content):
    return pa.compress(content, "zstd", asbytes=True)


def feather(table, new=pa.ipc.new_file, compression=None, batch_rows=7):
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with new(file := io.BytesIO(), table.schema, options=options) as writer:
        writer.write_table(table, batch_rows)
    return file.getvalue()


def as_json(value, **options):
    return json.dumps(value, **options).encode()


PACKINGS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "Zstandard": zstd,
    "zip": lambda content: zipped({"folder/data": content}),
}
TABLE = pa.table(SHOPPERS)
IN_PARTS = {
    **{f"CSV in {name}": pack(CSV) for name, pack in PACKINGS.items()},
    "JSON Lines": LINES,
    "JSON Lines in xz": lzma.compress(LINES),
    "JSON Lines from Windows": b"\xef\xbb\xbf" + LINES.replace(b"\n", b"\r\n\r\n"),
    "JSON Lines from a chat": b"```json\n// shoppers\n" + LINES + b"```\n",
    "two frames of Zstandard": zstd(CSV[:700]) + zstd(CSV[700:]),
    "a zip from a Mac": zipped({"a.csv": CSV, "__MACOSX/._a.csv": b"\0", "README.txt": b"Hi"}),
    "Feather": (INPUTS / "shoppers.feather").read_bytes(),
    "Feather in batches": feather(TABLE, compression="zstd"),
    "an Arrow stream": feather(TABLE, pa.ipc.new_stream, "lz4"),
    "Feather from polars": pl.from_pandas(SHOPPERS.assign(a="b")).write_ipc(None).getvalue(),
}
WHOLE = {
    "records": (INPUTS / "shoppers.json").read_bytes(),
    "records below a comment": b"# shoppers\n" + as_json(RECORDS),
    "indented records": as_json(RECORDS, indent=2),
    "objects as jq prints them": b"\n".join(as_json(each, indent=2) for each in RECORDS),
    "two lists that were joined": as_json(RECORDS[:40]) + b"\n" + as_json(RECORDS[40:]),
    "records under a key": as_json({"count": 90, "data": RECORDS}),
    "lists by column": as_json(SHOPPERS.to_dict("list")),
    "lists with a header": as_json([list(SHOPPERS), *SHOPPERS.to_numpy().tolist()]),
    "numbers as text": as_json(SHOPPERS.astype(str).to_dict("records")),
    **{o: SHOPPERS.to_json(orient=o).encode() for o in ("columns", "split", "table")},
    "index": SHOPPERS.rename(index="no. {}".format).to_json(orient="index").encode(),
    "JSON Lines in UTF-16": LINES.decode().encode("utf-16"),
    "a zip": (INPUTS / "shoppers.csv.zip").read_bytes(),
    "gzip in a zip": zipped({"a.csv.gz": gzip.compress(CSV)}),
    "Feather in gzip": gzip.compress(feather(TABLE)),
    "a workbook in a zip": zipped({"a.xlsx": (INPUTS / "hidden_sheet.xlsx").read_bytes()}),
}


@pytest.mark.parametrize("name", IN_PARTS | WHOLE)
def test_cluster_assign_verify_and_a_config_read_it(cli, name):
    Path("data").write_bytes((IN_PARTS | WHOLE)[name])
    assert_is_shoppers(found := read(cli, "data"))
    cli("cluster", INPUTS / "shoppers.csv", "-k", 3, "--save", "m.json", "--certificate", "c.json")
    assert json.loads(cli("assign", "m.json", "data", "--json").stdout)["labels"] == found["labels"]
    assert " holds. " in cli("verify", "data", "c.json").stdout
    cli(
        "run", write_config(dataset="data", columns=list(SHOPPERS), algorithm="pnn", k=3, repeats=1)
    )
    assert float(rows()[0]["objective"]) == pytest.approx(found["objective"])


@pytest.mark.parametrize("name", IN_PARTS)
def test_it_is_read_in_parts_too(cli, name, set_limits):
    Path("data").write_bytes(IN_PARTS[name])
    set_limits(**small_limits(300, 1000, 30) | {"whole_bytes": 3000 if name == "Feather" else 1000})
    found = read(cli, "data", "-o", "out.csv")
    assert_is_shoppers(found)
    assert found["sample"] or name == "Feather"
    assert pd.read_csv("out.csv")[list(SHOPPERS)].equals(SHOPPERS)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_an_npz_has_one_array_or_names_them(cli, save):
    save("one.npz", X=SHOPPERS.to_numpy())
    assert read(cli, "one.npz")["objective"] == pytest.approx(2_283_444.5)
    save("two.npz", X=SHOPPERS.to_numpy(), y=np.arange(90))
    assert "it has 2 arrays: X.npy, y.npy" in cli("cluster", "two.npz", code=2).stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.csv": CSV, "b/c.tsv": CSV}), "it has 2 tables: a.csv, b/c.tsv. Unzip it"),
        (zipped({"a/": b""}), "this archive is empty"),
        (zipped({"mimetype": b"", "content.xml": b""}), "an OpenDocument file is not read"),
        *((PACKINGS[name](CSV)[:-20], f"{name} data is damaged") for name in list(PACKINGS)[:4]),
        (PACKINGS["zip"](CSV)[:99] + b"...." + PACKINGS["zip"](CSV)[103:], "zip data is damaged"),
        (feather(TABLE)[:-99], "Feather data is damaged"),
        (b"Exported today\n" + LINES, "line 1: not valid JSON"),
        (LINES[:-9], "line 90: not valid JSON"),
        (LINES + b"null\n", "row 91: this is no object"),
        (LINES[:-1] + LINES, "line 90: not valid JSON"),
        (LINES + b'{"a":' + b"[" * 10**5, "line 91: not valid JSON"),
        (as_json(RECORDS, indent=1)[:-2], "line 451: not valid JSON"),
        (as_json([*RECORDS, 5]), "row 91: this is no object"),
        (as_json({"a": RECORDS, "b": RECORDS}), "2 tables, under the keys 'a', 'b'"),
        (b'{"a.b": 1, "a": {"b": 2}}\n' * 2, "two columns would be called 'a.b'"),
        (b'{"columns": ["a"], "data": [[1], [2, 3]]}', "row 2: 2 cells, for 1 different names"),
        (b'{"x": 1}\n\n{"x": 2}\n{"y": 3}\n', "row 1, column 'y': the number is missing"),
        (b'{"v": [1, 2]}\n' * 20 + b'\n{"v": [1]}', "row 22, column 'v': the list has 1 numbers"),
        (b"[]", "no data"),
        (b"{}\n{}\n", "no data"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_file_is_refused_in_words(cli, content, message):
    Path("data").write_bytes(content)
    assert message in cli("cluster", "data", code=2).stderr


def test_a_list_of_numbers_is_a_vector(cli):
    lines = (INPUTS / "vectors.jsonl").read_text("utf-8").splitlines()
    records = list(map(json.loads, lines))
    expected = cluster([each["embedding"] for each in records], 3)
    found = read(cli, INPUTS / "vectors.jsonl", "-o", "out.jsonl")
    assert (found["n"], len(found["columns"])) == (90, 16)
    assert found["objective"] == pytest.approx(expected.objective)
    written = list(map(json.loads, Path("out.jsonl").read_text("utf-8").splitlines()))
    assert written == [r | {"cluster": n} for r, n in zip(records, found["labels"], strict=True)]


def untidy_records(seed):
    rng = np.random.default_rng(seed)
    oddities = [None, 7, 2.5, "7", "2020-01-01", True, [], [1, 2], [0.5, None], ["a"], [[1]], {}]
    oddities += [{"p": 1}, {"q": {"r": "s"}}, [{"p": 1}], 2**70, 'é\n"\\', float("nan")]
    usual = {key: oddities[rng.integers(len(oddities))] for key in "abc"}
    for row in range(300):
        odd = {rng.choice([*"abcd"]): oddities[rng.integers(len(oddities))]}
        yield {"x": row % 3 * 10 + (row > 200) / 4} | usual | (odd if rng.random() < 0.01 else {})


@pytest.mark.parametrize("seed", range(25))
def test_arrow_reads_the_lines_as_python_does(cli, seed, set_limits, monkeypatch):
    Path("data").write_bytes(b"\n".join(map(as_json, untidy_records(seed))))

    def written():
        found = read(cli, "data", "--columns", "x", "-o", "out.jsonl")
        return found["objective"], list(
            map(json.loads, Path("out.jsonl").read_bytes().splitlines())
        )

    set_limits(quick_block_bytes=1000)
    quick = written()
    monkeypatch.setattr(json_lines, "_by_arrow", lambda *_: None)
    assert quick == written()


@pytest.mark.parametrize("note", ["plain", "},{", [{"a": 1}, {"b": 2}]], ids=str)
def test_a_long_list_of_records_is_cut_only_between_them(cli, note):
    records = [{"note": note, "x": n % 7} for n in range(12_000)]
    Path("data").write_bytes(as_json(records))
    read(cli, "data", "-o", "out.jsonl")
    assert pd.read_json("out.jsonl", lines=True).x.tolist() == [each["x"] for each in records]


def test_an_object_in_a_record_gives_columns_and_a_date_stays_text(cli):
    records = [{"on": "2020-01-01", "of": {"spend": n % 7, "in": {"age": 1}}} for n in range(9000)]
    Path("data").write_bytes(b"\n".join(map(as_json, records)))
    assert read(cli, "data", "-o", "out.json")["columns"] == ["of.spend", "of.in.age"]
    assert {each["on"] for each in json.loads(Path("out.json").read_bytes())} == {"2020-01-01"}


def test_json_lines_are_written_from_any_file(cli):
    text = 'zip,x,note,price\n01067,1.5,"say ""hi""\x1b",$5\n10115,2,é,$6\n80331,,=1,$7\n'
    Path("data.csv").write_text(text, "utf-8")
    cli("cluster", "data.csv", "-k", 1, "--drop-missing", "-o", "out.jsonl")
    assert list(map(json.loads, Path("out.jsonl").read_bytes().splitlines())) == [
        {"zip": "01067", "x": 1.5, "note": 'say "hi"\x1b', "price": "$5", "cluster": 0},
        {"zip": "10115", "x": 2, "note": "é", "price": "$6", "cluster": 0},
        {"zip": "80331", "x": None, "note": "=1", "price": "$7", "cluster": None},
    ]


def sparse(row):
    places = np.flatnonzero(row)
    return {"type": 0, "size": len(row), "indices": places.tolist(), "values": row[places].tolist()}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("form", ["Parquet", "pandas", "polars", "JSON", "parts"])
def test_sparks_vectors_are_read_dense_or_sparse(cli, form, set_limits):
    assert len(read(cli, INPUTS / "spark_vectors.parquet")["columns"]) == 16
    rng = np.random.default_rng(0)
    points = np.eye(3, 6).repeat(30, axis=0) * rng.uniform(9, 10, (90, 1))
    cells = [
        sparse(p) if n % 4 else {"type": 1, "values": p.tolist()} for n, p in enumerate(points)
    ]
    lists = {"indices": pa.list_(pa.int32()), "values": pa.list_(pa.float64())}
    kind = pa.struct({"type": pa.int8(), "size": pa.int32()} | lists)
    pq.write_table(pa.table({"v": pa.array(cells, kind)}), "v.parquet", row_group_size=10)
    Path("v.jsonl").write_bytes(b"\n".join(as_json({"v": cell}) for cell in cells))
    if form == "parts":
        set_limits(**small_limits(300, 1000, 30))
    frames = {"pandas": pd.read_parquet("v.parquet"), "polars": pl.read_parquet("v.parquet")}
    result = cluster((frames | {"JSON": "v.jsonl"}).get(form, "v.parquet"), 3)
    assert result.centers[result.labels[::30]] == pytest.approx(points.reshape(3, 30, 6).mean(1))
    cells[5]["indices"] = [6]
    with pytest.raises(InputError, match="row 5, column 'v': this is not a list of 6 finite"):
        cluster(pa.table({"v": pa.array(cells, kind)}), 3)


ARFF = "@relation r\n@attribute x numeric\n@attribute y numeric\n@data\n"


@pytest.mark.parametrize("data", ["0,0,{3}\n4,8\n", "{}, {3}\n{0 4, 1 8}\n", "0 0 {6}\n4 8 {2}\n"])
def test_a_row_of_arff_may_end_in_its_weight(cli, data):
    Path("data.arff").write_text(ARFF + data)
    done = cli("cluster", "data.arff", "-k", 1, "--json", "--save", "m.json")
    assert json.loads(done.stdout)["centers"] == [[1, 2]] and "as its weight says" in done.stderr
    assert "assigned   2 rows" in cli("assign", "m.json", "data.arff").stdout
    ignoring = "cluster", "data.arff", "-k", 1, "--exclude", "weight"
    assert json.loads(cli(*ignoring, "--json").stdout)["centers"] == [[2, 4]]
    for options in (["--certificate", "c.json"], ["--bound", 1], ["--algorithm", "pnn"]):
        said = cli("cluster", "data.arff", "-k", 1, *options, code=2).stderr
        assert "'weight' in --exclude ignores them" in said
    Path("plain.csv").write_text("x,y\n0,0\n4,8\n")
    cli("cluster", "plain.csv", "-k", 1, "--certificate", "c.json")
    assert "have weights" in cli("verify", "data.arff", "c.json", code=1).stdout
    config = write_config(dataset="data.arff", algorithm="pnn", k=1, repeats=1)
    assert "runs take no weights" in cli("run", config).stderr


@pytest.mark.parametrize(
    ("head", "remark"),
    [
        ("EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION", "latitudes and longitudes"),
        ("EDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 3 0\nDISPLAY_DATA_SECTION", "are for drawing"),
        ("EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION", ""),
    ],
)
def test_tsplib_says_what_its_points_are(cli, head, remark):
    Path("a.tsp").write_text(f"DIMENSION: 3\n{head}\n1 1 2\n2 3 4\n3 5 6\nEOF\n")
    found = read(cli, "a.tsp")
    assert sorted(found["centers"]) == [[1, 2], [3, 4], [5, 6]]
    assert remark in found["said"] and ("a.tsp" in found["said"]) == bool(remark)


MIB = 2**20


def wide_sparse_workbook():
    book = openpyxl.Workbook()
    for place in range(1, 1501):
        book.active.cell(place, place, 1)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zeros_in_feather(new):
    return feather(pa.table({"x": np.zeros(8 * MIB)}), new, "zstd", 8 * MIB)


BOMBS = {
    **{
        f"ARFF in {name}": lambda pack=pack: pack(ARFF.encode() + b"1,2\n" * 6 * MIB)
        for name, pack in PACKINGS.items()
        if name != "bzip2"  # which is slow to pack
    },
    "one line in bzip2": lambda: bz2.compress(b"1" * 24 * MIB),
    "one line in gzip": lambda: gzip.compress(b"1," * 12 * MIB),
    "one line under the limit": lambda: gzip.compress(b"1," * MIB),
    "a line of too many cells": lambda: b"1," * 600_000,
    "a list in gzip": lambda: gzip.compress(b"[" + b'{"x":1},\n' * 3 * MIB),
    "an npz": lambda: zipped({"x.npy": b"\x93NUMPY" + bytes(24 * MIB)}),
    "Feather": lambda: zeros_in_feather(pa.ipc.new_file),
    "an Arrow stream": lambda: zeros_in_feather(pa.ipc.new_stream),
    "sparse ARFF": lambda: b"@attribute x real\n" * 2000 + b"@data\n" + b"{5 1}\n" * 5000,
    "a new key in each line": lambda: b"".join(b'{"%d":1}\n' % n for n in range(5000)),
    "Spark's sparse vectors": lambda: (
        b'{"v":{"type":0,"size":9999,"indices":[],"values":[]}}\n' * 999
    ),
    "a workbook": wide_sparse_workbook,
}


@pytest.mark.parametrize("name", BOMBS)
@pytest.mark.parametrize("options", [[], ["--algorithm", "pnn"], ["--prepare"]], ids=" ".join)
def test_what_would_pass_a_limit_is_refused(cli, name, options, set_limits, monkeypatch):
    monkeypatch.setattr("clusterbench.reading.packing._MOST_PROBED", MIB)
    Path("data").write_bytes(BOMBS[name]())
    set_limits(
        whole_bytes=20 * MIB, block_bytes=MIB // 2, line_bytes=3 * MIB // 2, dense_values=MIB
    )
    said = cli("cluster", "data", "-k", 2, *options, code=2).stderr
    assert "limit" in said or "cannot be read in parts" in said or "in parts only if" in said


def test_what_is_larger_than_its_start_suggests_is_read_whole_or_refused(cli, set_limits):
    noise = np.random.default_rng(0).integers(10**9, size=300_000)
    content = "\n".join(map(str, noise)).encode() + b"\n1" * 4 * MIB
    Path("data").write_bytes(zstd(content))
    assert len(cluster("data", 1, "kmeans").labels) == 300_000 + 4 * MIB
    set_limits(whole_bytes=len(content) - 1)
    assert "larger than the limit" in cli("cluster", "data", "--algorithm", "pnn", code=2).stderr


def test_a_config_may_not_repeat_a_long_text(cli):
    Path("a.yaml").write_text(f"name: &a {'x' * 100_000}\ncolumns: [{'*a, ' * 9000}]\n")
    assert "aliases that repeat a long text" in cli("run", "a.yaml", code=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it has no pseudo-terminals")
def test_a_terminal_is_shown_an_escape_code_as_text(cli):
    Path("data.csv").write_text("x,note\n1,\x1b[2Jgone\n2,b\n")
    command = [sys.executable, "-m", "clusterbench", "cluster", "data.csv", "-k", "1", "-o", "-"]
    screen, terminal = pty.openpty()
    subprocess.run(command, stdout=terminal, stderr=subprocess.DEVNULL, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert b"1,\\x1b[2Jgone,0" in shown.read(1000)
    assert "1,\x1b[2Jgone,0" in cli(*command[3:]).stdout
