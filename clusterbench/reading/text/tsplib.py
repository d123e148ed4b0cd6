"""The coordinates in a TSPLIB file as a `Sheet`."""

from clusterbench.common.errors import InputError
from clusterbench.reading.text.sheet import Row, Sheet

_ON_THE_GLOBE = (
    "its coordinates are latitudes and longitudes, in degrees and minutes. They are clustered as "
    "points of a plane, as the literature does, and not by distances on the globe."
)
_FOR_DRAWING = (
    "it has no NODE_COORD_SECTION, so its DISPLAY_DATA_SECTION is read. Those points are for "
    "drawing, and their distances are not its edge weights."
)


def tsplib_sheet(name: str, lines: list[str]) -> Sheet:
    sections: dict[str, list[Row]] = {"NODE_COORD_SECTION": [], "DISPLAY_DATA_SECTION": []}
    keyword, stated = "", {}
    for line, text in enumerate(lines, start=1):
        words = text.replace(":", " ").split()
        if words and words[0][0].isalpha():
            stated[keyword := words[0]] = words[-1]
        elif words and keyword in sections:
            sections[keyword].append((line, words[1:]))
    nodes, drawn = sections.values()
    if not (rows := nodes or drawn):
        raise InputError(
            f"{name}: this TSPLIB file has no coordinates (no NODE_COORD_SECTION), only edge "
            "weights. Use an instance that has them."
        )
    if (dimension := stated.get("DIMENSION")) not in (None, str(len(rows))):
        raise InputError(
            f"{name}: DIMENSION is {dimension}, but {len(rows)} nodes follow. "
            "Get the whole file, or correct that line."
        )
    is_on_globe = stated.get("EDGE_WEIGHT_TYPE") == "GEO"
    remarks = (_FOR_DRAWING,) if not nodes else (_ON_THE_GLOBE,) if is_on_globe else ()
    header = ["x", "y", "z"][: max(2, len(rows[0][1]))]
    return Sheet(name, lambda: iter(rows), header, remarks=remarks)
