"""A user's text, made safe to show."""

import itertools
import json
import re
from collections.abc import Collection, Container, Mapping, Sequence
from typing import Any

# Control codes, those that break a line or turn the direction of writing, and what XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """On one line, with each control code written out, as in `\\x1b`."""
    return _UNPRINTABLE.sub(lambda code: code[0].encode("unicode_escape").decode(), text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]} …"


def first_few(names: Sequence[str], most: int = 20) -> str:
    """Such as `a, b and 7 more`."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(printable, names[:most])) + more


def listed(names: Sequence[str]) -> str:
    """Such as `a, b and c`; with semicolons if the names have commas."""
    between = "; " if any("," in name for name in names) else ", "
    return " and ".join(filter(None, [between.join(names[:-1]), *names[-1:]]))


def own_spelling(name: Any, names: Collection[str], aliases: Mapping[str, str] = {}) -> Any:
    """The one of `names` that it means, in any letter case, and with any blanks, hyphens or
    underscores. Or else the name as it came."""

    def folded(text: str) -> str:
        return re.sub(r"[\s_-]", "", text).casefold() or text

    if not isinstance(name, str) or name in names:
        return name
    known = {**aliases, **{each: each for each in names}}
    return {folded(each): own for each, own in known.items()}.get(folded(name), name)


def as_text(value: Any) -> str:
    """On one line, and empty for None."""
    if isinstance(value, list | dict):
        return json.dumps(value, separators=(",", ":"))
    return "" if value is None else " ".join(str(value).splitlines())


def free_name(name: str, taken: Container[str]) -> str:
    names = itertools.chain([name], (f"{name}{number}" for number in itertools.count(2)))
    return next(each for each in names if each not in taken)
