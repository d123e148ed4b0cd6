"""An algorithm with its settings, checked against the registry. Needs neither data nor Numba."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, Self

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.metrics import METRICS, SQUARES, Metric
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
from clusterbench.solving.entry import JUDGES, Algorithm
from clusterbench.solving.external import (
    K_NAMES,
    check_own_criterion,
    external_algorithm,
    k_arguments,
    package_version,
    takes_one_k,
)
from clusterbench.solving.names import algorithm_name, criterion_name, metric_name
from clusterbench.solving.registry import ALGORITHMS, names_of_those, variant_for

log = logging.getLogger(__name__)

BOUNDING = "exact"  # the algorithm whose lower bounds serve any other
MEDOIDS = "medoids"  # or any other whose centres are rows
SEED = Parameter(int, 0, low=0, high=2**64)
_K = Parameter(int, 1, low=1)
_CHOOSERS = ", ".join([*JUDGES, *CHOSEN_FIRST])
_OF_A_MATRIX = "silhouette"  # the only criterion that needs no points
_NOBODY = dict.fromkeys(("k", "metric", "criterion"), nullcontext)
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
    is_swept: bool = False  # the algorithm is run for each k of the range, and the criterion picks
    is_criterion_named: bool = True  # or else it is the default

    @property
    def chooses_k(self) -> bool:
        return len(self.ks) == 2 and not self.gives_each

    @property
    def has_range(self) -> bool:
        """One that the algorithm is held to."""
        return self.chooses_k and not self.own_k

    @property
    def gives_each(self) -> bool:
        return self.algorithm.k == "each" and not (self.is_chosen_first or self.is_swept)

    @property
    def is_chosen_first(self) -> bool:
        return self.criterion in CHOSEN_FIRST

    @property
    def wants_second_opinion(self) -> bool:
        """Of the evidence, on an F-test that was not named."""
        is_default_f_test = not self.is_criterion_named and self.criterion == "f-test"
        return is_default_f_test and self.algorithm.heeds_evidence

    @property
    def minimises_criterion(self) -> bool:
        """Which is then the objective."""
        return self.algorithm.minimises_criterion and self.criterion in self.algorithm.criteria

    @property
    def own_code(self) -> list[str]:
        """What it names of a user's, as `module:name`."""
        return [
            name.removeprefix("-") for name in (self.algorithm.name, self.criterion) if ":" in name
        ]

    @property
    def k_text(self) -> str:
        return AUTO_K if self.is_open else "..".join(map(str, self.ks)) or OWN_K

    def for_each(self, ks: Iterable[int]) -> Self:
        return replace(self, ks=tuple(sorted(set(ks))))


def make_request(
    name: str,
    k: Any,
    metric: str | None,
    criterion: str | None,
    params: Mapping[str, Any],
    time_limit: Any,
    is_prepared: bool = False,
    blame: Mapping[str, Callable[[], AbstractContextManager[object]]] = _NOBODY,
) -> Request:
    """`blame` may give an error the place of the `k`, `metric` or `criterion` at fault."""
    algorithm = variant_for(find_algorithm(name), metric_name(metric))
    given = {key: check_parameter(algorithm, key, value) for key, value in params.items()}
    defaults = {key: parameter.default for key, parameter in algorithm.parameters.items()}
    is_open, is_told_k = is_auto(k), not algorithm.is_external or k_arguments(algorithm, given)
    if algorithm.is_external and is_told_k and takes_one_k(algorithm.name):
        algorithm = replace(algorithm, k="fixed")
    written, criterion = criterion, criterion_name(criterion)
    is_named = criterion is not None
    objective = written if criterion is None else None
    with blame["k"]():
        if criterion is None and _has_no_points(algorithm, metric, k):
            criterion = _OF_A_MATRIX
        if is_prepared and is_told_k:
            criterion = _criterion_if_prepared(algorithm, k, criterion)
        ks = () if is_open and not is_told_k else check_k(algorithm, k, criterion)
    with blame["metric"]():
        checked_metric = check_metric(algorithm, _metric_meant(metric, objective))
    own_k = not (ks and is_told_k)
    with blame["criterion"]():
        if objective and len(ks) == 2 and not own_k and algorithm.k != "own rule":
            raise InputError(
                f"{objective} falls with each further cluster, so it cannot choose k. Give k as a "
                f"number, or name one of: {_CHOOSERS}."
            )
        criterion = _check_criterion(algorithm, criterion, ks, is_open, checked_metric)
        if own_k and criterion in CHOSEN_FIRST:
            raise InputError(
                f"{name} is not given k, so {criterion} cannot choose it. Leave that out."
            )
    if own_k and ks:
        log.warning(
            "%s is not given k, as it has no argument %s, or that is null. It chooses its own, and "
            "is not ranked against a fixed k. Write `k: own` to say so.",
            name,
            " or ".join(K_NAMES),
        )
    has_range = len(ks) == 2 and not own_k
    if has_range and algorithm.is_external and not criterion:
        log.info(
            "%s is given the range of k as a pair. With a criterion it could get each k.", name
        )
    return Request(
        algorithm,
        ks,
        checked_metric,
        criterion,
        given if algorithm.is_external else defaults | given,
        parse_time_limit(time_limit),
        own_k,
        is_open=is_open and not own_k,
        is_swept=has_range and _needs_a_run_for_each_k(algorithm, criterion),
        is_criterion_named=is_named,
    )


def _has_no_points(algorithm: Algorithm, metric: Any, k: Any) -> bool:
    """To choose k by, though it is to be chosen."""
    known = METRICS.get(name) if isinstance(name := metric_name(metric), str) else None
    is_for_medoids = bool(known and known.is_matrix and algorithm.has_medoids)
    return is_for_medoids and len(check_k(algorithm, k, None)) == 2


def _metric_meant(metric: Any, objective: str | None) -> Any:
    """A criterion such as MSE or L1 names a metric too."""
    if metric is not None and objective and metric_name(metric) != metric_name(objective):
        raise InputError(
            f"the criterion {objective} cannot go with the metric {metric}. Leave out one of them."
        )
    return (objective or SQUARES.name) if metric is None else metric


def _needs_a_run_for_each_k(algorithm: Algorithm, criterion: str) -> bool:
    if not criterion or criterion in CHOSEN_FIRST:
        return False
    if algorithm.k == "criterion":
        return criterion not in algorithm.criteria and algorithm.sweep != "every k"
    return algorithm.is_external or algorithm.k != "own rule"


def _criterion_if_prepared(algorithm: Algorithm, k: Any, criterion: Any) -> Any:
    """Stability, wherever a criterion is needed and none is named."""
    has_own_way = algorithm.minimises_criterion or (algorithm.k == "own rule" and not is_auto(k))
    if criterion is not None or has_own_way:
        return criterion
    return STABILITY if len(check_k(algorithm, k, STABILITY)) == 2 else None


def chooses_by(criterion: Any) -> bool:
    """Whether it is one that can choose k."""
    name = criterion_name(criterion)
    return name in (*CHOSEN_FIRST, *JUDGES) or (isinstance(name, str) and ":" in name)


def is_auto(k: Any) -> bool:
    return isinstance(k, str) and k == AUTO_K


def why_no_bound(request: Request, is_weighted: bool) -> str:
    """Empty if `exact` minimises the same objective, and so can bound it; or for medoids."""
    if request.algorithm.has_medoids:
        return ""
    if request.metric.name not in ALGORITHMS[BOUNDING].metrics:
        return f"no bound is known under the metric {request.metric.name}"
    if request.minimises_criterion and request.criterion != "SR":
        return f"no bound is known for the criterion {request.criterion}"
    return "no bound is known for weighted points" if is_weighted else ""


def check_takes_weights(request: Request) -> None:
    algorithm, named = request.algorithm, wording()
    if not algorithm.takes_weights:
        raise InputError(
            f"{algorithm.name} takes no weights, so leave {named.weights} out. "
            f"{listed(names_of_those(lambda each: each.takes_weights))} take them."
        )
    if request.minimises_criterion:
        return
    if request.is_open:
        case, mend = "while k is being chosen", f"Give {named.k}"
    elif request.chooses_k:
        case, mend = "with a range of k", f"Give {named.k} one number"
    elif request.criterion:
        case, mend = "with a criterion", f"Leave out {named.criterion}"
    elif not (request.metric.takes_weights or algorithm.has_medoids):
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
    if not isinstance(name := algorithm_name(name), str) or name not in ALGORITHMS:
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
    low, high = _ends_of(k)
    if low == high:
        return (low,)
    if algorithm.minimises_criterion and not chooses_by(criterion):
        raise InputError(
            f"{algorithm.name} cannot choose k by what it minimises. Give k as a number (in a "
            f"config, also a list of numbers), or name one of these criteria: {_CHOOSERS}."
        )
    if low == 1 and criterion in JUDGES and algorithm.k != "own rule":
        raise InputError(
            f"{criterion} is not defined for one cluster. Start the range at 2; or for points, use "
            f"{EVIDENCE}."
        )
    return low, high


def _ends_of(k: Any) -> tuple[int, int]:
    if isinstance(k, str) and (match := _RANGE.fullmatch(k)):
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
    return low, high


def check_metric(algorithm: Algorithm, metric: Any) -> Metric:
    if not isinstance(metric := metric_name(metric), str) or metric not in METRICS:
        raise unknown("metric", metric, METRICS)
    if metric not in algorithm.metrics:
        able = names_of_those(lambda each: metric in variant_for(each, metric).metrics)
        raise InputError(
            f"{algorithm.name} does not work with the metric {metric}. "
            f"Use {' or '.join(algorithm.metrics)}, or one of: {', '.join(able)}."
        )
    return METRICS[metric]


def _check_criterion(
    algorithm: Algorithm, criterion: Any, ks: tuple[int, ...], is_open: bool, metric: Metric
) -> str:
    minimised = algorithm.criteria if algorithm.minimises_criterion else ()
    if criterion is None:
        # An algorithm with a rule of its own keeps any range that it is given.
        if len(ks) == 2 and (is_open or algorithm.k != "own rule"):
            return EVIDENCE if ks[0] == 1 else JUDGES[0]
        return minimised[0] if minimised else ""
    if criterion in minimised:
        return criterion
    if not chooses_by(criterion):
        raise unknown(
            f"{algorithm.name} criterion", criterion, (*minimised, *JUDGES, *CHOSEN_FIRST)
        )
    if criterion in CHOSEN_FIRST and len(ks) != 2:
        raise InputError(f"{criterion} only chooses k. Give a range, or leave k out.")
    if metric.is_matrix and not (algorithm.has_medoids and criterion == _OF_A_MATRIX):
        mend = f"Use {_OF_A_MATRIX}" if algorithm.has_medoids else "Leave the criterion out"
        raise InputError(
            f"the criterion {criterion} needs points, and so cannot go with the metric "
            f"{metric.name}. {mend}, {'or' if algorithm.has_medoids else 'and'} give k as a number."
        )
    if ":" in criterion:
        check_own_criterion(criterion)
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
