"""The numbers in a pandas DataFrame. pandas is not imported unless the caller has done so."""

import sys
from typing import Any

import numpy as np

from clusterbench.arrays import Floats
from clusterbench.errors import InputError


def is_frame(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def names_of(frame: Any) -> list[str]:
    return list(map(str, frame.columns))


def as_numbers(column: Any) -> Floats:
    """With NaN for a cell that is none."""
    if column.dtype.kind == "c":
        raise InputError(f"column {column.name!r} is complex. Cluster its parts, or leave it out.")
    if column.dtype.kind in "Mm":
        return np.where(column.isna(), np.nan, column.values.astype(np.float64))
    try:
        return column.to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        numbers = sys.modules["pandas"].to_numeric(column.astype(object), errors="coerce")
        return numbers.to_numpy(np.float64, na_value=np.nan)


def points_in(frame: Any, columns: list[int]) -> Floats:
    """Those columns, by their places. Float32 stays so."""
    part = frame.iloc[:, columns]
    is_single = all(np.can_cast(t, np.float32) for t in part.dtypes if isinstance(t, np.dtype))
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in part.dtypes):
        points = part.to_numpy(np.float32 if is_single else np.float64)
    else:
        points = np.column_stack([as_numbers(column) for _, column in part.items()])
    if not (is_sound := np.isfinite(points)).all():
        row, column = np.argwhere(~is_sound)[0]
        cell = part.iloc[:, column]
        fault = (
            "the number is missing"
            if cell.isna().iloc[row]
            else f"{cell.iloc[row]} is no finite number"
        )
        raise InputError(
            f"the DataFrame, row {part.index[row]}, column {names_of(part)[column]!r}: {fault}. "
            f"Correct it, leave the column out, or drop each such row, which would cost "
            f"{np.count_nonzero(~is_sound.all(axis=1))} of {len(part)} rows."
        )
    return points
