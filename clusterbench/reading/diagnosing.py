"""Why a cell or a source gives no numbers, and how to mend that."""

from typing import NamedTuple

import numpy as np

from clusterbench.common.wording import wording
from clusterbench.reading.amounts import is_limit, notation_of, parse_amount
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.numerals import (
    as_vector,
    is_infinite,
    is_missing,
    resembles_number,
    text_of,
)
from clusterbench.reading.source import Kind, Source
from clusterbench.reading.text.text_source import TextSource


class Fault(NamedTuple):
    text: str
    mend: str = ""  # empty for the usual one
    is_gap: bool = False  # the cell is empty, and so could be filled in


_GAP = Fault("the number is missing", is_gap=True)


def fault_at(
    source: Source, row: int, column: int, columns: list[int], missing: DeclaredMissing
) -> Fault:
    """Of a cell that gives no finite number. `columns` are all that are read."""
    cell = source.cell(row, column)
    text = text_of(cell)
    amount = parse_amount(text)
    if text in missing or (amount and amount.value(source.told_decimal or ".") in missing.numbers):
        return Fault(f"{text.strip()} means that the number is missing", is_gap=True)
    if amount and is_limit(text):
        limit = amount.value(source.told_decimal or ".")
        mend = f"{wording().prepare} counts it as {limit:.12g}; or correct it"
        return Fault(f"{text.strip()!r} is a limit, and not a number", mend)
    if (usual := source.vector_lengths.get(column)) and not is_missing(text):
        if (found := len(as_vector(cell))) in (0, usual):
            return Fault(f"this is not a list of {usual} finite numbers")
        return Fault(f"the list has {found} numbers, and the others have {usual}")
    if isinstance(source, TextSource):
        return _fault_in_text(source, row, column, columns)
    if is_missing(text):
        return _GAP
    return Fault(
        f"{text!r} is infinite" if is_infinite(text) else f"{text[:60]} is no finite number"
    )


def _fault_in_text(source: TextSource, row: int, column: int, columns: list[int]) -> Fault:
    [(_, cells)], values = source.rows_at([row]), source.numbers([column])
    cell, mend, is_whole = cells[column], "", not source.extent.is_excerpt
    if row == 0 and is_whole:
        filled = [cells[each] for each in columns if not is_missing(cells[each])]
        if not source.has_header:
            mend = "Correct it, or pass --header if this row names the columns"
        elif filled and not any(map(resembles_number, filled)):
            return Fault(f"{filled[0][:60]!r} is not a number, so this may be a second header row")
    if is_missing(cell):
        if is_whole and source.kinds[column] is Kind.EMPTY:
            return Fault("this column has no values", "Leave it out")
        return _GAP._replace(mend=mend)
    if is_infinite(cell) or np.isinf(values[row]).any():
        return Fault(f"{cell!r} is infinite", mend)
    if notation_of(cell):
        mend = f"Pass --decimal {'.' if source.decimal == ',' else ','} or correct it"
    return Fault(
        f"{cell[:60]!r} is not a number (the decimal mark here is {source.decimal!r})", mend
    )


def numbers_in_text(source: Source, column: int) -> int:
    """How many a column has that was judged to be text, and is not declared so."""
    if not isinstance(source, TextSource) or column in source.sheet.text_columns:
        return 0
    is_text = source.kinds[column] is Kind.TEXT
    return int(np.count_nonzero(~np.isnan(source.numbers([column])))) if is_text else 0


def why_no_numbers(source: Source) -> str:
    if not isinstance(source, TextSource):
        return f"no column holds numbers. To cluster another kind, use {wording().columns}."
    sheet, sample = source.sheet, source.body.sample
    if len(sheet.text_columns) == source.width:
        return (
            "its attributes are all nominal or text, and only numeric ones are clustered. If "
            "their values are numbers, name them with --columns."
        )
    if all(is_missing(cell) for _, cells in sample for cell in cells):
        return "its columns have no values. Check that it is the right file."
    mend = "if that is split wrongly, pass --delimiter"
    return (
        f"no column holds numbers in its {source.n_rows} row(s). The first is "
        f"{str(sample[0][1])[:200]}; {mend if sheet.delimiter else 'check the file and sheet'}."
    )
