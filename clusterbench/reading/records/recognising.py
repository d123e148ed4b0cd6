"""Tell JSON from delimited text. It is apart from the reader, which needs Arrow."""

import json
import re

# JSON has no comments, but people add them; and text from a chat has a fence around it.
COMMENT = r"(?:#|//|```)[^\n]*"
_BEFORE = re.compile(rf"(?:[\ufeff\s]|{COMMENT})*")
_LINE_OF_A_RECORD = re.compile(r'^\{\s*"[^\n]*\},?\s*$', re.MULTILINE)
_START = re.compile(r'\{\s*["}]|\[\s*[\[{"\]]|\[[ \t\r]*\n')


def is_json(start: str) -> bool:
    """Even if it goes wrong later, for it must not pass as CSV. Lines like `[1, 2]` are vectors."""
    text = _BEFORE.sub("", start, count=1)
    n_lines = sum(map(bool, text.split("\n")))
    if _START.match(text) or len(_LINE_OF_A_RECORD.findall(text)) >= max(n_lines / 2 - 1, 1):
        return True
    try:
        cells = json.loads(text.partition("\n")[0]) if text[:1] == "[" else []
    except (ValueError, RecursionError):
        return False
    return not all(type(cell) in (int, float) for cell in cells)
