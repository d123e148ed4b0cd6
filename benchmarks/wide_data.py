"""Wide data to measure on: patches of photographs, and generated vectors like embeddings."""

import numpy as np


def patches(count: int, side: int = 8, seed: int = 0) -> np.ndarray:
    """Colour patches from four of scikit-image's photographs, as (count, 3 side²) in float32."""
    from skimage import data

    rng, parts = np.random.default_rng(seed), []
    for image in (data.astronaut(), data.coffee(), data.chelsea(), data.rocket()):
        windows = np.lib.stride_tricks.sliding_window_view(image, (side, side, 3))[:, :, 0]
        rows, columns = (rng.integers(size, size=count // 4) for size in windows.shape[:2])
        parts.append(windows[rows, columns].reshape(count // 4, -1))
    return rng.permutation(np.vstack(parts)).astype(np.float32)


def embeddings(count: int, dimensions: int, seed: int = 0) -> np.ndarray:
    """Unit vectors about 2000 centres of uneven share, with a falling spectrum."""
    rng = np.random.default_rng(seed)
    spectrum = np.arange(1, dimensions + 1) ** -0.5
    turn = np.linalg.qr(rng.normal(size=(dimensions, dimensions)))[0]
    centers, shares = rng.normal(size=(2000, dimensions)), rng.dirichlet(np.full(2000, 0.7))
    points = np.empty((count, dimensions), np.float32)
    for block in np.array_split(points, 1 + count // 10_000):
        drawn = centers[rng.choice(2000, len(block), p=shares)] + 0.9 * rng.normal(size=block.shape)
        turned = (drawn * spectrum) @ turn
        block[:] = turned / np.linalg.norm(turned, axis=1, keepdims=True)
    return points


def blobs(count: int, dimensions: int, k: int, tail: float, seed: int = 0) -> np.ndarray:
    """k clusters that lie apart, of uneven size and spread; a low `tail` makes outliers."""
    rng = np.random.default_rng(seed)
    labels = rng.choice(k, count, p=rng.dirichlet(np.full(k, 3.0)))
    spreads = rng.uniform(0.3, 1, k)[labels] / np.sqrt(rng.chisquare(tail, count) / tail)
    noise = spreads[:, None] * rng.normal(size=(count, dimensions))
    return (rng.normal(size=(k, dimensions))[labels] + noise).astype(np.float32)
