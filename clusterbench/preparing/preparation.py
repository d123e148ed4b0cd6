"""What `--prepare` does to a table, and will do to new rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from clusterbench.common.arrays import Floats, Points
from clusterbench.common.limits import limits
from clusterbench.common.text import first_few
from clusterbench.preparing.levels import MOST_LEVELS
from clusterbench.preparing.mixed_columns import Levels
from clusterbench.preparing.steps import LIMIT, Categories, Numbers, is_flag
from clusterbench.preparing.table import Table

# Past `prepared_values`, levels may widen a table to so many times its own columns.
_MOST_WIDENING, _FEWEST_AXES = 2, 16
_MOST_FLAG_VALUES, _SAMPLED_ROWS = 3, 20_000
_NAMED = 6


@dataclass(frozen=True, eq=False)
class Preparation:
    steps: list[Numbers | Categories]  # one for each of the table's dimensions
    axes: Floats | None = None  # (encoded columns, fewer), where those would be too many

    @classmethod
    def of(cls, points: Points, levels: Levels, weights: Floats | None = None) -> Self:
        """Weights count as repeated rows."""
        whole = cls(
            [
                Categories.of(values, weights, len(levels[dimension]))
                if dimension in levels
                else Numbers.of(values, weights)
                for dimension, values in enumerate(points.T)
            ]
        )
        allowed = max(_MOST_WIDENING * points.shape[1], _FEWEST_AXES)
        n_values, most = whole.width * len(points), limits().prepared_values
        if whole.width <= allowed or n_values <= most:
            return whole
        sample = whole.apply(points[:: 1 + n_values // (most // 4)])
        axes = np.linalg.svd(sample - sample.mean(axis=0), full_matrices=False).Vh[:allowed]
        return replace(whole, axes=np.ascontiguousarray(axes.T))

    @property
    def encoded_width(self) -> int:
        return sum(step.width for step in self.steps)

    @property
    def width(self) -> int:
        return self.encoded_width if self.axes is None else self.axes.shape[1]

    def apply(self, points: Points) -> Floats:
        prepared = np.empty((len(points), self.width))
        count = 1 + limits().prepared_values // 8 // self.encoded_width
        for start in range(0, len(points), count):
            columns = zip(self.steps, points[start : start + count].T, strict=True)
            encoded = np.hstack([step.apply(values) for step, values in columns])
            prepared[start : start + count] = encoded if self.axes is None else encoded @ self.axes
        return prepared

    def measurements(self, points: Points) -> Points:
        """The columns in which a dip in density would mean something, with their NaNs.

        Limits, filled values, categories and rounding all make dips of their own. So the first two
        are not applied, categories are left out, and rounded values are spread over their step.
        """
        rng, columns = np.random.default_rng(0), []
        for step, values in zip(self.steps, points.T, strict=True):
            sample = values[:: 1 + len(values) // _SAMPLED_ROWS]
            sample = sample[~np.isnan(sample)]
            gaps = np.diff(np.unique(sample))
            if isinstance(step, Numbers) and step.spread and len(gaps) >= _MOST_FLAG_VALUES:
                if len(gaps) < len(sample) / 2:
                    rounding = np.quantile(gaps, 0.25, method="lower")
                    values = values + rounding * rng.uniform(-0.5, 0.5, len(values))
                columns.append(step.standardised(values).clip(-1e6, 1e6).astype(np.float32))
        return np.array(columns, np.float32).reshape(len(columns), len(points)).T

    def names(self, table: Table) -> list[str]:
        """Of the prepared columns."""
        if self.axes is not None:
            return [f"axis {number + 1}" for number in range(self.width)]
        names, levels = [], table.levels or {}
        for dimension, (name, step) in enumerate(zip(table.names, self.steps, strict=True)):
            own = levels.get(dimension, [])[: step.width]
            names += [f"{name}={level}" for level in own] or [name]
        return names

    def account(self, table: Table) -> Iterator[str]:
        """What it did to the table that it was made for, in a few lines."""
        unskewed, encoded, limited, filled = [], [], {}, {}
        scaled, flags, constant = list[str](), list[str](), list[str]()
        rare = {name: each.n_rare for name, each in table.notes.items() if not table.n_dropped}
        for name, step, values in zip(table.names, self.steps, table.points.T, strict=True):
            filled[name] = int(np.isnan(values).sum()) - rare.get(name, 0)
            if isinstance(step, Categories):
                encoded.append(f"{name} ({len(step.shares)})")
                continue
            (
                constant
                if not step.spread
                else flags
                if is_flag(values[~np.isnan(values)])
                else scaled
            ).append(name)
            if step.side:
                unskewed.append(name)
            limited[name] = int((np.abs(step.standardised(values)) > LIMIT).sum())
        if scaled:
            yield f"scaled {len(scaled)} column(s) of numbers to the same spread"
        if unskewed:
            yield f"unskewed by a logarithm: {first_few(unskewed, _NAMED)}"
        if count := sum(limited.values()):
            yield f"limited {count:,} outlying value(s) in {_most_of(limited)}"
        if encoded:
            yield f"encoded the categories of {first_few(encoded, _NAMED)}"
        if flags:
            yield f"took two values as two categories in {first_few(flags, _NAMED)}"
        if constant:
            yield f"found no two different values in {first_few(constant, _NAMED)}"
        if count := sum(rare.values()):
            yield (
                f"gave the average to {count:,} value(s) that are not among the {MOST_LEVELS} "
                f"commonest levels, in {_most_of(rare)}"
            )
        if count := sum(filled.values()):
            yield f"filled {count:,} missing value(s) with the average, in {_most_of(filled)}"
        if count := int(np.isnan(table.points).all(axis=1).sum()):
            yield f"put {count:,} row(s) with no value at all in the cluster nearest the average"
        if self.axes is not None:
            yield f"kept the {self.width} main axes of {self.encoded_width} columns, to save memory"
        if table.source.extent.is_excerpt and any(
            [*limited.values(), *rare.values(), *filled.values()]
        ):
            yield f"those counts are of a sample of {len(table.points):,} rows"
        for reason in dict.fromkeys(table.left_out.values()):
            names = [name for name, why in table.left_out.items() if why == reason]
            yield f"left out {first_few(names, _NAMED)} ({reason})"


def _most_of(counts: dict[str, int]) -> str:
    return first_few(sorted(filter(counts.get, counts), key=lambda name: -counts[name]), _NAMED)
