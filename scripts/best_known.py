"""Print datasets/best_known.csv, from the committed runs, the INCA paper and the literature.

A value of ours counts only if its run's centres are stored. A lower bound may come from any run.
"""

import csv
import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.data.catalog import CATALOG
from clusterbench.results.best_known import BestKnown, Key, key_for
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import find_experiments

ROOT = Path(__file__).parents[1]
RECORDS = ROOT / "results" / "records.csv"  # see keep_records.py


def committed() -> list[Experiment]:
    return find_experiments([ROOT / "results" / "paper", ROOT / "results" / "best_known"])


def our_runs() -> Iterator[tuple[Key, BestKnown]]:
    for experiment in committed():
        runs = experiment.runs[experiment.is_ok]
        for run in runs[runs["k_asked"].str.isdecimal()].itertuples():
            key = key_for(experiment.settings[run.cell], run.k_asked)
            if key and key.dataset in CATALOG and key.metric != "precomputed":
                value = run.objective if getattr(run, "centers", "") else math.inf
                source = f"{run.algorithm}, in {experiment.folder.relative_to(ROOT).as_posix()}"
                lower_bound = 0.0 if math.isnan(run.lower_bound) else run.lower_bound
                yield key, BestKnown(value, 0.0, source, lower_bound)


def kept_records() -> Iterator[tuple[Key, dict[str, str]]]:
    with RECORDS.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            yield Key(*(row[name] for name in Key._fields)), row


def earlier_runs() -> Iterator[tuple[Key, BestKnown]]:
    for key, row in kept_records():
        source = f"{row['algorithm']}, in {RECORDS.relative_to(ROOT).as_posix()}"
        yield key, BestKnown(float(row["objective"]), 0.0, source, 0.0)


def published() -> Iterator[tuple[Key, BestKnown]]:
    with (ROOT / "configs" / "published" / "inca_tables2-5.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            value, last_digit = float(row["objective"]), float(row["last_digit"])
            key = Key(row["dataset"], "", row["metric"], row["k"])
            yield key, BestKnown(value, last_digit, "Ordin, Bagirov and Mohebi", 0.0)


def literature() -> Iterator[tuple[Key, BestKnown]]:
    with (ROOT / "datasets" / "literature.csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            printed = Decimal(row["objective"])
            # Some are quoted with fewer digits than their source has.
            last_digit = max(
                float(row["last_digit"] or 0), 10.0 ** int(printed.as_tuple().exponent)
            )
            key = Key(row["dataset"], "", "sqeuclidean", row["k"])
            yield key, BestKnown(float(printed), last_digit, row["source"], 0.0)


def main() -> None:
    found: dict[Key, list[BestKnown]] = {}
    for key, each in [*our_runs(), *earlier_runs(), *published(), *literature()]:
        found.setdefault(key, []).append(each)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*Key._fields, *BestKnown._fields])
    for key in sorted(found, key=lambda key: (list(CATALOG).index(key[0]), *key[1:3], int(key.k))):
        # A printed value wins only by more than its last digit.
        best = min(found[key], key=lambda each: each.value + each.last_digit)
        lower_bound, highest = (
            max(each.lower_bound for each in found[key]),
            best.value + best.last_digit,
        )
        if lower_bound > highest * (1 + SAME_OBJECTIVE):
            print(
                f"Warning: {key}: {best} is below our lower bound, {lower_bound}.", file=sys.stderr
            )
        lower_bound = min(lower_bound, highest)
        if best.value < math.inf:
            writer.writerow(
                [*key, best.value, best.last_digit or "", best.source, lower_bound or ""]
            )


if __name__ == "__main__":
    main()
