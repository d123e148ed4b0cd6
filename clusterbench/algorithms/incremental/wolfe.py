"""Wolfe's method (1976) for the shortest vector in the convex hull of a few vectors."""

import numpy as np

from clusterbench.common.arrays import Flags, Floats
from clusterbench.compiling.jit import hot, jit

_TOLERANCE = 1e-12


@hot
def dot(a: Floats, b: Floats) -> float:
    """Not BLAS's, whose rounding, and so a whole search, would differ from one CPU to the next."""
    result = 0.0
    for index in range(len(a)):
        result += a[index] * b[index]
    return result


@jit
def shortest_in_hull(vectors: Floats) -> Floats:
    count = len(vectors)
    gram, scale = np.empty((count, count)), 1e-300
    for a in range(count):
        for b in range(a + 1):
            gram[a, b] = gram[b, a] = dot(vectors[a], vectors[b])
        scale = max(scale, gram[a, a])
    weights, in_corral = np.zeros(count), np.zeros(count, np.bool_)
    weights[count - 1], in_corral[count - 1] = 1.0, True
    for _ in range(4 * count):
        # The vector that reaches farthest behind the current point joins the corral.
        squared_norm, entrant, lowest = 0.0, 0, np.inf
        for a in range(count):
            product = dot(gram[a], weights)
            squared_norm += weights[a] * product
            if product < lowest:
                entrant, lowest = a, product
        if in_corral[entrant] or lowest >= squared_norm - _TOLERANCE * scale:
            break
        in_corral[entrant] = True
        while _move_towards(weights, _affine_minimum(gram, scale, in_corral), in_corral):
            pass
    shortest = np.zeros(vectors.shape[1])
    for a in range(count):
        for axis in range(len(shortest)):
            shortest[axis] += weights[a] * vectors[a, axis]
    return shortest


@jit
def _affine_minimum(gram: Floats, scale: float, in_corral: Flags) -> Floats:
    """The weights of the shortest vector in the corral's affine hull: (G + 11ᵀ) u ∝ 1."""
    count = len(gram)
    system, solution = np.zeros((count, count)), np.zeros(count)
    for a in range(count):
        for b in range(count):
            if in_corral[a] and in_corral[b]:
                system[a, b], solution[a] = gram[a, b] / scale + 1, 1.0
        system[a, a] += 1e-15 if in_corral[a] else 1.0
    for pivot in range(count):  # positive definite, so no rows need exchanging
        for row in range(count):
            if row != pivot:
                factor = system[row, pivot] / system[pivot, pivot]
                solution[row] -= factor * solution[pivot]
                for column in range(pivot, count):
                    system[row, column] -= factor * system[pivot, column]
    weight_sum = 0.0
    for a in range(count):
        solution[a] /= system[a, a]
        weight_sum += solution[a]
    for a in range(count):
        solution[a] /= weight_sum
    return solution


@hot
def _move_towards(weights: Floats, target: Floats, in_corral: Flags) -> bool:
    """As far as the weights stay positive. Says whether a vector had to leave the corral."""
    share, leaver = 1.0, -1
    for a in range(len(weights)):
        if target[a] < 0 and weights[a] / (weights[a] - target[a]) < share:
            share, leaver = weights[a] / (weights[a] - target[a]), a
    for a in range(len(weights)):
        weights[a] += share * (target[a] - weights[a])
    if leaver >= 0:
        weights[leaver], in_corral[leaver] = 0.0, False
    return leaver >= 0
