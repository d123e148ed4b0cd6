"""Keep the centres of each best known value that a rerun with --force did not reach again.

Without them, regenerating the committed runs could raise a best known value.
"""

import csv
import math
from collections.abc import Iterator

from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.results.best_known import Key, key_for
from scripts.best_known import RECORDS, committed, kept_records, our_runs

_COLUMNS = (*Key._fields, "objective", "algorithm", "revision", "centers")


def replaced_runs() -> Iterator[tuple[Key, dict[str, str]]]:
    for experiment in committed():
        for path in experiment.folder.glob("replaced-*.csv"):
            with path.open(newline="", encoding="utf-8") as file:
                for run in csv.DictReader(file):
                    settings = experiment.settings.get(run["cell"])
                    key = key_for(settings, run["k_asked"]) if settings else None
                    if key and run["status"] == "ok" and run.get("centers"):
                        yield key, run


def main() -> None:
    lowest: dict[Key, float] = {}
    for key, known in our_runs():
        lowest[key] = min(known.value, lowest.get(key, math.inf))
    records = {}
    for key, run in [*kept_records(), *replaced_runs()]:
        if key in lowest and float(run["objective"]) < lowest[key] * (1 - SAME_OBJECTIVE):
            lowest[key], records[key] = float(run["objective"]), run | key._asdict()
    with RECORDS.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, _COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(records[key] for key in sorted(records))


if __name__ == "__main__":
    main()
