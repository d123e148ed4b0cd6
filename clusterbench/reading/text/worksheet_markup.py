"""What openpyxl's streaming reader leaves out: formulas, and hidden and merged cells."""

import io
import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

_OF_INTEREST = re.compile(rb"""[<:]f[ >/]|hidden=["'](1|true)""")
_MERGED = re.compile(rb"""[<:]mergeCell ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)""")


@dataclass
class Markup:
    """Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    unworked_formula: tuple[int, int] | None = None  # the first that has no stored value
    formula_values: set[str] = field(default_factory=set)  # up to two of the different ones
    merged: list[str] = field(default_factory=list)  # ranges such as `A2:A5`


def markup_of(xml: bytes) -> Markup:
    markup, line = Markup(merged=[each.decode() for each in _MERGED.findall(xml)]), 0
    for _, element in iterparse(io.BytesIO(xml)) if _OF_INTEREST.search(xml) else ():
        is_hidden = element.get("hidden") in ("1", "true")
        if element.tag.endswith("}col") and is_hidden:
            first, last = (min(int(element.get(end, 0)), 2**14) for end in ("min", "max"))
            markup.hidden_columns.update(range(first, last + 1))
        elif element.tag.endswith("}row"):
            line = int(float(element.get("r", line + 1)))
            if is_hidden:
                markup.hidden_rows.add(line)
            _note_formulas(markup, element, line)
            element.clear()
    return markup


def _note_formulas(markup: Markup, row: Element, line: int) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    column = 0
    for cell in row:
        column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
        if cell.find("{*}f") is None:
            continue
        value = cell.findtext("{*}v", cell.findtext("{*}is"))
        # A formula may also give empty text.
        if value is None or (not value and cell.get("t") not in ("str", "inlineStr")):
            markup.unworked_formula = markup.unworked_formula or (line, column)
        elif len(markup.formula_values) < 2:
            markup.formula_values.add(value)
