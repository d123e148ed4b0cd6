"""Fast centre-based clustering, and an experiment runner that reproduces four papers."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from clusterbench.common.errors import InputError
from clusterbench.common.version import __version__ as __version__
from clusterbench.old_names import OldNames

if TYPE_CHECKING:
    from clusterbench.api import cluster, cluster_each, load_model, pyramidal_violation
    from clusterbench.estimator import Clusterer as Clusterer
    from clusterbench.loading import load_dataset, load_results
    from clusterbench.solving.result import Result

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
    if name not in (*__all__, "Clusterer"):
        raise AttributeError(f"module 'clusterbench' has no attribute {name!r}")
    homes = {"load_dataset": "loading", "load_results": "loading", "Clusterer": "estimator"}
    globals()[name] = getattr(import_module(f"clusterbench.{homes.get(name, 'api')}"), name)
    return globals()[name]
