"""A worksheet's formulas and what is hidden in it, which openpyxl's streaming reader leaves out."""

import io
import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

_OF_INTEREST = re.compile(rb"""[<:]f[ >/]|hidden=["'](1|true)""")


@dataclass
class Markup:
    """Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    unworked_formula: tuple[int, int] | None = None  # the first that has no stored value
    formula_values: set[str] = field(default_factory=set)  # up to two of the different ones


def markup_of(xml: bytes) -> Markup:
    markup, line = Markup(), 0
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
