"""Weka's ARFF, dense or sparse, as a `Sheet`."""

import re

from clusterbench.common.errors import InputError
from clusterbench.reading.text.sheet import Row, Sheet

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_QUOTED_OR_COMMENT = re.compile(rf"(?<![^\s,{{])(?:{_QUOTED})|(%)")
_BETWEEN_COMMAS = re.compile(rf"(?:^|,)\s*({_QUOTED}|[^,]*)")
_BETWEEN_BLANKS = re.compile(rf"{_QUOTED}|[^\s,]+")


def arff_sheet(name: str, lines: list[str], encoding: str) -> Sheet:
    header: list[str] = []
    omitted: list[str] = []  # what a sparse row means by leaving an attribute out
    text_columns = set()
    rows: list[Row] = []
    relations: list[int] = []  # the lines of those whose `@end` is still to come
    once_misread = ""
    for line, whole in enumerate(map(str.strip, lines), start=1):
        text, place = _uncommented(whole), f"{name}, line {line}"
        if not text:
            continue
        if text[0] != "@":
            if relations:
                raise InputError(
                    f"{name}, line {relations[-1]}: this relational attribute has no @end. Add it."
                )
            cells = _sparse_row(place, text, omitted) if text[0] == "{" else _values(text)
            if text != whole:
                once_misread = "a comment after a row"
                _check_is_whole(place, cells, header)
            rows.append((line, cells))
        elif text.lower().startswith("@end"):
            del relations[-1:]
        elif text.lower().startswith("@attribute"):
            # Weka would refuse a name such as `fat%`, but its meaning is plain.
            if not (attribute := _ATTRIBUTE.fullmatch(text) or _ATTRIBUTE.fullmatch(whole)):
                raise InputError(f"{place}: write this as @attribute NAME TYPE.")
            kind = attribute[2]
            if not relations:
                is_numeric = kind.split()[0].lower() in ("numeric", "real", "integer")
                if not is_numeric:
                    text_columns.add(len(header))
                header.append(_unquoted(attribute[1]))
                first_value = _values(kind.strip("{}"))[:1] if kind[0] == "{" else []
                omitted.append("0" if is_numeric else "".join(first_value))
            if kind.lower() == "relational":
                relations.append(line)
                once_misread = "a relational attribute"
    declared = header, frozenset(text_columns)
    return Sheet(name, lambda: iter(rows), *declared, encoding=encoding, once_misread=once_misread)


def _uncommented(text: str) -> str:
    marks = _QUOTED_OR_COMMENT.finditer(text) if "%" in text else ()
    return text[: next((each.start() for each in marks if each[1]), None)].rstrip()


def _check_is_whole(place: str, cells: list[str], header: list[str]) -> None:
    if len(cells) < len(header):
        raise InputError(
            f"{place}: % starts a comment, which leaves {len(cells)} of {len(header)} values. "
            "Put a value that has a % in quotes."
        )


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
