"""Whether a Dask collection gives its rows in the same order each time that it is computed."""

import re
from typing import Any

# The tasks of the shuffles, on disk and between workers, that keep rows in the order of arrival.
_SHUFFLE = re.compile("zpartd-|shuffle-transfer-|hash-join-transfer-")

Order = tuple[int, bool]  # a column's place, or -1 for the index; and whether it rises


def has_settled_order(chunks: list[Any]) -> bool:
    """A shuffle unsettles it, unless the rows are then sorted by something that has no ties."""
    names = {str(key[0] if isinstance(key, tuple) else key) for key in chunks[0].dask}
    if not any(map(_SHUFFLE.search, names)):
        return True
    import dask
    import pandas as pd

    surveys = list(filter(None, dask.compute(*map(dask.delayed(_survey), chunks))))
    if not surveys:
        return True
    ends = pd.concat([rows for _, rows in surveys])
    return bool(_strict_orders(ends).intersection(*(orders for orders, _ in surveys)))


def _survey(chunk: Any) -> tuple[set[Order], Any] | None:
    """How it is sorted, and its first and last rows."""
    import pandas as pd

    rows = pd.DataFrame(chunk)
    if not len(rows):
        return None
    orders = _strict_orders(rows)
    if isinstance(rows.index, pd.RangeIndex) and rows.index.name is None:  # it follows any order
        orders = {order for order in orders if order[0] >= 0}
    return orders, rows.iloc[sorted({0, len(rows) - 1})]


def _strict_orders(rows: Any) -> set[Order]:
    columns = [rows.index, *(column for _, column in rows.items())]
    return {
        (place, rises)
        for place, column in enumerate(columns, start=-1)
        for rises in (True, False)
        if (column.is_monotonic_increasing if rises else column.is_monotonic_decreasing)
        and column.is_unique
    }
