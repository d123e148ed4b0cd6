"""Small seeded sets, each hard in another way, so that methods can be compared with no download.

Their values are rounded, so that every processor gives the same checksum.
"""

import numpy as np

from clusterbench.data.catalog_formats import Labelled
from clusterbench.data.generators import gaussian_clusters

_SIZE, _WIDE_SIZE, _DECIMALS = 2000, 1500, 3


def separated() -> Labelled:
    return gaussian_clusters((_SIZE, 2), 25, separation=7)


def overlapping() -> Labelled:
    return gaussian_clusters((_SIZE, 8), 20, separation=3)


def unequal() -> Labelled:
    """Three large clusters, and nine that are small and tight."""
    rng, classes = np.random.default_rng(1), np.repeat(np.arange(12), [580, 580, 570] + [30] * 9)
    spreads = np.where(classes < 3, 4.0, 1.0)[:, None]
    points = rng.uniform(0, 100, (12, 2))[classes] + spreads * rng.normal(size=(_SIZE, 2))
    return points.round(_DECIMALS), classes


def elongated() -> Labelled:
    """Each cluster is stretched along a direction of its own."""
    rng, classes = np.random.default_rng(2), np.arange(_SIZE) % 15
    along = 2 * rng.normal(size=(15, 4))[classes] * rng.normal(size=(_SIZE, 1))
    points = rng.normal(0, 6, (15, 4))[classes] + along + 0.5 * rng.normal(size=(_SIZE, 4))
    return points.round(_DECIMALS), classes


def heavy_tailed() -> Labelled:
    """Student's t with two degrees of freedom about each centre, so some points lie far out."""
    rng, classes = np.random.default_rng(3), np.arange(_SIZE) % 15
    points = rng.normal(0, 10, (15, 3))[classes] + rng.standard_t(2, (_SIZE, 3))
    return points.round(_DECIMALS), classes


def nested() -> Labelled:
    """Six groups far apart, of six clusters each."""
    rng, classes = np.random.default_rng(4), np.arange(_SIZE) % 36
    centers = np.repeat(rng.normal(0, 60, (6, 3)), 6, axis=0) + rng.normal(0, 6, (36, 3))
    return (centers[classes] + rng.normal(size=(_SIZE, 3))).round(_DECIMALS), classes


def spiral() -> Labelled:
    """Three turns of a curve, with no clusters."""
    rng = np.random.default_rng(5)
    angles = 6 * np.pi * np.sqrt(rng.random((_SIZE, 1)))
    points = angles * np.hstack([np.cos(angles), np.sin(angles)]) + rng.normal(0, 0.5, (_SIZE, 2))
    return points.round(_DECIMALS), None


def counts() -> Labelled:
    """Poisson counts, as of words or purchases; most are small."""
    rng, classes = np.random.default_rng(6), np.arange(_WIDE_SIZE) % 12
    return rng.poisson(rng.exponential(2, (12, 20))[classes]).astype(np.float64), classes


def ratings() -> Labelled:
    """Answers from 1 to 5, with many ties."""
    rng, classes = np.random.default_rng(7), np.arange(_WIDE_SIZE) % 10
    leanings = rng.uniform(1, 5, (10, 6))[classes] + rng.normal(0, 0.8, (_WIDE_SIZE, 6))
    return leanings.round().clip(1, 5), classes
