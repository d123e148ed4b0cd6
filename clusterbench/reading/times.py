"""Times as numbers. Tables count them in different units, so a model keeps its own."""

from clusterbench.common.arrays import Points

# In attoseconds, by NumPy's names. A year and a month are of average length, as they are there.
_SECOND = 10**18
UNITS = {
    "Y": 31_556_952 * _SECOND,
    "M": 2_629_746 * _SECOND,
    "W": 604_800 * _SECOND,
    "D": 86_400 * _SECOND,
    "h": 3600 * _SECOND,
    "m": 60 * _SECOND,
    **{
        unit: _SECOND // 1000**n for n, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
    },
}


def in_unit(ticks: Points, unit: str, wanted: str) -> Points:
    if UNITS[unit] < UNITS[wanted]:
        return ticks / (UNITS[wanted] / UNITS[unit])
    return ticks if unit == wanted else ticks * (UNITS[unit] / UNITS[wanted])
