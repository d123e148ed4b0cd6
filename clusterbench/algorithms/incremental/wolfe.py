"""Wolfe's method (1976) for the shortest vector in the convex hull of a growing set of vectors."""

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, jit

_TOLERANCE = 1e-12


class Hull:
    """Each search goes on from where the last one ended."""

    def __init__(self, dimensions: int) -> None:
        self._count = 0
        self._vectors, self._gram = np.zeros((16, dimensions)), np.zeros((16, 16))
        self._weights = np.zeros(16)

    def shortest_with(self, vector: Floats) -> Floats:
        """Add the vector, and give the shortest in the hull of all so far."""
        if (count := self._count) == len(self._weights):
            self._vectors = np.pad(self._vectors, ((0, count), (0, 0)))
            self._gram, self._weights = (np.pad(a, (0, count)) for a in (self._gram, self._weights))
        self._vectors[count], self._count = vector, count + 1
        return _shortest(self._vectors, self._gram, self._weights, count + 1)


@hot
def dot(a: Floats, b: Floats) -> float:
    """Not BLAS's, whose rounding, and so a whole search, would differ from one CPU to the next."""
    result = 0.0
    for index in range(len(a)):
        result += a[index] * b[index]
    return result


@jit
def _shortest(vectors: Floats, gram: Floats, weights: Floats, count: int) -> Floats:
    """The last vector is new. Those with a weight are Wolfe's corral."""
    last, scale = count - 1, 1e-300
    for a in range(count):
        gram[a, last] = gram[last, a] = dot(vectors[a], vectors[last])
        scale = max(scale, gram[a, a])
    if count == 1:
        weights[0] = 1.0
    corral = np.empty(count, np.int64)
    for _ in range(4 * count):
        # The vector that reaches farthest behind the current point joins the corral.
        squared_norm, entrant, lowest = 0.0, 0, np.inf
        for a in range(count):
            product = dot(gram[a, :count], weights)
            squared_norm += weights[a] * product
            if product < lowest:
                entrant, lowest = a, product
        if weights[entrant] > 0 or lowest >= squared_norm - _TOLERANCE * scale:
            break
        has_left = True
        while has_left:
            size = 0
            for a in range(count):
                if weights[a] > 0 or a == entrant:
                    corral[size], size = a, size + 1
            target = _affine_minimum(gram, scale, corral[:size])
            has_left, entrant = _move_towards(weights, target, corral[:size]), -1
    shortest = np.zeros(vectors.shape[1])
    for a in range(count):
        for axis in range(len(shortest) if weights[a] > 0 else 0):
            shortest[axis] += weights[a] * vectors[a, axis]
    return shortest


@jit
def _affine_minimum(gram: Floats, scale: float, corral: Ints) -> Floats:
    """The weights of the shortest vector in the corral's affine hull: (G + 11ᵀ) u ∝ 1."""
    size = len(corral)
    lower, solution = np.empty((size, size)), np.empty(size)  # Cholesky's factor
    for a in range(size):
        for b in range(a + 1):
            rest = gram[corral[a], corral[b]] / scale + 1 - dot(lower[b, :b], lower[a])
            lower[a, b] = rest / lower[b, b] if b < a else np.sqrt(max(rest, 1e-15))
        solution[a] = (1 - dot(lower[a, :a], solution)) / lower[a, a]
    weight_sum = 0.0
    for a in range(size - 1, -1, -1):
        solution[a] /= lower[a, a]
        weight_sum += solution[a]
        for b in range(a):
            solution[b] -= lower[a, b] * solution[a]
    for a in range(size):
        solution[a] /= weight_sum
    return solution


@hot
def _move_towards(weights: Floats, target: Floats, corral: Ints) -> bool:
    """As far as the weights stay positive. Says whether a vector had to leave the corral."""
    share, leaver = 1.0, -1
    for place in range(len(corral)):
        weight = weights[corral[place]]
        if target[place] < 0 and weight / (weight - target[place]) < share:
            share, leaver = weight / (weight - target[place]), corral[place]
    for place in range(len(corral)):
        weights[corral[place]] += share * (target[place] - weights[corral[place]])
    if leaver >= 0:
        weights[leaver] = 0.0
    return leaver >= 0
