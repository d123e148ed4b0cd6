"""The rows of one results folder: which are done, and adding to them without losing any."""

import itertools
import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from clusterbench.common.errors import InputError
from clusterbench.common.files import has_locks, write_atomically
from clusterbench.experiment import provenance
from clusterbench.experiment.plan import Plan, RunKey
from clusterbench.results.columns import OWN_COLUMNS, Row, order_columns
from clusterbench.results.measures import FIGURE_COLUMNS
from clusterbench.results.provenance import read_provenance, source_path
from clusterbench.results.rows import RUNS, SUPERSEDED, format_rows
from clusterbench.results.upgrading import rows_of, stored_revision, upgraded_columns
from clusterbench.solving.request import revision_of

log = logging.getLogger(__name__)

REPLACING = "replacing.csv"  # what --force found, until it has redone every run
_SYNC_SECONDS = 1.0


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process ends, so a crash leaves none behind."""
    folder.mkdir(parents=True, exist_ok=True)
    if not has_locks(folder):
        log.warning("The file system of %s has no locks. Let no other run write there now.", folder)
        yield
        return
    lock = filelock.FileLock(folder / ".lock", blocking=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"another clusterbench process is writing to {folder}. Wait for it, or use --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


class Store:
    """Reads the folder when made, and changes it only within `writing`."""

    def __init__(self, folder: Path, plan: Plan, force: bool) -> None:
        self.folder, self._plan, self._force = folder, plan, force
        recorded = read_provenance(folder).get("source")
        if recorded and not force:
            self._check_owner(recorded)
        self._notes: dict[RunKey, Row] = {}  # a user's own columns, which outlast a run's figures
        self._shelved = self._read(SUPERSEDED)
        self._is_damaged = False
        try:
            current = self._read(RUNS)
        except InputError:
            if not force:
                raise
            current, self._is_damaged = {}, True
        self._stale = {key: row for key, row in current.items() if key[0] not in plan.cells}
        # The plan's own text of the settings undoes what a spreadsheet may have done to them.
        self.rows = {
            key: row | plan.cells[key[0]].settings
            for key, row in (self._shelved | current).items()
            if key[0] in plan.cells
        }
        self._outdated = set(self.rows) if force else self._left_by_force()
        self.done = set(self.rows) - self._outdated
        planned = plan.cells.values()
        self._columns = order_columns(
            [name for p in planned for name in (*p.settings, *p.cell.keep)]
            + [
                name
                for row in (*self.rows.values(), *self._notes.values())
                for name in row
                if row[name]
            ]
        )

    @contextmanager
    def writing(self, will_run: bool) -> Iterator[None]:
        """Set stale rows aside, take rows through `add`, and at the end put them in order.

        A row that is run again stays until its successor is stored, and a copy stays after that.
        """
        # A row is written to its new file before it leaves the old one.
        if self._stale:
            log.warning(
                "%d stored runs no longer match the config or its data. They are kept in %s.",
                len(self._stale),
                self.folder / SUPERSEDED,
            )
            self._shelved |= self._stale
            self._write_shelf(self._shelved.values())
        if self._is_damaged:
            self._set_aside(RUNS)
        self._rewrite()
        if self._force and self.rows:
            self._set_aside(REPLACING)
            write_atomically(self.folder / REPLACING, (self.folder / RUNS).read_bytes())
        self._write_shelf([row for key, row in self._shelved.items() if key not in self.rows])
        self._warn_of_revisions()
        provenance.record(self._plan, self.folder, bool(self.rows), will_run)
        with (self.folder / RUNS).open("ab", buffering=0) as self._file:
            self._synced = time.monotonic()
            yield
        if will_run:
            self._rewrite()
        self._set_aside(REPLACING)
        if self._force and not self._outdated:
            provenance.record(self._plan, self.folder, kept_rows=False, will_run=True)

    def add(self, row: Row) -> None:
        row = self._notes.get(_key(row), {}) | row
        line, written = format_rows([row], self._columns, header=False), 0
        try:
            while written < len(line):
                written += self._file.write(line[written:])
            if time.monotonic() > self._synced + _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            self._file.truncate(self._file.tell() - written)
            raise OSError(error.errno, error.strerror, str(self.folder / RUNS)) from None
        self.rows[_key(row)] = row
        self._outdated.discard(_key(row))

    def _read(self, name: str) -> dict[RunKey, Row]:
        """Failed rows are left out, and so get run again."""
        columns = upgraded_columns(self.folder / name)
        renamed = {p.former_id: p for p in self._plan.cells.values() if p.former_id != p.id}
        rows, others = {}, columns.keys() - OWN_COLUMNS
        for row in rows_of(columns):
            if planned := renamed.get(row["cell"]):
                log.warning(
                    "The stored runs of %s are kept, but an earlier release made them and could "
                    "not see edits to it. If there were any, use --force.",
                    row["algorithm"],
                )
                row["cell"] = planned.id
            rows[_key(row)] = row
            if (cell := self._plan.cells.get(row["cell"])) and name == RUNS:
                own = (column for column in others if row[column] and column not in cell.settings)
                self._notes[_key(row)] = {column: row[column] for column in own}
        return {key: row for key, row in rows.items() if row["status"] == "ok"}

    def _left_by_force(self) -> set[RunKey]:
        """The rows that an interrupted --force had not reached."""
        before = self._read(REPLACING)
        return {
            key
            for key, row in self.rows.items()
            if key in before and all(row[name] == before[key][name] for name in FIGURE_COLUMNS)
        }

    def _set_aside(self, name: str) -> None:
        if (self.folder / name).is_file():
            places = (self.folder / f"replaced-{number}.csv" for number in itertools.count(1))
            place = (self.folder / name).rename(next(p for p in places if not p.exists()))
            log.info("The rows from before --force are kept in %s.", place)

    def _warn_of_revisions(self) -> None:
        algorithms = {p.cell.request.algorithm.name: p for p in self._plan.cells.values()}
        now = {name: revision_of(p.cell.request.algorithm) for name, p in algorithms.items()}
        stored = {(self.rows[key]["algorithm"], self.rows[key]["revision"]) for key in self.done}
        for name, revision in sorted(stored):
            if stored_revision(name, revision) not in ("", now[name]):
                log.warning(
                    "%s has runs by revision %s of %s, which is now at %s. --force redoes them.",
                    self.folder,
                    stored_revision(name, revision),
                    name,
                    now[name],
                )

    def _check_owner(self, recorded: str) -> None:
        ours, theirs = self._plan.config.path, source_path(recorded, self.folder)
        if theirs.is_file() and theirs.read_bytes() != ours.read_bytes():
            raise InputError(
                f"{self.folder} holds the runs of another config with the same name, {theirs}. "
                f"Rename {ours}, or use --out, or pass --force to take the folder over."
            )

    def _rewrite(self) -> None:
        position = {cell_id: index for index, cell_id in enumerate(self._plan.cells)}
        keys = sorted(self.rows, key=lambda key: (position[key[0]], key[1]))
        rows = (self.rows[key] for key in keys)
        write_atomically(self.folder / RUNS, format_rows(rows, self._columns, header=True))

    def _write_shelf(self, rows: Iterable[Row]) -> None:
        path, rows = self.folder / SUPERSEDED, list(rows)
        if rows:
            columns = order_columns(name for row in rows for name in row)
            write_atomically(path, format_rows(rows, columns, header=True))
        elif path.exists():
            path.unlink()


def _key(row: Row) -> RunKey:
    return row["cell"], int(row["repeat"])
