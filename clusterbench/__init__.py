"""Fast centre-based clustering, and an experiment runner that reproduces four papers."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from clusterbench.common.errors import InputError
from clusterbench.old_names import OldNames

if TYPE_CHECKING:
    from clusterbench.api import cluster, cluster_each, load_model, pyramidal_violation
    from clusterbench.estimator import Clusterer as Clusterer
    from clusterbench.loading import load_dataset, load_results
    from clusterbench.solving.result import Result

__version__ = "0.4.0"
__all__ = [
    "InputError",
    "Result",
    "cluster",
    "cluster_each",
    "load_dataset",
    "load_model",
    "load_results",
    "pyramidal_violation",
]

sys.meta_path.append(OldNames())


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "Clusterer"})


def __getattr__(name: str) -> Any:
    # Numba takes half a second to import, which `clusterbench --help` should not pay.
    if name in ("load_dataset", "load_results"):
        return getattr(import_module("clusterbench.loading"), name)
    if name in __all__:
        return getattr(import_module("clusterbench.api"), name)
    if name == "Clusterer":
        return import_module("clusterbench.estimator").Clusterer
    raise AttributeError(f"module 'clusterbench' has no attribute {name!r}")
