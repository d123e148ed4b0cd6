"""The discrete gradient method of Bagirov, Karasözen and Sezer (2008), for nonsmooth functions.

It uses values only. A bundle of discrete gradients at one scale stands in for the subdifferential,
and the shortest vector in its hull points away from a direction of descent.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from clusterbench.algorithms.incremental.wolfe import Hull, dot
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats

_DESCENT, _LINE_SEARCH = 0.2, 0.05  # the shares of the predicted fall that a step must achieve
_SHRINK = 0.3
_DIFFERENCE_STEP = 1e-4  # as a share of the scale


class Objective(Protocol):
    def value(self, x: Floats) -> float: ...

    def differences(self, x: Floats, step: float) -> Floats:
        """The change in value as each coordinate in turn is raised by `step`, and stays raised."""


@dataclass(frozen=True)
class Schedule:
    first_scale: float
    last_scale: float
    stall: float  # a step that gains less than this shrinks the scale
    stationary: float  # the method's δ, as a share of the first discrete gradient
    max_steps: int = 1000  # at each scale, and in each search for a direction


def minimize(objective: Objective, x: Floats, schedule: Schedule, deadline: Deadline) -> Floats:
    """A local minimiser near `x`."""
    value, scale = objective.value(x), schedule.first_scale
    direction = np.full(len(x), 1 / math.sqrt(len(x)))
    while scale >= schedule.last_scale:
        for _ in range(schedule.max_steps):
            if deadline.passed():
                return x
            descent = _find_descent(objective, (x, value), direction, scale, schedule, deadline)
            if descent is None:
                break
            direction, slope, reached = descent
            step = scale
            while (further := objective.value(x + 2 * step * direction)) < min(
                reached, value - _LINE_SEARCH * 2 * step * slope
            ):
                step, reached = 2 * step, further
            x, value, gained = x + step * direction, reached, value - reached
            if gained < schedule.stall:
                break
        scale *= _SHRINK
    return x


def discrete_gradient(
    objective: Objective, probe: Floats, rise: float, direction: Floats, scale: float
) -> Floats:
    """At `probe` = x + scale * direction, where the value is `rise` above that at x."""
    step = _DIFFERENCE_STEP * scale
    gradient = objective.differences(probe, step) / step
    # One coordinate is solved for, so that rise = scale * <gradient, direction> holds exactly.
    widest = np.abs(direction).argmax()
    gradient[widest] += (rise / scale - dot(gradient, direction)) / direction[widest]
    return gradient


def _find_descent(
    objective: Objective,
    start: tuple[Floats, float],
    direction: Floats,
    scale: float,
    schedule: Schedule,
    deadline: Deadline,
) -> tuple[Floats, float, float] | None:
    """A unit direction, its predicted slope and the value one `scale` along it; or None.

    Where many coordinates lie on kinks, the bundle needs about as many gradients.
    """
    x, value = start
    bundle, slope, least = Hull(len(x)), math.inf, 0.0
    probe = x + scale * direction
    reached = objective.value(probe)
    for _ in range(schedule.max_steps):
        gradient = discrete_gradient(objective, probe, reached - value, direction, scale)
        shortest = bundle.shortest_with(gradient)
        before, slope = slope, math.sqrt(dot(shortest, shortest))
        least = least or schedule.stationary * slope
        if not least < slope < before or deadline.passed():  # only rounding keeps it from falling
            break
        direction = shortest / -slope
        probe = x + scale * direction
        reached = objective.value(probe)
        if reached - value <= -_DESCENT * scale * slope:
            return direction, slope, reached
    return None
