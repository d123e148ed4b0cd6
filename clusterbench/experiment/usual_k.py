"""The numbers of clusters for a config that gives none."""

import logging
import math
from dataclasses import replace
from typing import Any

from clusterbench.common.parameters import AUTO_K, CHOSEN_FIRST, OWN_K
from clusterbench.data.dataset import Dataset
from clusterbench.data.suites import published_ks
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.external import k_arguments
from clusterbench.solving.names import criterion_name
from clusterbench.solving.request import Request, chooses_by

log = logging.getLogger(__name__)

# The DLS paper searches 2..75, which is half as much again as its largest true k.
_TOP, _TIMES_TRUE_K = 75, 1.5


def provisional_k(algorithm: Algorithm, criterion: Any, params: dict[str, Any]) -> int | str:
    """Of the right kind, until the data is loaded."""
    if algorithm.is_external and not k_arguments(algorithm, params):
        return OWN_K
    if criterion_name(criterion) in CHOSEN_FIRST:
        return AUTO_K
    return f"2..{_TOP}" if chooses_by(criterion) else 2


def with_usual_k(request: Request, dataset: Dataset, is_of_catalog: bool) -> list[Request]:
    """Empty if there is none."""
    if request.own_k or request.is_open:
        how = "its own" if request.own_k else f"chosen by {request.criterion}, with no range"
        log.info("No k is given for %s, so it is %s.", request.algorithm.name, how)
        return [request]
    if request.chooses_k:
        top = max(_TOP, math.ceil(_TIMES_TRUE_K * (dataset.true_k or 0)))
        log.info("No k is given for %s, so the criterion searches 2..%d.", dataset.name, top)
        return [replace(request, ks=(2, top))]
    ks = (
        (dataset.true_k,) if dataset.true_k else published_ks(dataset.name) if is_of_catalog else ()
    )
    if ks:
        whose = "its true k" if dataset.true_k else "those of its paper"
        log.info(
            "No k is given for %s, so it has %s: %s.", dataset.name, whose, str(list(ks))[1:-1]
        )
    return [replace(request, ks=(k,)) for k in ks]
