"""An algorithm with its settings, checked against the registry. Needs neither data nor Numba."""

import logging
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.metrics import METRICS, Metric
from clusterbench.common.parameters import (
    AUTO_K,
    CHOSEN_FIRST,
    EVIDENCE,
    OWN_K,
    STABILITY,
    Parameter,
    parse_time_limit,
)
from clusterbench.common.text import listed
from clusterbench.common.wording import wording
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.external import K_NAMES, external_algorithm, k_arguments, package_version
from clusterbench.solving.registry import ALGORITHMS, names_of_those

log = logging.getLogger(__name__)

BOUNDING = "exact"  # the algorithm whose lower bounds serve any other
SEED = Parameter(int, 0, low=0, high=2**64)
_K = Parameter(int, 1, low=1)
_MOST_UNASKED = 1000  # clusters, where no range is given
_RANGE = re.compile(r"\s*(\d+)\s*\.\.\s*(\d+)\s*")


@dataclass(frozen=True)
class Request:
    algorithm: Algorithm
    ks: tuple[int, ...]  # as in `Problem`; empty for `k: own`
    metric: Metric
    criterion: str  # empty if there is none
    params: Mapping[str, Any]  # with the defaults filled in
    time_limit: float | None
    own_k: bool = False  # a user's own algorithm that is not told k, whatever `ks` is
    is_budget: bool = False  # `time_limit` is to be spent, and not only kept
    is_open: bool = False  # no range was given, so the search starts low and widens
    wants_second_opinion: bool = False  # of the evidence, on an F-test that was not named

    @property
    def chooses_k(self) -> bool:
        return len(self.ks) == 2 and not self.gives_each

    @property
    def has_range(self) -> bool:
        """One that the algorithm is held to."""
        return self.chooses_k and not self.own_k

    @property
    def gives_each(self) -> bool:
        return self.algorithm.k == "each" and not self.is_chosen_first

    @property
    def is_chosen_first(self) -> bool:
        return self.criterion in CHOSEN_FIRST

    @property
    def k_text(self) -> str:
        return AUTO_K if self.is_open else "..".join(map(str, self.ks)) or OWN_K

    def for_each(self, ks: Iterable[int]) -> Self:
        return replace(self, ks=tuple(sorted(set(ks))))


def make_request(
    name: str,
    k: Any,
    metric: str,
    criterion: str | None,
    params: Mapping[str, Any],
    time_limit: Any,
    is_prepared: bool = False,
) -> Request:
    algorithm = find_algorithm(name)
    given = {key: check_parameter(algorithm, key, value) for key, value in params.items()}
    defaults = {key: parameter.default for key, parameter in algorithm.parameters.items()}
    is_open, is_told_k = is_auto(k), not algorithm.is_external or k_arguments(algorithm, given)
    if is_prepared and is_told_k:
        criterion = criterion_if_prepared(algorithm, k, criterion)
    ks = () if is_open and not is_told_k else check_k(algorithm, k, criterion)
    own_k = not (ks and is_told_k)
    is_default, criterion = criterion is None, check_criterion(algorithm, criterion, ks, is_open)
    if own_k and criterion in CHOSEN_FIRST:
        raise InputError(f"{name} is not given k, so {criterion} cannot choose it. Leave that out.")
    if own_k and ks:
        log.warning(
            "%s is not given k, as it has no argument %s, or that is null. It chooses its own, and "
            "is not ranked against a fixed k. Write `k: own` to say so.",
            name,
            " or ".join(K_NAMES),
        )
    return Request(
        algorithm,
        ks,
        check_metric(algorithm, metric),
        criterion,
        given if algorithm.is_external else defaults | given,
        parse_time_limit(time_limit),
        own_k,
        is_open=is_open and not own_k,
        wants_second_opinion=is_default and criterion == "f-test" and algorithm.heeds_evidence,
    )


def criterion_if_prepared(algorithm: Algorithm, k: Any, criterion: Any) -> Any:
    """Stability, wherever a criterion is needed and none is named."""
    if (
        criterion is not None
        or algorithm.minimises_criterion
        or (algorithm.k == "own rule" and not is_auto(k))
    ):
        return criterion
    return STABILITY if len(check_k(algorithm, k, STABILITY)) == 2 else None


def is_auto(k: Any) -> bool:
    return isinstance(k, str) and k == AUTO_K


def why_no_bound(request: Request, is_weighted: bool) -> str:
    """Empty if `exact` minimises the same objective, and so can bound it."""
    if request.metric.name not in ALGORITHMS[BOUNDING].metrics:
        return f"no bound is known under the metric {request.metric.name}"
    if request.algorithm.minimises_criterion and request.criterion != "SR":
        return f"no bound is known for the criterion {request.criterion}"
    return "no bound is known for weighted points" if is_weighted else ""


def check_takes_weights(request: Request) -> None:
    algorithm, named = request.algorithm, wording()
    if not algorithm.takes_weights:
        raise InputError(
            f"{algorithm.name} takes no weights, so leave {named.weights} out. "
            f"{listed(names_of_those(lambda each: each.takes_weights))} take them."
        )
    if algorithm.minimises_criterion:
        return
    if request.is_open:
        case, mend = "while k is being chosen", f"Give {named.k}"
    elif request.chooses_k:
        case, mend = "with a range of k", f"Give {named.k} one number"
    elif request.criterion:
        case, mend = "with a criterion", f"Leave out {named.criterion}"
    elif not request.metric.takes_weights:
        case, mend = f"under {request.metric.name}", f"Give {named.metric} another value"
    else:
        return
    raise InputError(
        f"{algorithm.name} takes no weights {case}. {mend}, or leave out {named.weights}."
    )


def check_can_prepare(scale: str | None, metric: Metric) -> None:
    named, mend = wording(), "Leave out one of the two."
    if scale not in (None, "none"):
        scaling = named.scale.format(scale)
        raise InputError(
            f"{named.prepare} scales by itself, and so cannot go with {scaling}. {mend}"
        )
    if metric.is_matrix:
        raise InputError(
            f"{named.prepare} needs columns, which {named.metric} {metric.name} has not. {mend}"
        )


def find_algorithm(name: Any) -> Algorithm:
    if isinstance(name, str) and ":" in name:
        return external_algorithm(name)
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name]


def revision_of(algorithm: Algorithm) -> str:
    """What tells apart releases of an algorithm whose results may differ."""
    return package_version(algorithm.name) if algorithm.is_external else str(algorithm.revision)


def check_k(algorithm: Algorithm, k: Any, criterion: Any) -> tuple[int, ...]:
    """`(k,)`, or the two ends of a range."""
    if algorithm.is_external and isinstance(k, str) and k == OWN_K:
        return ()
    if is_auto(k):
        k = 1 if criterion in (None, *CHOSEN_FIRST) else 2, _MOST_UNASKED
    elif isinstance(k, str) and (match := _RANGE.fullmatch(k)):
        k = match.groups()
    elif isinstance(k, range) and k.step == 1:
        k = (k.start, k.stop - 1)
    ends = k if isinstance(k, tuple) and len(k) == 2 else (k, k)
    try:
        low, high = (_K.check("k", end) for end in ends)
    except InputError:
        meant = re.fullmatch(r"\s*(\d+)\s*[-:–]\s*(\d+)\s*", k) if isinstance(k, str) else None
        raise InputError(
            f"k must be a whole number from 1 up, a range such as 2..75, or auto, not {k!r}."
            + (f" For a range, write {meant[1]}..{meant[2]}." if meant else "")
        ) from None
    if low > high:
        raise InputError(f"the range of k runs backwards. Write {high}..{low}.")
    if low == high:
        return (low,)
    is_chosen_first = criterion in CHOSEN_FIRST or (criterion is None and low == 1)
    if is_chosen_first and not algorithm.minimises_criterion:
        return low, high
    if algorithm.k in ("fixed", "each"):
        choosers = names_of_those(lambda each: each.k in ("criterion", "own rule"))
        raise InputError(
            f"{algorithm.name} cannot choose k from a range. Give k as a number (in a config, also "
            f"a list of numbers), or use one of: {', '.join(choosers)}."
        )
    if low == 1 and algorithm.k == "criterion":
        raise InputError(
            f"{criterion} is not defined for one cluster. Start the range at 2, or use {EVIDENCE}."
        )
    return low, high


def check_metric(algorithm: Algorithm, metric: Any) -> Metric:
    if not isinstance(metric, str) or metric not in METRICS:
        raise unknown("metric", metric, METRICS)
    if metric not in algorithm.metrics:
        able = names_of_those(lambda each: metric in each.metrics)
        raise InputError(
            f"{algorithm.name} does not work with the metric {metric}. "
            f"Use {' or '.join(algorithm.metrics)}, or one of: {', '.join(able)}."
        )
    return METRICS[metric]


def check_criterion(
    algorithm: Algorithm, criterion: Any, ks: tuple[int, ...], is_open: bool = False
) -> str:
    # An algorithm with a rule of its own keeps any range that it is given.
    allows_one = len(ks) == 2 and ks[0] == 1 and (is_open or algorithm.k != "own rule")
    if criterion in CHOSEN_FIRST and len(ks) != 2:
        raise InputError(f"{criterion} only chooses k. Give a range, or leave k out.")
    if not algorithm.minimises_criterion and (
        criterion in CHOSEN_FIRST or (criterion is None and allows_one)
    ):
        return criterion or EVIDENCE
    if criterion is None:
        needs_one = algorithm.minimises_criterion or (algorithm.k == "criterion" and len(ks) == 2)
        return algorithm.criteria[0] if needs_one else ""
    if criterion not in algorithm.criteria:
        others = () if algorithm.minimises_criterion else CHOSEN_FIRST
        raise unknown(f"{algorithm.name} criterion", criterion, (*algorithm.criteria, *others))
    return criterion


def check_parameter(algorithm: Algorithm, name: str, value: Any) -> Any:
    if not takes_parameter(algorithm, name):
        raise unknown(f"{algorithm.name} parameter", name, algorithm.parameters)
    if algorithm.is_external:
        if value is not None and [name] == [n for n in K_NAMES if n in algorithm.parameters][:1]:
            raise InputError(
                f"{name} is set by `k`. Remove it, or make it null for the algorithm to choose."
            )
        # Its types are not declared; undo only YAML's reading of 1e-5 as text.
        scientific = isinstance(value, str) and re.fullmatch(r"-?\d+\.?\d*[eE][-+]?\d+", value)
        return float(value) if scientific else value
    return algorithm.parameters[name].check(name, value)


def takes_parameter(algorithm: Algorithm, name: str) -> bool:
    return name in algorithm.parameters or "**" in algorithm.parameters
