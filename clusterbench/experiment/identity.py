"""What makes a cell the same cell in every release: its id, and the text that seeds its runs.

Stored rows are found again by these hashes, so what goes into them must never change.
"""

import hashlib
import json
from typing import Any, NamedTuple

from clusterbench.data.dataset import Dataset
from clusterbench.experiment.grid import Cell
from clusterbench.results import FORMAT_1_COLUMNS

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
_FORMAT_1_RESERVED = {*FORMAT_1_COLUMNS, "scale", "sample", "resample", "time_limit", "anytime"}


class Identity(NamedTuple):
    id: str
    batch: str  # cells that share this are served by one call
    seed_text: str


def instance_settings(cell: Cell, dataset: Dataset) -> dict[str, Any]:
    """What is solved, and by which algorithm."""
    settings = {
        "dataset": dataset.name,
        "algorithm": cell.request.algorithm.name,
        "criterion": cell.request.criterion,
        "metric": cell.request.metric,
        "scale": None if cell.data.scale == "none" else cell.data.scale,
        "sample": cell.sample,
        "resample": cell.resample or None,
    }
    later = {"drop_isolated": cell.data.drop_isolated, "prepare": cell.data.options.prepare}
    return settings | {name: value for name, value in later.items() if value}


def limit_settings(cell: Cell) -> dict[str, Any]:
    seconds, is_budget = cell.request.time_limit, cell.request.is_budget
    settings = {"time_limit": None if is_budget else seconds, "anytime": cell.anytime or None}
    later = {"budget": is_budget and seconds, "warm_up": cell.warm_up}
    return settings | {name: value for name, value in later.items() if value}


def identify(cell: Cell, dataset: Dataset, code: str) -> Identity:
    """`code` is the checksum of a user's own algorithm."""
    request, algorithm = cell.request, cell.request.algorithm
    # Parameters at their defaults stay out of the seed, so that writing one out changes nothing.
    chosen = {
        name: value
        for name, value in request.params.items()
        if algorithm.is_external or value != algorithm.parameters[name].default
    }
    always = _FORMAT_1_PARAMETERS.get(algorithm.name, "").split()
    hashed = {
        f"param_{name}" if name in _FORMAT_1_RESERVED else name: value
        for name, value in request.params.items()
        if name in chosen or name in always
    }
    k_text = "" if request.gives_each else request.k_text
    seed_text = _canonical(cell.seed, instance_settings(cell, dataset), chosen, k_text)
    batch = _canonical(seed_text, hashed, limit_settings(cell), cell.keep, dataset.checksum, code)
    digest = hashlib.sha256(f"{batch} {request.k_text}".encode())
    return Identity("c" + digest.hexdigest()[:11], batch, seed_text)


def run_seed(identity: Identity, repeat: int) -> int:
    return _seed_from(f"{identity.seed_text} {repeat}")


def sample_of(cell: Cell, repeat: int) -> tuple[int, int] | None:
    """Its size and seed. That leaves the algorithm out, so all algorithms get the same subset."""
    if cell.sample is None:
        return None
    draw = repeat if cell.resample else 0
    return cell.sample, _seed_from(_canonical(cell.seed, cell.data.name, cell.sample, draw))


def _canonical(*parts: Any) -> str:
    return json.dumps(parts, sort_keys=True)


def _seed_from(text: str) -> int:
    """Small enough for a spreadsheet to keep every digit."""
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big")
