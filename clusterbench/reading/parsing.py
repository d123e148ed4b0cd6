"""From a path to the value of every cell."""

import logging
import math
from dataclasses import dataclass
from pathlib import Path

from clusterbench.arrays import Floats
from clusterbench.errors import InputError
from clusterbench.files import LEGACY_ENCODINGS
from clusterbench.reading.body import BinaryBody, Body
from clusterbench.reading.formats import open_sheet
from clusterbench.reading.layout import Layout, find_layout
from clusterbench.reading.numerals import find_decimal_mark, parse_number
from clusterbench.reading.options import ReadOptions

log = logging.getLogger(__name__)

QUICK_FROM_BYTES = 2**20  # a smaller file is read sooner than Arrow is imported


@dataclass(frozen=True)
class Parsed:
    body: Body
    values: Floats  # (rows, columns), with NaN for a cell that is no number
    decimal: str

    @property
    def layout(self) -> Layout:
        return self.body.layout

    @property
    def name(self) -> str:
        return self.layout.sheet.name


def parse_file(path: Path, options: ReadOptions) -> Parsed:
    body = _open_body(path, options)
    decimal = options.decimal or _decimal_mark(body)
    _mention_thousands(body, decimal)
    return Parsed(body, body.numbers(decimal), decimal)


def _open_body(path: Path, options: ReadOptions) -> Body:
    sheet = open_sheet(path, options)
    if sheet.encoding in LEGACY_ENCODINGS and options.encoding is None:
        log.info("%s: not UTF-8, so read as %s; --encoding changes that.", path, sheet.encoding)
    layout = find_layout(sheet, options.header)
    if sheet.values is not None:
        return BinaryBody(layout, sheet.values)
    if (first := next(layout.rows(), None)) is None:
        raise InputError(f"{sheet.name}: there are no rows below the header.")
    if sheet.content is None or len(sheet.content) < QUICK_FROM_BYTES:
        return Body(layout)
    from clusterbench.reading.quick_body import quick_body

    return quick_body(layout, sheet.content, first[0]) or Body(layout)


def _decimal_mark(body: Body) -> str:
    sheet = body.layout.sheet
    if sheet.delimiter is None:
        return "."
    mark, doubtful = find_decimal_mark(body.cells_with(".,"))
    if mark is None and doubtful and ("," in doubtful[1] or sheet.delimiter == ";"):
        raise InputError(
            f"{sheet.name}, row {doubtful[0]}: in {doubtful[1]!r} the mark may set off decimals or "
            "thousands. Name the decimal mark: --decimal , or --decimal ."
        )
    return mark or "."


def _mention_thousands(body: Body, decimal: str) -> None:
    """Such a cell could also be a decimal with the wrong mark."""
    for line, cell in body.cells_with("," if decimal == "." else "."):
        if not math.isnan(value := parse_number(cell, decimal)):
            log.info("%s, row %d: read %r as %.12g.", body.layout.sheet.name, line, cell, value)
            return
