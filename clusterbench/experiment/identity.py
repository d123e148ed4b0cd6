"""What makes a cell the same cell in every release: its id, and the text that seeds its runs.

Stored rows are found again by these hashes, so what goes into them must never change.
"""

import hashlib
import json
from typing import Any, NamedTuple

from clusterbench.data.dataset import Dataset
from clusterbench.experiment.grid import Cell
from clusterbench.results.columns import FORMAT_1_COLUMNS
from clusterbench.results.settings import DEFAULTS, SETTINGS, Role

# Format 1 hashed these even at their defaults. Any other counts only once it is changed.
_FORMAT_1_PARAMETERS = {
    "auto": "effort min_size",
    "kmeans": "iterations",
    "rls": "iterations partitions",
    "dls": "iterations alpha partitions empty stop min_iterations threshold settle check_every",
    "brute-force": "iterations partitions",
    "competitive-agglomeration": "threshold eta tau iterations",
    "inca": "solver gamma1 gamma2 gamma3 epsilon max_starts",
    "merge-bb": "bound",
    "partition-bb": "bound",
    "piecewise": "depth",
    "lookahead": "depth",
    "gais": "population generations",
    "repetitive-bb": "order",
    "exact": "method gap",
    "convex-dp": "order",
}
_FORMAT_1_SETTINGS = {*FORMAT_1_COLUMNS, "scale", "sample", "resample", "time_limit", "anytime"}


class Identity(NamedTuple):
    id: str
    batch: str  # cells that share this are served by one call
    seed_text: str


def settings_of(cell: Cell, dataset: Dataset) -> dict[str, Any]:
    """All but k. One at its default is None, or is left out if format 1 did not have it."""
    request = cell.request
    values = {name: value for name, value in cell.settings.items() if value != DEFAULTS[name]} | {
        "dataset": dataset.name,
        "algorithm": request.algorithm.name,
        "criterion": request.criterion,
        "metric": request.metric.name,
        "budget" if request.is_budget else "time_limit": request.time_limit,
    }
    names = (name for name in SETTINGS if name in values or name in _FORMAT_1_SETTINGS - {"k"})
    return {name: values.get(name) for name in names}


def identify(cell: Cell, dataset: Dataset, code: str) -> Identity:
    """`code` is the checksum of a user's own algorithm and criterion."""
    request, algorithm = cell.request, cell.request.algorithm
    # Parameters at their defaults stay out of the seed, so that writing one out changes nothing.
    chosen = {
        name: value
        for name, value in request.params.items()
        if algorithm.is_external or value != algorithm.parameters[name].default
    }
    always = _FORMAT_1_PARAMETERS.get(algorithm.name, "").split()
    hashed = {
        f"param_{name}" if name in _FORMAT_1_SETTINGS else name: value
        for name, value in request.params.items()
        if name in chosen or name in always
    }
    k_text = "" if request.gives_each else request.k_text
    settings = settings_of(cell, dataset)
    limits = {name: settings.pop(name) for name in [*settings] if SETTINGS[name].role is Role.CLOCK}
    seed_text = _canonical(cell.seed, settings, chosen, k_text)
    batch = _canonical(seed_text, hashed, limits, cell.keep, dataset.checksum, code)
    if cell.shared_seeds:  # but not between data sets, which tests take to be independent
        batch, seed_text = f"{batch} shared", _canonical(cell.seed, dataset.checksum)
    digest = hashlib.sha256(f"{batch} {request.k_text}".encode())
    return Identity("c" + digest.hexdigest()[:11], batch, seed_text)


def run_seed(identity: Identity, repeat: int) -> int:
    return _seed_from(f"{identity.seed_text} {repeat}")


def sample_of(cell: Cell, repeat: int) -> tuple[int, int] | None:
    """Its size and seed. That leaves the algorithm out, so all algorithms get the same subset."""
    if (size := cell.settings["sample"]) is None:
        return None
    draw = repeat if cell.settings["resample"] else 0
    return size, _seed_from(_canonical(cell.seed, cell.data.name, size, draw))


def _canonical(*parts: Any) -> str:
    return json.dumps(parts, sort_keys=True)


def _seed_from(text: str) -> int:
    """Small enough for a spreadsheet to keep every digit."""
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big")
