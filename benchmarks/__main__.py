"""Measure sections or single tables, as `auto` or `auto.proven`, and write them into the docs."""

import importlib
import logging
import os
import sys
import warnings

from benchmarks import figures
from clusterbench.common.errors import DataUnavailable

SECTIONS = ("engine", "inca", "optimal", "bounds", "ordered", "auto", "curve", "wide", "far")
SECTIONS += ("predict", "passes", "choosing", "tables", "files", "reading", "runner")
SECTIONS += ("topics", "medoids", "compiling", "stages")

for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):  # before any of them is loaded
    os.environ[f"{library}_NUM_THREADS"] = "1"
warnings.simplefilter("ignore")
logging.disable(logging.WARNING)

for section, _, only in (each.partition(".") for each in sys.argv[1:] or SECTIONS):
    if section not in SECTIONS:
        sys.exit(f"Choose from: {', '.join(SECTIONS)}")
    tables = {
        table.__name__: table for table in importlib.import_module(f"benchmarks.{section}").TABLES
    }
    if only and only not in tables:
        sys.exit(f"{section} has the tables {', '.join(tables)}")
    for name in [only] if only else tables:
        print(f"\n{section}.{name}")
        rows = []
        try:
            for row in tables[name]():
                print(
                    "  " + "; ".join(f"{column}: {cell}" for column, cell in row.items()),
                    flush=True,
                )
                rows.append(row)
        except DataUnavailable as error:
            print(f"  Skipped: {error}")
        else:
            figures.store(f"{section}.{name}", rows)
            figures.write_pages()
