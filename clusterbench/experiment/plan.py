"""From a config to runs: load the data, name each cell, and derive the seeds."""

import logging
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from clusterbench.common.errors import DataUnavailable, InputError
from clusterbench.common.parameters import OWN_K
from clusterbench.common.text import as_text
from clusterbench.data import catalog
from clusterbench.data.dataset import Dataset
from clusterbench.data.sources import Locator
from clusterbench.data.truth import with_truth
from clusterbench.experiment.config import Config
from clusterbench.experiment.grid import Cell, DataSource
from clusterbench.experiment.identity import Identity, identify, run_seed, sample_of, settings_of
from clusterbench.experiment.source_code import format_1_checksum, source_files
from clusterbench.experiment.usual_k import with_usual_k
from clusterbench.preparing.checks import as_points
from clusterbench.preparing.table import select
from clusterbench.reading.formats import open_source
from clusterbench.results.columns import Row, column_of
from clusterbench.solving.instance import feasible_ks, heed_asymmetry
from clusterbench.solving.request import Request

log = logging.getLogger(__name__)

RunKey = tuple[str, int]  # the cell's id and the repeat


@dataclass(frozen=True)
class Task:
    """What a worker is sent: one call of an algorithm, giving a row for each of `request.ks`."""

    request: Request
    seed: int
    data: str  # the data set's checksum
    sample: tuple[int, int] | None  # its size and seed
    keep: tuple[str, ...]
    anytime: bool
    warm_up: bool
    rows: list[Row]  # so far holding only the settings


@dataclass(frozen=True)
class PlannedCell:
    cell: Cell
    dataset: Dataset
    settings: Row  # with its id, under "cell"
    identity: Identity
    former_id: str  # in format 1, which did not see through a wrapper to a user's own algorithm

    @property
    def id(self) -> str:
        return self.identity.id


@dataclass(frozen=True)
class DataPolicy:
    locator: Locator
    stand_ins: bool | None = None  # None leaves it to the config
    skip_unavailable: bool = False


@dataclass
class Plan:
    config: Config
    cells: dict[str, PlannedCell] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # by cell, where its method has one
    not_run: dict[str, str] = field(default_factory=dict)  # data set: why
    code: dict[str, dict[Path, str]] = field(default_factory=dict)  # as from `source_files`

    @property
    def n_runs(self) -> int:
        return sum(planned.cell.repeats for planned in self.cells.values())

    @property
    def datasets(self) -> dict[str, Dataset]:
        return {planned.dataset.checksum: planned.dataset for planned in self.cells.values()}

    def missing(self, done: Container[RunKey]) -> Iterator[tuple[PlannedCell, int]]:
        for planned in self.cells.values():
            for repeat in range(planned.cell.repeats):
                if (planned.id, repeat) not in done:
                    yield planned, repeat

    def tasks(self, done: Container[RunKey]) -> Iterator[Task]:
        """Repeat by repeat, so that the time left is estimated well and every cell fills evenly."""
        batches: dict[int, dict[str, list[PlannedCell]]] = {}
        for planned, repeat in self.missing(done):
            batches.setdefault(repeat, {}).setdefault(planned.identity.batch, []).append(planned)
        for repeat in sorted(batches):
            for batch in batches[repeat].values():
                yield _make_task(sorted(batch, key=lambda p: p.cell.request.ks), repeat)


def make_plan(config: Config, policy: DataPolicy) -> Plan:
    plan = Plan(config)
    loaded: dict[DataSource, Dataset | None] = {}
    checks = _Checks()
    first_ks: dict[str, tuple[int, ...]] = {}
    own = {name for cell in config.cells for name in cell.request.own_code}
    plan.code = {name: source_files(name) for name in sorted(own)}
    codes = {
        name: (" ".join(sorted(set(files.values()))), format_1_checksum(name))
        for name, files in plan.code.items()
    }
    for written in config.cells:
        if written.data not in loaded:
            whole = _load(written.data, plan, policy)
            loaded[written.data] = whole and _as_viewed(whole, written)
        if (dataset := loaded[written.data]) is None:
            continue
        for cell in _with_k(written, dataset):
            request = cell.request
            checks.run(cell, dataset)
            if request.own_k:  # for each further k, it would only do the same again
                alike = identify(replace(cell, request=replace(request, ks=())), dataset, "").id
                if first_ks.setdefault(alike, request.ks) != request.ks:
                    continue
            _add(plan, _plan_cell(cell, dataset, [codes[name] for name in request.own_code]))
    return plan


def _with_k(cell: Cell, dataset: Dataset) -> list[Cell]:
    if cell.k_node.value is not None:
        return [cell]
    if not (requests := with_usual_k(cell.request, dataset, is_of_catalog=cell.data.path is None)):
        raise cell.k_node.error(
            f"the key 'k' is missing, and {dataset.name} has no true or published k. Add k, or a "
            "criterion to choose it."
        )
    return [replace(cell, request=request) for request in requests]


def _add(plan: Plan, planned: PlannedCell) -> None:
    """A cell that the config has twice is run once, as often as either asks."""
    twin, name = plan.cells.setdefault(planned.id, planned), planned.cell.name
    if twin.cell.repeats < planned.cell.repeats:
        plan.cells[planned.id] = planned
    if name and (first := plan.names.setdefault(planned.id, name)) != name:
        raise InputError(
            f"{plan.config.path}: {first} and {name} are the same method, with the same seeds. "
            "Change a setting of one, or remove it."
        )


def _load(source: DataSource, plan: Plan, policy: DataPolicy) -> Dataset | None:
    table = None
    if source.path is not None:
        table = select(open_source(source.path, source.options), source.options)
        if table.weights is not None:
            log.warning("%s: runs take no weights, so each of its rows counts once.", source.name)
        true_k = None if table.classes is None else int(table.classes.max()) + 1
        points = np.array(table.points, np.float64, order="C")
        dataset = Dataset(source.name, points, table.classes, true_k)
    else:
        stand_ins = plan.config.stand_ins if policy.stand_ins is None else policy.stand_ins
        try:
            dataset = catalog.load(source.name, policy.locator, stand_ins)
        except DataUnavailable as error:
            if not policy.skip_unavailable and source.name not in plan.config.optional:
                raise
            log.warning("Going on without %s: %s", source.name, error)
            plan.not_run[source.name] = "its file was not at hand and could not be downloaded"
            return None
    if source.truth:
        dataset = with_truth(dataset, source.truth, table)
    return dataset.prepared((table and table.levels) or {}) if source.options.prepare else dataset


def _as_viewed(dataset: Dataset, cell: Cell) -> Dataset:
    count = cell.data.drop_isolated
    if count and (cell.request.metric.is_matrix or count >= len(dataset.points)):
        raise cell.k_node.error(
            f"drop_isolated is {count}, which needs more than that many points with coordinates; "
            f"{dataset.name} does not have them. Lower it, or remove it."
        )
    return dataset.without_isolated(count).scaled(cell.data.scale)


class _Checks:
    """Of the data against each cell. None is made twice."""

    def __init__(self) -> None:
        self._passed: set[object] = set()

    def run(self, cell: Cell, dataset: Dataset) -> None:
        request = cell.request
        demands = request.algorithm.name, request.own_k, request.ks, request.params.get("order")
        try:
            if self._is_new(cell.data, request.metric):
                as_points(dataset.points, request.metric)
            if request.metric.is_matrix and self._is_new(cell.data, request.algorithm.has_medoids):
                heed_asymmetry(dataset.name, dataset.points, request)
            if self._is_new(cell.data, request.metric, cell.settings["sample"], str(demands)):
                feasible_ks(_first_sample(cell, dataset).points, request)
        except InputError as error:
            raise cell.k_node.error(f"on {dataset.name}, {error}") from None

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self._passed
        self._passed.add(key)
        return is_new


def _first_sample(cell: Cell, dataset: Dataset) -> Dataset:
    if not (sample := sample_of(cell, 0)):
        return dataset
    if sample[0] > len(dataset.points):
        raise InputError(f"sample is {sample[0]}, but it has {len(dataset.points)} rows.")
    return dataset.sampled(*sample, cell.request.metric.is_matrix)


def _plan_cell(cell: Cell, dataset: Dataset, codes: list[tuple[str, str]]) -> PlannedCell:
    """`codes` has the checksums of each piece of a user's own: today's, and format 1's."""
    now, then = (" ".join(each[age] for each in codes) for age in (0, 1))
    request, identity = cell.request, identify(cell, dataset, now)
    former = identity if then == now else identify(cell, dataset, then)
    values = settings_of(cell, dataset) | {column_of(n): v for n, v in request.params.items()}
    values |= {"k_asked": OWN_K if request.own_k else request.k_text}
    values |= {"true_k": dataset.true_k, "cell": identity.id}
    settings = {name: as_text(value) for name, value in values.items() if value is not None}
    return PlannedCell(cell, dataset, settings, identity, former.id)


def _make_task(batch: list[PlannedCell], repeat: int) -> Task:
    first = batch[0]
    request, seed = first.cell.request, run_seed(first.identity, repeat)
    if len(batch) > 1:
        request = replace(request, ks=tuple(planned.cell.request.ks[0] for planned in batch))
    rows = [planned.settings | {"repeat": str(repeat), "seed": str(seed)} for planned in batch]
    cell, checksum = first.cell, first.dataset.checksum
    timing = cell.settings["anytime"], cell.settings["warm_up"]
    return Task(request, seed, checksum, sample_of(cell, repeat), cell.keep, *timing, rows)
