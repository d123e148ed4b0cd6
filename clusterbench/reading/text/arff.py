"""Weka's ARFF, dense or sparse, as a `Sheet`."""

import re
from collections.abc import Iterator

from clusterbench.common.errors import InputError
from clusterbench.common.text import free_name
from clusterbench.reading.sizes import check_filled_in
from clusterbench.reading.text.sheet import Row, Sheet

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_QUOTED_OR_COMMENT = re.compile(rf"(?<![^\s,{{])(?:{_QUOTED})|(%)")
_WEIGHTED = re.compile(r"(.*[^,\s])[,\s]+\{\s*([^{}\s,]+)\s*\}")
_BETWEEN_COMMAS = re.compile(rf"(?:^|,)\s*({_QUOTED}|[^,]*)")
_BETWEEN_BLANKS = re.compile(rf"{_QUOTED}|[^\s,]+")


def arff_sheet(name: str, lines: list[str], encoding: str) -> Sheet:
    header: list[str] = []
    omitted: list[str] = []  # what a sparse row means by leaving an attribute out
    text_columns = set()
    rows: list[tuple[int, list[str] | dict[int, str], str]] = []  # a line, its values, its weight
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
            weighted = _WEIGHTED.fullmatch(text) if text[-1] == "}" else None
            values, weight = weighted.groups() if weighted else (text, "")
            cells = _sparse_row(place, values, len(header)) if text[0] == "{" else _values(values)
            if text != whole:
                once_misread = "a comment after a row"
                _check_is_whole(place, cells, header)
            rows.append((line, cells, weight))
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
    check_filled_in(name, sum(isinstance(cells, dict) for _, cells, _ in rows), len(header))
    has_weights = any(weight for _, _, weight in rows)

    def dense_rows() -> Iterator[Row]:
        for line, given, weight in rows:
            cells = omitted.copy() if isinstance(given, dict) else given
            for index, value in given.items() if isinstance(given, dict) else ():
                cells[index] = value
            padding = [""] * (len(header) - len(cells))
            yield line, [*cells, *padding, weight or "1"] if has_weights else cells

    return Sheet(
        name,
        dense_rows,
        [*header, free_name("weight", header)] if has_weights else header,
        frozenset(text_columns),
        encoding=encoding,
        once_misread=once_misread,
        has_weights=has_weights,
    )


def _uncommented(text: str) -> str:
    marks = _QUOTED_OR_COMMENT.finditer(text) if "%" in text else ()
    return text[: next((each.start() for each in marks if each[1]), None)].rstrip()


def _check_is_whole(place: str, cells: list[str] | dict[int, str], header: list[str]) -> None:
    if isinstance(cells, list) and len(cells) < len(header):
        raise InputError(
            f"{place}: % starts a comment, which leaves {len(cells)} of {len(header)} values. "
            "Put a value that has a % in quotes."
        )


def _values(text: str) -> list[str]:
    has_commas = "," in re.sub(_QUOTED, "", text)
    return list(map(_unquoted, (_BETWEEN_COMMAS if has_commas else _BETWEEN_BLANKS).findall(text)))


def _sparse_row(place: str, text: str, width: int) -> dict[int, str]:
    words = _BETWEEN_BLANKS.findall(text[1:].removesuffix("}"))
    indices, values = words[::2], words[1::2]
    if len(words) % 2 or not all(i.isdecimal() and int(i) < width for i in indices):
        raise InputError(
            f"{place}: a sparse row is {{index value, ...}}, with indices from 0 to "
            f"{width - 1}. Correct this one."
        )
    return {int(index): _unquoted(value) for index, value in zip(indices, values, strict=True)}


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if re.fullmatch(_QUOTED, word) else word
