"""Sweep tuned numbers: `python -m benchmarks.tuning [NAME or WORKLOAD ...]`, or else all.

Each is tried at half and at twice its value, on the workload that it was tuned on. The outcome is
stored, and written into docs/background/tuning.md.
"""

import logging
import sys
import warnings
from dataclasses import Field, fields
from typing import Any

from threadpoolctl import threadpool_limits

from benchmarks import figures
from benchmarks.sweeping import effects
from benchmarks.workloads import TUNED
from clusterbench.common.errors import DataUnavailable
from clusterbench.common.tuning import Tuning

_TABLE = "tuning.numbers"


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return type(value)(*(each * factor for each in value))
    if isinstance(value, bool):
        return factor > 1
    if isinstance(value, int):
        return max(round(value * factor), 1)
    return 1 - (1 - value) / factor if 0.5 < value < 1 else value * factor  # a share stays one


def _swept(workload: str, numbers: list[Field]) -> list[dict[str, object]]:
    changes = [
        {each.name: _scaled(each.default, factor)} for each in numbers for factor in (0.5, 2)
    ]
    with threadpool_limits(1):
        found = effects(TUNED[workload], changes)
    return [
        {
            "Number": f"`{each.name}`",
            "Value": figures.value_text(each.default),
            "What it measures": each.metadata["meaning"],
            "Tuned on": workload,
            "Lower": str(lower),
            "Higher": str(higher),
        }
        for each, lower, higher in zip(numbers, found[::2], found[1::2], strict=True)
    ]


def main(names: set[str]) -> None:
    order = [f"`{each.name}`" for each in fields(Tuning)]
    if unknown := names - TUNED.keys() - {each.name for each in fields(Tuning)}:
        sys.exit(f"There is no number or workload called {', '.join(sorted(unknown))}.")
    for workload in TUNED:
        own = (each for each in fields(Tuning) if each.metadata["workload"] == workload)
        if not (numbers := [each for each in own if not names or names & {each.name, workload}]):
            continue
        try:
            new = _swept(workload, numbers)
        except DataUnavailable as error:
            print(f"{workload} is skipped: {error}")
            continue
        print(
            *("{Number} {Value}: {Lower} | {Higher}".format(**row) for row in new),
            sep="\n",
            flush=True,
        )
        rows = {row["Number"]: row for row in (*figures.stored(_TABLE), *new)}
        figures.store(_TABLE, [rows[name] for name in order if name in rows])
        figures.write_pages()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    main(set(sys.argv[1:]))
