"""The classes of one column: where each begins and ends, and how much they explain."""

from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.preparing.averages import means_of
from clusterbench.preparing.table import Table
from clusterbench.reading.source import Kind


def breaks_of(table: Table, labels: Ints, weights: Floats) -> dict[str, Any]:
    """As keys of the summary, which are None unless the table is one column of numbers."""
    is_one = table.points.shape[1] == 1 and not table.levels
    if not is_one or table.source.kinds[table.columns[0]] is Kind.TIME:
        return {"ranges": None, "variance_explained": None}
    values = table.points[:, 0]
    ends = np.full((2, labels.max() + 1), np.nan, values.dtype)
    np.fmin.at(ends[0], labels, values)
    np.fmax.at(ends[1], labels, values)
    # By way of text, or single precision would show as 0.10000000149.
    ranges = [[None if np.isnan(end) else float(str(end)) for end in pair] for pair in ends.T]
    return {"ranges": ranges, "variance_explained": _explained(values, labels, weights)}


def _explained(values: Floats, labels: Ints, weights: Floats) -> float | None:
    """One less the sum of squares about the classes' means over that about the mean of all."""
    counts = ~np.isnan(values) & (weights > 0)
    values, labels, weights = values[counts].astype(np.float64), labels[counts], weights[counts]
    if not len(values) or not (span := np.ptp(values)):
        return None
    values = (values - values.min()) / span
    means, overall = means_of(values, labels, weights)
    within, total = (weights @ np.square(values - each) for each in (means[labels], overall))
    return max(float(1 - within / total), 0.0)
