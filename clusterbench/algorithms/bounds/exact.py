"""`exact`: raise a lower bound, and improve the best clustering, until the two meet."""

import math
from collections.abc import Iterator
from dataclasses import replace

from clusterbench.algorithms.auto.auto import auto, good_labels, is_column
from clusterbench.algorithms.bounds import spectral
from clusterbench.algorithms.bounds.branching import branch_on_boxes, settle
from clusterbench.algorithms.bounds.pair_branching import branch_on_pairs
from clusterbench.algorithms.bounds.prices import FEW_DIMENSIONS, Relaxation
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.subsets import Subsets
from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal.repetitive_bb import branch
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.common.arrays import as_classes
from clusterbench.common.errors import TooLarge
from clusterbench.common.gaps import is_useful
from clusterbench.kernels.distances import SQEUCLIDEAN

_SMALL = 100  # points, up to which it goes on to a proof however long that takes
_MOST_ENUMERATED = 1000  # points, as it holds a table of n² numbers
_MOST_BRANCHED = 500  # distinct points, for branching on pairs without a time limit
_MANY_DIMENSIONS = 20  # past which a search of space is not tried
_FIRST_SHARE = 0.4  # of a time limit, at most, for the first clustering
_ROOT_SECONDS = 5e-6  # for each point, to set up the price bound

_STALLED = "The bound stalled, so the search stopped."
_USELESS = (
    "No useful bound was found: the optimum may be less than half of this. Bounds are strong in a "
    "few dimensions, and in many only for squared distance and few clusters."
)


def exact(problem: Problem, method: str, gap: float) -> Solution:
    if method == "branch" and len(problem.points) > _MOST_ENUMERATED:
        raise TooLarge(
            f"method branch holds at most {_MOST_ENUMERATED} points, and there are "
            f"{len(problem.points)}. Use method auto instead."
        )
    if method == "auto" and is_column(problem):
        return auto(problem, 1)
    proof = _begin(problem, gap)
    if proof.upper == 0 or (problem.k == 1 and method != "root"):
        return Solution(proof.labels, optimal=True)
    if method == "auto":
        _try_in_turn(problem, proof)
    elif method == "root":
        _relax(problem, proof, Subsets(proof, _looks_first(proof)))
    elif method == "branch":
        _enumerate(proof, math.inf)
    elif method in ("semidefinite", "cuts"):
        _by_pairs(proof, Subsets(proof))
    else:
        _branch(proof, _root(proof))
    if proof.is_open and proof.deadline.left() == math.inf:
        proof.search(proof.deadline)  # which it otherwise does as it goes
    return _conclusion(proof)


def _begin(problem: Problem, gap: float) -> Proof:
    if (narrowed := conditioned(problem)) is not problem:
        problem = replace(narrowed, init=None)
    problem = replace(problem, progress=lambda share: None)
    first = replace(
        problem, deadline=problem.deadline.another(_FIRST_SHARE * problem.deadline.left())
    )
    return Proof(problem, as_classes(good_labels(first)), gap)


def _try_in_turn(problem: Problem, proof: Proof) -> None:
    (n_points, dimensions), is_squared = proof.points.shape, proof.metric == SQEUCLIDEAN
    if n_points <= _MOST_ENUMERATED:
        # It either finishes early or takes very long. Under L1 and L∞ a node fits a centre.
        _enumerate(
            proof, (1e6 if dimensions <= FEW_DIMENSIONS else 2e7) / (1 if is_squared else 200)
        )
    subsets = Subsets(proof, _looks_first(proof))
    if root := _relax(problem, proof, subsets):
        _branch(proof, root)
        if is_squared and proof.is_open and _goes_on(proof):
            _by_pairs(proof, subsets)
    elif is_squared:
        _branch_on_pairs(proof, subsets)
    if n_points <= 3 * _SMALL and proof.is_open and _goes_on(proof):
        _enumerate(proof, math.inf)


def _relax(problem: Problem, proof: Proof, subsets: Subsets) -> Relaxation | None:
    """The bounds that need no branching. Gives the price bound, if that is fit to branch on."""
    (n_points, dimensions), is_squared = proof.points.shape, proof.metric == SQEUCLIDEAN
    if proof.is_open and is_squared and proof.k <= dimensions <= spectral.MAX_DIMENSIONS:
        # Narrowing an outlier's gap turns the axes, so this is of the points as they were.
        proof.establish(spectral.spectral_bound(problem.points, proof.k, proof.deadline))
    if _looks_first(proof):
        next(subsets.sizes, None)
    if (
        proof.is_open
        and dimensions <= _MANY_DIMENSIONS
        and proof.has_time_for(n_points * _ROOT_SECONDS)
    ):
        root = _root(proof)
        if not root.has_failed and root.bound >= (
            proof.grounds.lower_bound if proof.grounds else 0
        ):
            return root
    _until_stalled(proof, subsets.sizes, first_check=1, least_gain=0.05)
    return None


def _looks_first(proof: Proof) -> bool:
    """A brief look gives a bound to fall back on, should the prices take long and then fail."""
    return (
        proof.metric == SQEUCLIDEAN and FEW_DIMENSIONS < proof.points.shape[1] <= _MANY_DIMENSIONS
    )


def _by_pairs(proof: Proof, subsets: Subsets) -> None:
    _until_stalled(proof, subsets.sizes, first_check=1, least_gain=0.05)
    _branch_on_pairs(proof, subsets)


def _branch_on_pairs(proof: Proof, subsets: Subsets) -> None:
    if subsets.whole and (_goes_on(proof) or len(subsets.whole.points) <= _MOST_BRANCHED):
        _until_stalled(proof, branch_on_pairs(proof, subsets.whole), first_check=2, least_gain=0.25)


def _root(proof: Proof) -> Relaxation:
    root = Relaxation(proof)
    settle(proof, root)
    return root


def _branch(proof: Proof, root: Relaxation) -> None:
    splits = branch_on_boxes(proof, root)
    _until_stalled(proof, splits, first_check=1 + 20_000 // len(proof.points), least_gain=0.25)


def _enumerate(proof: Proof, max_nodes: float) -> None:
    found = branch(proof.problem, proof.labels, "pairs", max_nodes)
    proof.take(found.labels)
    proof.nodes += found.nodes or 0
    proof.raise_bound(proof.upper if found.optimal else found.lower_bound or 0.0, "branching")


def _until_stalled(proof: Proof, steps: Iterator, first_check: int, least_gain: float) -> None:
    """Stalled: twice as many steps as at the last check have not closed this share of the gap."""
    check, gap = first_check, proof.upper - proof.lower
    for count, _ in enumerate(steps, start=1):
        if count == check and not _goes_on(proof):
            if proof.upper - proof.lower > (1 - least_gain) * gap:
                return
            check, gap = 2 * check, proof.upper - proof.lower


def _goes_on(proof: Proof) -> bool:
    """Whether slow progress is still worth making."""
    return proof.deadline.left() < math.inf or len(proof.points) <= _SMALL


def _conclusion(proof: Proof) -> Solution:
    is_unfinished = proof.is_open and not proof.is_optimal
    remarks = [_STALLED] if is_unfinished and not proof.lacked_time else []
    remarks += [] if is_useful(proof.upper, proof.lower) else [_USELESS]
    return Solution(
        proof.labels,
        optimal=proof.is_optimal,
        lower_bound=proof.lower,
        grounds=proof.grounds,
        rests_on=proof.rests_on,
        remark=" ".join(remarks),
        cut_short=is_unfinished and proof.lacked_time,
        nodes=proof.nodes,
    )
