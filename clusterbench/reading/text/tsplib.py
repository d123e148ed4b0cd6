"""The coordinates in a TSPLIB file as a `Sheet`."""

from clusterbench.common.errors import InputError
from clusterbench.reading.text.sheet import Row, Sheet


def tsplib_sheet(name: str, lines: list[str]) -> Sheet:
    rows: list[Row] = []
    dimension, in_section = None, False
    for line, text in enumerate(lines, start=1):
        words = text.replace(":", " ").split()
        if words and words[0][0].isalpha():
            in_section = words[0] == "NODE_COORD_SECTION"
            dimension = words[-1] if words[0] == "DIMENSION" else dimension
        elif words and in_section:
            rows.append((line, words[1:]))
    if not rows:
        raise InputError(
            f"{name}: this TSPLIB file has no coordinates (no NODE_COORD_SECTION), only edge "
            "weights. Use an instance that has them."
        )
    if dimension is not None and dimension != str(len(rows)):
        raise InputError(
            f"{name}: DIMENSION is {dimension}, but {len(rows)} nodes follow. "
            "Get the whole file, or correct that line."
        )
    return Sheet(name, lambda: iter(rows), header=["x", "y", "z"][: max(2, len(rows[0][1]))])
