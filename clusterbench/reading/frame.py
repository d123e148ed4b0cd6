"""A pandas DataFrame as points, with the help that a file gets."""

from typing import Any, NamedTuple

import numpy as np

from clusterbench.arrays import Floats
from clusterbench.errors import InputError
from clusterbench.frames import as_numbers, names_of, points_in
from clusterbench.reading import advice
from clusterbench.reading.columns import NUMERIC_SHARE, find_columns

_SOURCE = "the DataFrame"


class Selection(NamedTuple):
    points: Floats
    names: list[str]
    notes: list[str]


def read_frame(frame: Any, wanted: Any, exclude: Any, is_scaled: bool) -> Selection:
    """`wanted` and `exclude` are None, a name, or several."""
    names, notes = names_of(frame), list[str]()
    excluded = find_columns(_SOURCE, names, _texts(exclude))
    chosen = range(len(names)) if wanted is None else find_columns(_SOURCE, names, _texts(wanted))
    columns = [column for column in chosen if column not in excluded]
    if wanted is None:
        columns = _numeric_columns(frame, columns, notes)
    if not columns:
        raise InputError(f"{_SOURCE} has no column of numbers left among {', '.join(names)}.")
    points, names = points_in(frame, columns), [names[column] for column in columns]
    if wanted is None:
        notes += advice.doubts(points, names, advice.ARGUMENTS)
    if not is_scaled:
        notes += advice.lopsidedness(points, names, advice.ARGUMENTS)
    return Selection(points, names, notes)


def _texts(names: Any) -> list[str]:
    return [] if names is None else list(map(str, names if np.ndim(names) else [names]))


def _numeric_columns(frame: Any, columns: list[int], notes: list[str]) -> list[int]:
    """Times count as numbers only where there is nothing else."""
    names, kinds = names_of(frame), [dtype.kind for dtype in frame.dtypes]
    spaced = frame.iloc[:: 1 + len(frame) // 1000]
    numeric = [
        column
        for column in columns
        if (kinds[column] not in "Mm" or set(kinds) <= set("Mm"))
        and _is_numeric(spaced.iloc[:, column], frame.iloc[:, column])
    ]
    if others := [repr(names[column]) for column in columns if column not in numeric]:
        notes.append(f"left out the column(s) without numbers: {', '.join(others)}.")
    first_rows = frame.iloc[: advice.ROWS]
    values = np.zeros(first_rows.shape)
    for column in numeric:
        values[:, column] = as_numbers(first_rows.iloc[:, column])
    if ids := advice.plain_ids(values, numeric, list(names)):
        notes.append(advice.id_notice([names[column] for column in ids], advice.ARGUMENTS))
    return [column for column in numeric if column not in ids]


def _is_numeric(sample: Any, whole: Any) -> bool:
    filled = sample.dropna() if sample.notna().any() else whole.dropna()
    return len(filled) > 0 and float(np.mean(~np.isnan(as_numbers(filled)))) >= NUMERIC_SHARE
