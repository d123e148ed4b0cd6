"""Reading files: its time, how soon one past a limit is refused, and codes for "missing" values."""

import bz2
import gzip
import lzma
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks.common import Rows, run_process, timed
from benchmarks.workloads import own_tables
from clusterbench.common.arrays import Floats
from clusterbench.preparing import missing_codes as codes
from clusterbench.preparing.table import select
from clusterbench.reading.formats import open_source
from clusterbench.reading.options import ReadOptions

_UNPACKED = 5 * 2**28
_REFUSING = """
import subprocess, sys
done = subprocess.run([sys.executable, "-m", "clusterbench", *sys.argv[1:]], capture_output=True)
assert done.returncode == 2, done.stderr
"""


def formats() -> Rows:
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(10**6, 10)).round(6)).add_prefix("x")
    table["name"] = [f"item {i}" for i in range(len(table))]
    money = table.assign(x0=(table.x0 * 1000).map("${:,.2f}".format))
    texts = pd.DataFrame({"text": "a question", "vector": list(rng.normal(size=(20_000, 384)))})
    lines = {"orient": "records", "lines": True}
    cases: dict[str, tuple[Callable[[Path], Any], Callable[[Path], Any]]] = {
        "CSV": (partial(table.to_csv, index=False), pd.read_csv),
        "CSV, with a column of dollars": (partial(money.to_csv, index=False), _dollars_by_pandas),
        "JSON Lines": (partial(table.to_json, **lines), partial(pd.read_json, **lines)),
        "JSON, a list of records": (partial(table.to_json, orient="records"), pd.read_json),
        "JSON Lines, 20,000 vectors of 384": (
            partial(texts.to_json, **lines),
            partial(pd.read_json, **lines),
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, by_pandas) in cases.items():
            write(path := Path(folder, "data"))
            ours, theirs = (timed(partial(read, path), 3)[0] for read in (_read, by_pandas))
            yield {"File": name, "Seconds": f"{ours:.2f}", "pandas": f"{theirs:.2f}"}


def _read(path: Path) -> Any:
    options = ReadOptions(leave_out_ids=True, knows_codes_and_vectors=True)
    return select(open_source(path, options), options)


def _dollars_by_pandas(path: Path) -> Any:
    return pd.read_csv(path).x0.str.replace("[$,]", "", regex=True).astype(float)


def refusals() -> Rows:
    arff = b"@relation r\n@attribute x real\n@attribute y real\n@data\n"
    sparse = b"".join(b"@attribute x%d real\n" % n for n in range(20_000)) + b"@data\n"
    writers: dict[str, Callable[[Path], object]] = {
        "Sparse ARFF, 50,000 × 20,000": lambda path: path.write_bytes(sparse + b"{5 1}\n" * 50_000),
        "ARFF in gzip": partial(_pack, _gzip, arff, b"1,2\n"),
        "One line of CSV in gzip": partial(_pack, _gzip, b"", b"1,"),
        "ARFF in zip": partial(_pack, _zip, arff, b"1,2\n"),
        "ARFF in xz": partial(_pack, partial(lzma.open, mode="wb", preset=0), arff, b"1,2\n"),
        "ARFF in Zstandard": partial(_pack, _zstd, arff, b"1,2\n"),
        "One line in bzip2": partial(_pack, partial(bz2.open, mode="wb"), b"", b"1"),
        "Feather with one batch": _feather_of_zeros,
        "A config that repeats a text 9000 times": lambda path: path.write_text(
            f"name: &a {'x' * 200_000}\ncolumns: [{'*a, ' * 9000}]\n"
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, write in writers.items():
            write(Path(folder, "data.yaml" if "config" in name else "data"))
            words = ["run", "data.yaml"] if "config" in name else ["cluster", "data"]
            seconds, megabytes = run_process([sys.executable, "-c", _REFUSING, *words], folder, {})
            yield {"File": name, "Seconds": f"{seconds:.1f}", "Megabytes": f"{megabytes:.0f}"}


def _pack(opened: Callable[[Path], Any], start: bytes, repeated: bytes, path: Path) -> None:
    with opened(path) as file:
        file.write(start)
        for _ in range(_UNPACKED // 2**24):
            file.write(repeated * (2**24 // len(repeated)))


def _gzip(path: Path) -> gzip.GzipFile:
    return gzip.GzipFile(path, "wb", 1)


def _zstd(path: Path) -> Any:
    return pa.CompressedOutputStream(str(path), "zstd")


@contextmanager
def _zip(path: Path) -> Iterator[IO[bytes]]:
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("data", "w") as member,
    ):
        yield member


def _feather_of_zeros(path: Path) -> None:
    count = _UNPACKED // 8
    pd.DataFrame({"x": np.zeros(count)}).to_feather(path, compression="zstd", chunksize=count)


def missing_codes() -> Rows:
    """The columns as they are, and then with a code in 3% of their cells."""
    real = [
        values
        for table in own_tables()
        for values in table.select_dtypes("number").to_numpy(float).T
    ]
    rng = np.random.default_rng(0)
    sizes, scales = rng.choice([60, 300, 3000], 2000), 10 ** rng.uniform(-0.5, 2, 2000)
    counts = [
        rng.poisson(s * rng.lognormal(size=n)) * 1.0 for n, s in zip(sizes, scales, strict=True)
    ]
    for name, columns in (("Real tables", real), ("Generated counts with long tails", counts)):
        row = {"Columns of": name, "Columns": f"{len(columns):,}"}
        row["Warned of"] = str(sum(map(_is_warned_of, columns)))
        for code in (-999, 9999, -1):
            # Among negative values -1 is a value like another, and likewise 9999 among larger ones.
            apart = [c for c in columns if code < np.nanmin(c) or code > np.nanmax(c)]
            coded = (np.where(np.arange(len(c)) % 30 == 0, code, c) for c in apart)
            row[f"Found with {code}"] = f"{sum(map(_is_warned_of, coded)):,} of {len(apart):,}"
        yield row


def _is_warned_of(column: Floats) -> bool:
    return bool(codes.warning(column[:, None], ["x"], [0]))


TABLES = [formats, refusals, missing_codes]
