"""Tell JSON from delimited text. It is apart from the reader, which needs Arrow."""

import json
import re

_START = re.compile(r'\{\s*["}]|\[\s*[\[{"\]]|\[[ \t\r]*\n')


def is_json(start: str) -> bool:
    """Even if it goes wrong later, for it must not pass as CSV. Lines like `[1, 2]` are vectors."""
    text = start.lstrip("\ufeff \t\r\n")
    if _START.match(text):
        return True
    try:
        cells = json.loads(text.partition("\n")[0]) if text[:1] == "[" else []
    except (ValueError, RecursionError):
        return False
    return not all(type(cell) in (int, float) for cell in cells)
