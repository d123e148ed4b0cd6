"""The nearest mixture of projections of one rank, which is the costly half of an ADMM step.

It takes the top eigenvectors of a matrix, with weights between 0 and 1. Of the symmetric matrices,
only the lower triangles are read. BLAS, which counts by columns, calls those the upper.
"""

import numpy as np
from scipy.linalg import blas, eigh

from clusterbench.common.arrays import Floats

_SPARE_DIRECTIONS = 8


def symmetric(lower: Floats) -> Floats:
    return np.where(np.tri(len(lower), dtype=bool), lower, lower.T)


def across(matrix: Floats, fixed: Floats, level: float) -> Floats:
    """The full matrix across the orthonormal columns of `fixed`, whose eigenvalue is `level`."""
    pulled = matrix @ fixed
    pulled -= fixed @ (fixed.T @ pulled + level * np.eye(fixed.shape[1])) / 2
    return matrix - np.hstack([pulled, fixed]) @ np.hstack([fixed, pulled]).T


def lowest_sum(matrix: Floats, fixed: Floats, count: int) -> float:
    """Of so many eigenvalues of the full matrix, across `fixed`."""
    if not count:
        return 0.0
    shifted = across(matrix, fixed, float(np.linalg.norm(matrix)))
    options = {"eigvals_only": True, "overwrite_a": True, "check_finite": False}
    return float(eigh(shifted.T, driver="ev", **options)[:count].sum())


def nearest_mixture(
    lower: Floats, fixed: Floats, rank: int, guess: Floats | None
) -> tuple[Floats, Floats]:
    """F such that it is F Fᵀ, across `fixed`; and the directions to start from next time.

    The top eigenvectors change little from step to step, so one block step refines them.
    """
    if guess is None or 2.5 * guess.shape[1] > len(lower) - fixed.shape[1]:
        matrix = symmetric(lower)
        values, vectors = np.linalg.eigh(across(matrix, fixed, -float(np.linalg.norm(matrix)) - 2))
        values, vectors, basis = values[fixed.shape[1] :], vectors[:, fixed.shape[1] :], None
    else:
        basis, product = _widened(lower, fixed, guess)
        values, vectors = np.linalg.eigh(basis.T @ product)
    weights = _capped(values, rank)
    used = np.count_nonzero(weights)
    vectors = vectors[:, -used - _SPARE_DIRECTIONS :]
    vectors = vectors if basis is None else basis @ vectors
    return (vectors * np.sqrt(weights[-vectors.shape[1] :]))[:, vectors.shape[1] - used :], vectors


def _widened(lower: Floats, fixed: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """An orthonormal basis of the guess and its residuals, and the matrix times that."""
    product, known = _times(lower, guess), np.hstack([fixed, guess])
    residuals = product
    for _ in range(2):  # the second time removes the rounding of the first
        residuals = residuals - known @ (known.T @ residuals)
        residuals /= np.linalg.norm(residuals, axis=0) + 1e-300
    sizes, turn = np.linalg.eigh(residuals.T @ residuals)
    residuals = residuals @ (turn[:, sizes > 1e-6] / np.sqrt(sizes[sizes > 1e-6]))
    return np.hstack([guess, residuals]), np.hstack([product, _times(lower, residuals)])


def _times(lower: Floats, columns: Floats) -> Floats:
    return blas.dsymm(1.0, lower.T, columns.T, side=1).T if columns.size else columns


def _capped(values: Floats, total: int) -> Floats:
    """The values less one level, held between 0 and 1, that have this sum."""
    levels = np.sort(np.concatenate([values, values - 1]))[::-1]
    sums = np.clip(values - levels[:, None], 0, 1).sum(axis=1)
    return np.clip(values - np.interp(total, sums, levels), 0, 1) if total else 0 * values
