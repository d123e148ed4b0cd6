"""Our names for what papers write in their own ways. Any other text comes back as it is."""

from typing import Any

from clusterbench.common.metrics import METRIC_ALIASES, METRICS
from clusterbench.common.parameters import CHOSEN_FIRST, NEIGHBOURS
from clusterbench.common.text import own_spelling
from clusterbench.solving.entry import DP_CRITERIA, JUDGES
from clusterbench.solving.registry import ALGORITHM_ALIASES, ALGORITHMS

CRITERIA = (*CHOSEN_FIRST, *JUDGES, *DP_CRITERIA)
_CRITERION_ALIASES = {"Davies-Bouldin": "dbi", "F-ratio": "f-test", "WB-index": "wb"}
_CRITERION_ALIASES |= {"neighbors": NEIGHBOURS}


def algorithm_name(name: Any) -> Any:
    return own_spelling(name, ALGORITHMS, ALGORITHM_ALIASES)


def metric_name(name: Any) -> Any:
    return own_spelling(name, METRICS, METRIC_ALIASES)


def criterion_name(name: Any) -> Any:
    """None for one such as MSE, which only names the objective."""
    is_metric = isinstance(name, str) and metric_name(name) in METRICS
    return None if is_metric else own_spelling(name, CRITERIA, _CRITERION_ALIASES)
