"""A column of categories: its levels, and which of them each cell is."""

import re
import unicodedata

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.preparing.cell_values import TRUTHS
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.numerals import is_missing, is_na_a_code
from clusterbench.reading.source import Distinct

MOST_LEVELS = 30

_WHOLE = re.compile(r"(-?)0*(\d+)(?:[.,](?!000$)0+)?")  # but 1,000 may be a thousand
_NAMIBIA = "NA"


def key_of(cell: str) -> str:
    """The same for `Yes` and ` yes`, and for `1`, `1.0` and `True`. Empty if missing."""
    text = unicodedata.normalize("NFKC", cell).strip().casefold()
    if text != "none" and (is_missing(text) or text in ("<na>", "nat")):  # "None" is often a level
        return ""
    whole = _WHOLE.fullmatch(text)
    return whole[1] + whole[2] if whole else TRUTHS.get(text, text)


def commonest(cells: Distinct, missing: DeclaredMissing) -> tuple[list[str], float]:
    """The levels, and the share of the filled cells that they cover."""
    texts, places = cells
    filled = [text.strip() for text in texts if key_of(text) and text not in missing]
    own_keys = _keys(texts, missing, has_namibia=is_na_a_code(filled))
    counts: dict[str, int] = {}
    spellings: dict[str, str] = {}
    fewer = (-np.bincount(places, minlength=len(texts))).tolist()
    for count, text, key in sorted(zip(fewer, texts, own_keys, strict=True)):
        if key:
            counts[key] = counts.get(key, 0) - count
            spellings.setdefault(key, text.strip())
    keys = sorted(counts, key=lambda key: (-counts[key], key))[:MOST_LEVELS]
    covered = sum(counts[key] for key in keys) / sum(counts.values()) if keys else 1.0
    return [spellings[key] for key in keys], covered


def coded(cells: Distinct, names: list[str], missing: DeclaredMissing) -> tuple[Floats, list[int]]:
    """Each row's place among the levels, or NaN; and the filled ones of `cells` that have none."""
    places = {key: place for place, key in enumerate(_keys(names, DeclaredMissing(), True))}
    keys = _keys(cells[0], missing, has_namibia=_NAMIBIA in places)
    codes = np.array([places.get(key, np.nan) if key else np.nan for key in keys], np.float64)
    return codes[cells[1]], [place for place, key in enumerate(keys) if key and key not in places]


def _keys(texts: list[str], missing: DeclaredMissing, has_namibia: bool) -> list[str]:
    def key(text: str) -> str:
        if text in missing:
            return ""
        return _NAMIBIA if has_namibia and text.strip() == _NAMIBIA else key_of(text)

    return list(map(key, texts))
