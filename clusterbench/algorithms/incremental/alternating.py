"""INCA's fast local solver: assign the points, fit exact centres, and repeat."""

import numpy as np

from clusterbench.algorithms.incremental.gains import attracted
from clusterbench.algorithms.incremental.tiles import Caps, Tiles
from clusterbench.algorithms.lloyd import MAX_STEPS, settle
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.kernels.centers import fit_center
from clusterbench.kernels.engine import cost, trial_centers
from clusterbench.kernels.trial import Engine, add_center, reset


def solve_auxiliary(tiles: Tiles, caps: Caps, deadline: Deadline, start: Floats) -> Floats:
    """Problem 5: move one new centre while the others stay."""
    center, members = start.copy(), attracted(tiles, caps, start)
    for _ in range(MAX_STEPS):
        if not len(members) or deadline.passed():
            break
        fit_center(tiles.points, members, tiles.metric, center)
        previous, members = members, attracted(tiles, caps, center)
        if np.array_equal(previous, members):
            break
    return center


def refine(engine: Engine, deadline: Deadline, start: Floats) -> tuple[float, Floats]:
    """Problem 1, from the engine's incumbent and one more centre. Gives the objective too."""
    add_center(engine, start)
    settle(engine, engine.groups.size[0] + 1, deadline)
    solution = cost(engine), trial_centers(engine)
    reset(engine)
    return solution
