"""The rows of one results folder: which are done, and adding to them without losing any."""

import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from clusterbench.errors import InputError
from clusterbench.experiment import provenance
from clusterbench.experiment.plan import Plan, RunKey
from clusterbench.files import write_atomically
from clusterbench.results import (
    RUNS,
    SUPERSEDED,
    Row,
    format_rows,
    order_columns,
    read_provenance,
    read_rows,
)

log = logging.getLogger(__name__)

_SYNC_SECONDS = 1.0


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process ends, so a crash leaves none behind."""
    folder.mkdir(parents=True, exist_ok=True)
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
        self.folder, self._plan = folder, plan
        self.rows: dict[RunKey, Row] = {}
        recorded = read_provenance(folder).get("source")
        if recorded and not force:
            self._check_owner(recorded)
        self._shelved = _finished_rows(folder / SUPERSEDED)
        try:
            current = _finished_rows(folder / RUNS)
        except InputError:
            if not force:
                raise
            current = {}
        self._stale = {key: row for key, row in current.items() if key[0] not in plan.cells}
        if force:
            self._shelved = {k: row for k, row in self._shelved.items() if k[0] not in plan.cells}
        else:
            # The plan's own text of the settings undoes what a spreadsheet may have done to them.
            self.rows = {
                key: row | plan.cells[key[0]].settings
                for key, row in (self._shelved | current).items()
                if key[0] in plan.cells
            }
        planned = plan.cells.values()
        self._columns = order_columns(
            [name for p in planned for name in (*p.settings, *p.cell.keep)]
            + [name for row in self.rows.values() for name in row if row[name]]
        )

    @contextmanager
    def writing(self, will_run: bool) -> Iterator[None]:
        """Set stale rows aside, take rows through `add`, and at the end put them in order."""
        # A row is written to its new file before it leaves the old one.
        if self._stale:
            log.warning(
                "%d stored runs no longer match the config or its data. They are kept in %s.",
                len(self._stale),
                self.folder / SUPERSEDED,
            )
            self._shelved |= self._stale
            self._write_shelf(self._shelved.values())
        self._rewrite()
        self._write_shelf([row for key, row in self._shelved.items() if key not in self.rows])
        provenance.record(self._plan, self.folder, bool(self.rows), will_run)
        with (self.folder / RUNS).open("ab", buffering=0) as self._file:
            self._synced = time.monotonic()
            yield
        if will_run:
            self._rewrite()

    def add(self, row: Row) -> None:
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

    def _check_owner(self, recorded: str) -> None:
        ours, theirs = self._plan.config.path, provenance.source_path(recorded, self.folder)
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


def _finished_rows(path: Path) -> dict[RunKey, Row]:
    """Failed rows are left out, and so get run again."""
    if not path.is_file():
        return {}
    header, lines = read_rows(path)
    rows = (dict(zip(header, cells, strict=True)) for cells in lines)
    return {_key(row): row for row in rows if row["status"] == "ok"}


def _key(row: Row) -> RunKey:
    return row["cell"], int(row["repeat"])
