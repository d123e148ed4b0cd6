"""A data set, and the scaled or sampled views of it that a config can ask for."""

import functools
import hashlib
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, renumbered
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.mixed_columns import Levels


@dataclass(frozen=True, eq=False)
class Dataset:
    """A data set of the catalog, or of a config.

    Attributes:
        name: Its name in the catalog, or its file's.
        points: (n, d), or (n, n) dissimilarities.
        classes: (n,), each row's true class from 0, or -1 if it has none. None if no row has.
        true_k: The true number of clusters, if it is known.
        measurements: If a config prepared it, the columns by which k is chosen. Else None.
        origins: Likewise, the column of the file that each of its own comes from.
        true_centers: (k, d), if a config's `truth` gave them. Else they are the classes' means.
        has_derived_classes: Whether the classes were worked out from the points, as for the D sets.
    """

    name: str
    points: Floats
    classes: Ints | None = None
    true_k: int | None = None
    measurements: Points | None = None
    origins: Ints | None = None
    true_centers: Floats | None = None
    has_derived_classes: bool = False

    @functools.cached_property
    def checksum(self) -> str:
        """Of the values, so that saving the same data in another form changes nothing."""
        digest = hashlib.sha256(f"{self.points.shape} {self.true_k}".encode())
        digest.update(np.ascontiguousarray(self.points).data)
        if self.classes is not None and not self.has_derived_classes:
            digest.update(self.classes.tobytes())
        if self.true_centers is not None:
            digest.update(self.true_centers.tobytes())
        return digest.hexdigest()

    def scaled(self, scaling: str) -> Self:
        return self if scaling == "none" else self._encoded(scaling, None)

    def prepared(self, levels: Levels) -> Self:
        return self._encoded(None, levels)

    def _encoded(self, scale: str | None, levels: Levels | None) -> Self:
        encoder = Encoder(self.points.shape[1], levels=levels).fitted(self.points, scale)
        return replace(
            self,
            points=encoder.scaled(self.points),
            measurements=encoder.measurements(self.points),
            origins=encoder.origins,
            true_centers=None if self.true_centers is None else encoder.scaled(self.true_centers),
        )

    def sampled(self, size: int, seed: int, is_matrix: bool) -> Self:
        """A random subset, in the rows' own order."""
        rows = np.sort(np.random.default_rng(seed).choice(len(self.points), size, replace=False))
        return self._subset(rows, is_matrix)

    def without_isolated(self, count: int) -> Self:
        """Less the `count` rows that lie farthest from any other, by Euclidean distance."""
        if count == 0:
            return self
        from scipy.spatial import KDTree

        gaps = KDTree(self.points).query(self.points, k=2)[0][:, 1]
        return self._subset(np.sort(np.argsort(gaps, kind="stable")[:-count]), is_matrix=False)

    def _subset(self, rows: Ints, is_matrix: bool) -> Self:
        classes = None if self.classes is None else self.classes[rows]
        return replace(
            self,
            points=self.points[np.ix_(rows, rows)] if is_matrix else self.points[rows],
            classes=None
            if classes is None or classes.max() < 0
            else renumbered(classes, classes >= 0),
            measurements=None if self.measurements is None else self.measurements[rows],
        )
