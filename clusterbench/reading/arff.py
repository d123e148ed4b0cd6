"""Weka's ARFF, dense or sparse, as a `Sheet`."""

import re

from clusterbench.errors import InputError
from clusterbench.reading.sheet import Row, Sheet

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_BETWEEN_COMMAS = re.compile(rf"(?:^|,)\s*({_QUOTED}|[^,]*)")
_BETWEEN_BLANKS = re.compile(rf"{_QUOTED}|[^\s,]+")


def arff_sheet(name: str, lines: list[str], encoding: str) -> Sheet:
    header: list[str] = []
    omitted: list[str] = []  # what a sparse row means by leaving an attribute out
    text_columns = set()
    rows: list[Row] = []
    for line, text in enumerate(map(str.strip, lines), start=1):
        if attribute := _ATTRIBUTE.fullmatch(text):
            kind = attribute[2]
            is_numeric = kind.split()[0].lower() in ("numeric", "real", "integer")
            if not is_numeric:
                text_columns.add(len(header))
            header.append(_unquoted(attribute[1]))
            first_value = _values(kind.strip("{}"))[:1] if kind[0] == "{" else []
            omitted.append("0" if is_numeric else "".join(first_value))
        elif text.startswith("{"):
            rows.append((line, _sparse_row(f"{name}, line {line}", text, omitted)))
        elif text and text[0] not in "%@":
            rows.append((line, _values(text)))
    return Sheet(name, lambda: iter(rows), header, frozenset(text_columns), encoding=encoding)


def _values(text: str) -> list[str]:
    has_commas = "," in re.sub(_QUOTED, "", text)
    return list(map(_unquoted, (_BETWEEN_COMMAS if has_commas else _BETWEEN_BLANKS).findall(text)))


def _sparse_row(place: str, text: str, omitted: list[str]) -> list[str]:
    words, cells = _BETWEEN_BLANKS.findall(text[1:].removesuffix("}")), omitted.copy()
    indices, values = words[::2], words[1::2]
    if len(words) % 2 or not all(i.isdecimal() and int(i) < len(cells) for i in indices):
        raise InputError(
            f"{place}: a sparse row is {{index value, ...}}, with indices from 0 to "
            f"{len(cells) - 1}. Correct this one."
        )
    for index, value in zip(indices, values, strict=True):
        cells[int(index)] = _unquoted(value)
    return cells


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if re.fullmatch(_QUOTED, word) else word
