"""Arrow's columns as lines of CSV, without a loop in Python."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from clusterbench.common.arrays import Ints
from clusterbench.reading.numerals import text_of
from clusterbench.reading.text.arrow_text import Column, bytes_of, strings, wrapped
from clusterbench.writing.plain_csv import as_csv

_MAY_BE_FORMULA = r"^[^!-~]*[-+=@]"


def escaped(cells: Column, delimiter: str) -> Column:
    needs_care = pc.match_substring_regex(cells, f'{_MAY_BE_FORMULA}|["\r\n{delimiter}]')
    texts = [as_csv([[cell]], delimiter)[:-1] for cell in cells.filter(needs_care).to_pylist()]
    return pc.replace_with_mask(cells, needs_care, strings(texts)) if texts else cells


def csv_cells(column: Any, delimiter: str) -> Column:
    """Of a column of any type."""
    try:
        cells = column.cast(pa.string()).fill_null("").combine_chunks()
    except pa.ArrowException:  # lists, structures, and bytes that are no text
        cells = strings(list(map(text_of, column.to_pylist())))
    is_plain = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    return cells if is_plain else escaped(cells, delimiter)


def joined(columns: list[Column], labels: Ints, delimiter: str) -> bytes:
    """Escaped columns as lines, each with its label, or an empty cell for -1."""
    endings = strings([*(f"{label}\n" for label in range(labels.max() + 1)), "\n"])
    last = endings.take(wrapped(labels % len(endings)))
    return bytes_of(pc.binary_join_element_wise(*columns, last, strings([delimiter])[0]))
