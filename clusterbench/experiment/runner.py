"""Bring a results folder up to date with its plan."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from clusterbench.common.errors import InputError
from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Plan, Task
from clusterbench.experiment.store import Store, locked
from clusterbench.results.best_known import BestKnown, best_known, key_for
from clusterbench.results.columns import Row


class Pool(Protocol):
    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class RunCounts:
    reused: int
    ran: int
    failures: list[Row]
    records: list[tuple[Row, BestKnown]]  # the best new run on each instance that it beats


def check_names_differ(plans: list[Plan]) -> None:
    """Each config writes to the folder named after its file."""
    paths: dict[str, Path] = {}
    for config in (plan.config for plan in plans):
        other = paths.setdefault(config.name.lower(), config.path)
        if not other.samefile(config.path):
            raise InputError(
                f"{other} and {config.path} would write to the same folder, {config.name}. "
                "Rename one, or run them with different --out."
            )


def run_plan(
    plan: Plan, folder: Path, pool: Pool, force: bool, progress: Callable[[int, int], None]
) -> RunCounts:
    """Do the runs that the folder lacks, calling `progress(done, to do)` as each is saved."""
    with locked(folder):
        store = Store(folder, plan, force)
        done = store.done
        to_do = sum(1 for _ in plan.missing(done))
        failures, record_breakers = [], []
        with store.writing(will_run=to_do > 0):
            progress(0, to_do)
            for count, row in enumerate(pool.run(plan.tasks(done), plan.datasets), start=1):
                store.add(row)
                if row["status"] != "ok":
                    failures.append(row)
                known = best_known(row, row["k"]) if row.get("objective") else None
                if known and known.is_beaten_by(float(row["objective"])):
                    record_breakers.append((row, known))
                progress(count, to_do)
    record_breakers.sort(key=lambda each: -float(each[0]["objective"]))
    records = {key_for(row, row["k"]): (row, known) for row, known in record_breakers}
    return RunCounts(plan.n_runs - to_do, to_do, failures, list(records.values()))
