"""The points in two dimensions, seen so that their clusters part."""

from dataclasses import dataclass

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, row_blocks

_MOST_FOR_A_COVARIANCE = 1024
_NAME_LENGTH = 18
_WELL_PARTED = 0.9  # the share of the rows that lie nearest to their own cluster's mean
_SAMPLE, _MOST_CLUSTERS, _STEPS = 2000, 100, 150
_SHRINKINGS = (1.0, 0.6, 0.35)


@dataclass(frozen=True)
class Plane:
    """The points in two dimensions, and what those are."""

    places: Floats
    axis_names: list[str]
    note: str = ""


def plane_of(
    points: Points,
    clustered: Points,
    names: list[str],
    labels: Ints,
    how: str,
    has_names: bool = True,
) -> Plane:
    """`points` as they are, or with over two columns a projection of what was `clustered`.

    `how` says what was done to the columns, such as `scaled`. Without `has_names`, they mean
    nothing to a reader.
    """
    if points.shape[1] == 1:
        return Plane(np.column_stack([np.arange(1, len(points) + 1), points]), ["row", names[0]])
    if points.shape[1] == 2:
        return Plane(points, names, "in prepared units" if how == "prepared" else "")
    mean = clustered.mean(axis=0, dtype=np.float64)
    columns = f"{len(names)} {how} columns".replace("  ", " ")
    directions = _principal_axes(clustered, mean)
    directions *= np.sign(directions[np.abs(directions).argmax(axis=0), [0, 1]])
    places = _projected(clustered, mean, directions)
    if 2 < labels.max() + 1 <= _MOST_CLUSTERS and _share_parted(places, labels) < _WELL_PARTED:
        return _parting_plane(clustered, mean, labels, columns)
    total = sum(np.square(block - mean).sum() for block in row_blocks(clustered))
    shares = np.square(places).sum(axis=0) / (total or 1)
    axis_names = [
        f"principal component {axis + 1}: {shares[axis]:.0%} of the variance"
        + (f"\n{_main_terms(directions[:, axis], names)}" if has_names else "")
        for axis in range(2)
    ]
    return Plane(
        places, axis_names, f"this view has {shares.sum():.0%} of the variance of {columns}"
    )


def _parting_plane(points: Points, mean: Floats, labels: Ints, columns: str) -> Plane:
    """Where even the best plane leaves clusters on top of one another, each is drawn smaller."""
    rows = _sample(labels)
    sample, own = points[rows] - mean, labels[rows]
    for shrinking in _SHRINKINGS:
        directions = _parting_axes(_shrunk(sample, own, shrinking), own)
        places = _shrunk(_projected(points, mean, directions), labels, shrinking)
        if _share_parted(places, labels) >= _WELL_PARTED:
            break
    note = f"a view of {columns}, chosen to part the clusters"
    if shrinking < 1:
        note += f"\neach is drawn at {shrinking:.0%} of its size, so gaps may not be real"
    return Plane(places, ["one mix of the columns", "another mix of the columns"], note)


def _shrunk(points: Floats, labels: Ints, share: float) -> Floats:
    means = _means(points, labels)[labels]
    return means + share * (points - means)


def _parting_axes(points: Floats, labels: Ints) -> Floats:
    """(d, 2), such that rows lie nearest to their own cluster's mean.

    That is nearest class mean metric learning (Mensink and others, 2013), by Adam's steps.
    """
    means = _means(points, labels)
    basis = np.linalg.svd(means, full_matrices=False).Vh.T  # no other direction parts the means
    basis = basis / (np.sqrt(np.mean(np.square((points - means[labels]) @ basis))) or 1)
    points, means, own = points @ basis, means @ basis, np.eye(len(means))[labels]
    axes, momentum, squares = 0.3 * np.eye(basis.shape[1], 2), 0.0, 0.0
    for step in range(1, _STEPS + 1):
        places, centers = points @ axes, means @ axes
        closeness = 2 * places @ centers.T - np.square(centers).sum(axis=1)
        chances = np.exp(closeness - closeness.max(axis=1, keepdims=True))
        errors = chances / chances.sum(axis=1, keepdims=True) - own
        pulls = errors.T @ places - errors.sum(axis=0)[:, None] * centers
        slope = points.T @ (errors @ centers) + means.T @ pulls
        momentum, squares = 0.9 * momentum + 0.1 * slope, 0.99 * squares + 0.01 * slope**2
        axes = axes - 0.03 * momentum / (np.sqrt(squares / (1 - 0.99**step)) + 1e-12)
    return np.asarray(basis @ axes)


def _share_parted(places: Floats, labels: Ints) -> float:
    rows = _sample(labels)
    nearest = np.square(places[rows, None] - _means(places, labels)).sum(axis=2).argmin(axis=1)
    return float(np.mean(nearest == labels[rows]))


def _sample(labels: Ints) -> Ints:
    """With a row of every cluster."""
    some = np.random.default_rng(0).permutation(len(labels))[:_SAMPLE]
    return np.union1d(some, np.unique(labels, return_index=True)[1])


def _means(points: Floats, labels: Ints) -> Floats:
    sums = np.column_stack([np.bincount(labels, column) for column in points.T])
    return np.asarray(sums / np.bincount(labels)[:, None])


def _projected(points: Points, mean: Floats, directions: Floats) -> Floats:
    return np.vstack([(block - mean) @ directions for block in row_blocks(points)])


def _principal_axes(points: Points, mean: Floats) -> Floats:
    """(d, 2). With many columns they come from a sample of rows, in time linear in the columns."""
    if points.shape[1] <= _MOST_FOR_A_COVARIANCE:
        scatter = sum((block - mean).T @ (block - mean) for block in row_blocks(points))
        return np.linalg.eigh(scatter)[1][:, :-3:-1]
    count = min(len(points), _MOST_FOR_A_COVARIANCE)
    sample = points[np.sort(np.random.default_rng(0).choice(len(points), count, False))] - mean
    mixes = np.linalg.eigh(sample @ sample.T)[1][:, ::-1]
    return np.linalg.qr(sample.T @ np.pad(mixes, ((0, 0), (0, 1)))[:, :2])[0]


def _main_terms(direction: Floats, names: list[str]) -> str:
    """Such as `0.86 petal − 0.36 sepal …`."""
    main = [c for c in np.argsort(-np.abs(direction))[:2] if abs(direction[c]) >= 0.05]
    terms = (
        f"{'−' if direction[c] < 0 else '+'} {abs(direction[c]):.2f} × "
        + (f"column {names[c]}" if names[c].isdecimal() else _shortened(names[c]))
        for c in main
    )
    return " ".join(terms).removeprefix("+ ") + " …"


def _shortened(name: str) -> str:
    """Its end is kept too, as names often differ only there."""
    return name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 7]}…{name[-6:]}"
