"""The terms of a text in any language: its words, or where a script has no blanks, short runs."""

import re
import unicodedata
from collections.abc import Iterable

_IDEOGRAPHS = "\u3005\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_HIRAGANA, _KATAKANA = "\u3041-\u3096", "\u30a1-\u30fa\u30fc"
_ALPHABETS = (
    "\u0e00-\u0eff\u0f40-\u0fbc\u1000-\u109f\u1780-\u17d3"  # Thai, Lao, Tibetan, Burmese, Khmer
)
_WITHOUT_BLANKS = re.compile(f"[{_IDEOGRAPHS}{_HIRAGANA}{_ALPHABETS}]")
_LINK = r"https?://\S+"
_LENGTHS_IN_IDEOGRAPHS, _LENGTHS_IN_LETTERS = range(2, 5), range(2, 8)


class Splitter:
    """It is made for some texts, as Python's patterns know no class for the marks on letters."""

    def __init__(self, texts: Iterable[str]) -> None:
        characters = set(_folded("".join(set("".join(texts)))))
        marks = "".join(sorted(each for each in characters if unicodedata.category(each)[0] == "M"))
        or_mark = f"|[{marks}]" if marks else ""
        letter = rf"(?:[^\W{_IDEOGRAPHS}{_HIRAGANA}{_KATAKANA}{_ALPHABETS}]{or_mark})"
        word = rf"{letter}+(?:['’.]{letter}+)*(?:\+\+|#)?"  # such as `don't`, `asp.net` and `c++`
        runs = f"([{_IDEOGRAPHS}]+|[{_HIRAGANA}]+|[{_ALPHABETS}]+)"
        self._pieces = re.compile(f"{_LINK}|{runs}|([{_KATAKANA}]+|{word})")
        self._letters = re.compile(f".[{marks}]*" if marks else ".")

    def terms(self, text: str) -> set[str]:
        found: set[str] = set()
        for run, word in self._pieces.findall(_folded(text)):
            if run:
                found.update(self._parts(run))
            elif word and not word.replace(".", "").isdecimal():
                found.add(word)
        return found

    def _parts(self, run: str) -> Iterable[str]:
        letters = self._letters.findall(run)
        lengths = _LENGTHS_IN_IDEOGRAPHS if _has_ideographs(run) else _LENGTHS_IN_LETTERS
        parts = ("".join(letters[i : i + n]) for n in lengths for i in range(len(letters) - n + 1))
        return parts if len(letters) > 1 else letters


def says_the_same(term: str, other: str) -> bool:
    """As a plural does, or a run that overlaps another."""
    short, long = sorted((term, other), key=len)
    if not (_WITHOUT_BLANKS.match(short) and _WITHOUT_BLANKS.match(long)):
        return len(short) > 3 and long.startswith(short) and len(long) <= len(short) + 2
    overlaps = (
        a.endswith(b[:n])
        for a, b in ((short, long), (long, short))
        for n in range(1 if _has_ideographs(short) else 2, len(short))
    )
    return short in long or any(overlaps)


def _has_ideographs(run: str) -> bool:
    """Or syllables, which say as much. The alphabets come before them in Unicode."""
    return run >= "\u3000"


def _folded(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFC", text)).lower()
