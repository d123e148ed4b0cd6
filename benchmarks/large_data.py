"""Large data to measure on: from photographs, from a language model, and generated."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np

_PHOTOGRAPHS = "astronaut", "coffee", "chelsea", "rocket"


def gaussians(count: int, dimensions: int, k: int, spread: float = 2) -> np.ndarray:
    """k round clusters of unit variance, which overlap."""
    rng = np.random.default_rng(0)
    centers = rng.normal(0, spread, (k, dimensions))
    return centers[rng.integers(k, size=count)] + rng.normal(size=(count, dimensions))


def heavy_tails() -> np.ndarray:
    rng = np.random.default_rng(0)
    return rng.normal(0, 5, (40, 3))[rng.integers(40, size=8000)] + rng.standard_t(2.5, (8000, 3))


def with_far_cluster(
    count: int, dimensions: int, k: int, n_far: int, seed: int, worth: float = 3
) -> tuple[np.ndarray, np.ndarray]:
    """k groups, and the places of a few rows that together cost `worth` times as much as one."""
    rng = np.random.default_rng(seed)
    centers = rng.normal(0, 6, (k, dimensions))
    points = centers[rng.integers(k, size=count)] + rng.normal(size=(count, dimensions))
    places, direction = rng.choice(count, n_far, replace=False), rng.normal(size=dimensions)
    direction /= np.linalg.norm(direction)
    edge = centers[(centers @ direction).argmax()]
    middle = edge + direction * np.sqrt(worth * count / k * dimensions / n_far)
    points[places] = middle + rng.normal(size=(n_far, dimensions))
    return points, places


def colours(photograph: str) -> np.ndarray:
    """Of one of scikit-image's."""
    from skimage import data

    return getattr(data, photograph)().reshape(-1, 3)


def stereo_pixels() -> np.ndarray:
    """Colour, place and depth, from scikit-image's photograph of a motorcycle."""
    from skimage import data

    image, _, disparity = data.stereo_motorcycle()
    pixels = np.dstack([image, *np.indices(disparity.shape) / 3, 4 * disparity])
    return pixels[np.isfinite(disparity)]


def texture(count: int, side: int) -> np.ndarray:
    """Grey patches of scikit-image's photograph of gravel."""
    from skimage import data

    windows = np.lib.stride_tricks.sliding_window_view(data.gravel(), (side, side))
    return windows.reshape(-1, side * side)[:: windows[..., 0, 0].size // count][:count]


def token_embeddings(dimensions: int = 256) -> np.ndarray:
    """WordLlama's 32,000, cut to their first values, and scaled to length 1."""
    from safetensors.numpy import load_file

    package = Path(find_spec("wordllama").origin).parent  # found, as importing it needs much more
    [table] = load_file(package / "weights" / "l2_supercat_256.safetensors").values()
    points = table[:, :dimensions].astype(np.float32)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def patches(
    count: int, side: int = 8, seed: int = 0, photographs: tuple[str, ...] = _PHOTOGRAPHS
) -> np.ndarray:
    """Colour patches from some of scikit-image's photographs, as (count, 3 side²) in float32."""
    from skimage import data

    rng, parts, each = np.random.default_rng(seed), [], count // len(photographs)
    for image in (getattr(data, name)() for name in photographs):
        windows = np.lib.stride_tricks.sliding_window_view(image, (side, side, 3))[:, :, 0]
        rows, columns = (rng.integers(size, size=each) for size in windows.shape[:2])
        parts.append(windows[rows, columns].reshape(each, -1))
    return rng.permutation(np.vstack(parts)).astype(np.float32)


def embeddings(count: int, dimensions: int, seed: int = 0) -> np.ndarray:
    """Unit vectors about 2000 centres of uneven share, with a falling spectrum."""
    return next(embedding_files(count, dimensions, seed))


def embedding_files(count: int, dimensions: int, seed: int = 0) -> Iterator[np.ndarray]:
    """Any number of such arrays, about the same centres."""
    rng = np.random.default_rng(seed)
    spectrum = np.arange(1, dimensions + 1) ** -0.5
    turn = np.linalg.qr(rng.normal(size=(dimensions, dimensions)))[0]
    centers, shares = rng.normal(size=(2000, dimensions)), rng.dirichlet(np.full(2000, 0.7))
    while True:
        points = np.empty((count, dimensions), np.float32)
        for block in np.array_split(points, 1 + count // 10_000):
            drawn = centers[rng.choice(2000, len(block), p=shares)]
            turned = ((drawn + 0.9 * rng.normal(size=block.shape)) * spectrum) @ turn
            block[:] = turned / np.linalg.norm(turned, axis=1, keepdims=True)
        yield points


def blobs(count: int, dimensions: int, k: int, tail: float, seed: int = 0) -> np.ndarray:
    """k clusters that lie apart, of uneven size and spread; a low `tail` makes outliers."""
    rng = np.random.default_rng(seed)
    labels = rng.choice(k, count, p=rng.dirichlet(np.full(k, 3.0)))
    spreads = rng.uniform(0.3, 1, k)[labels] / np.sqrt(rng.chisquare(tail, count) / tail)
    noise = spreads[:, None] * rng.normal(size=(count, dimensions))
    return (rng.normal(size=(k, dimensions))[labels] + noise).astype(np.float32)
