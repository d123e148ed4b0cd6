"""Numbers such as -999 that probably stand for "missing", though nobody has said so."""

import re

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, row_blocks
from clusterbench.common.text import first_few, listed
from clusterbench.common.wording import wording

# The gap to the next value, as a share of the range of the others. `python -m benchmarks
# reading.missing_codes` counts the false warnings and the codes found.
_GAP_OF_A_CODE, _GAP_OF_ANY_VALUE = 0.25, 3.0
_FEWEST_OTHERS, _MOST_CODES = 5, 3  # different values
_PLAIN_CODE = 99  # from here on, one is told beside fewer values too, as of a flag
_LONGEST_STEP, _SHORT_SCALE = 1, 10
_SAMPLED_VALUES, _MOST_COLUMNS = 2**17, 200
_CODE = re.compile(r"-[1-9]|9|-?(9+[0-9]|7{2,}|8{2,})(\.9+|\.25)?")


def warning(points: Points, names: list[str], dimensions: list[int]) -> str:
    """Or nothing. Only those dimensions are looked at."""
    found = {}
    for dimension in _suspects(points, dimensions)[:_MOST_COLUMNS]:
        if codes := _codes_in(points[:, dimension]):
            found[names[dimension]] = codes
    if not found:
        return ""
    each = [
        f"{listed([f'{code} ({count:,} times)' for code, count in codes.items()])} in {name!r}"
        for name, codes in found.items()
    ]
    values = list(dict.fromkeys(code for codes in found.values() for code in codes))
    named = wording().missing_values.format(",".join(values))
    return (
        f"a repeated value lies far from all others, but is clustered: {first_few(each, 5)}. If "
        f'it means "missing", say so with {named}.'
    )


def _suspects(points: Points, dimensions: list[int]) -> list[int]:
    """A quick test of all at once. The extremes are those of all rows, and the rest a sample's."""
    if not dimensions or len(points) <= _FEWEST_OTHERS:
        return []
    sample = points[:: 1 + min(points.size // _SAMPLED_VALUES, len(points) // 100)][:, dimensions]
    is_suspect = np.zeros(len(dimensions), np.bool_)
    with np.errstate(all="ignore"):
        for sign, ends in zip((1, -1), _extremes(points), strict=True):
            values, lowest = sign * sample, sign * ends[dimensions]
            inner = np.fmin.reduce(np.where(values > lowest, values, np.nan), axis=0)
            gap, spread = inner - lowest, np.fmax.reduce(values, axis=0) - inner
            is_code = np.array([bool(_CODE.fullmatch(_text(each))) for each in sign * lowest])
            is_suspect |= is_code | (gap > _GAP_OF_ANY_VALUE * spread)
    return [dimensions[place] for place in np.flatnonzero(is_suspect)]


def _extremes(points: Points) -> tuple[Floats, Floats]:
    """NumPy is slow over short rows, so many are laid side by side."""
    lows, highs, width = [], [], points.shape[1]
    for block in row_blocks(points):
        count = 256 if block.flags.c_contiguous and width < 64 else 1
        head = len(block) // count * count
        for rows in (block[:head].reshape(-1, count * width), block[head:]):
            if len(rows):
                lows.append(np.fmin.reduce(np.fmin.reduce(rows).reshape(-1, width)))
                highs.append(np.fmax.reduce(np.fmax.reduce(rows).reshape(-1, width)))
    return np.fmin.reduce(lows), np.fmax.reduce(highs)


def _codes_in(column: Points) -> dict[str, int]:
    """Each with its count."""
    values, counts = np.unique(column[np.isfinite(column)], return_counts=True)
    low = _count_at_start(values, counts, 1)
    high = _count_at_start(values[low:][::-1], counts[low:][::-1], -1)
    low = low or _count_at_start(values[: len(values) - high], counts, 1)
    places = [*range(low), *range(len(values) - high, len(values))]
    return {_text(values[place]): int(counts[place]) for place in places}


def _count_at_start(values: Points, counts: Ints, sign: int) -> int:
    """How many of the first different values are codes. They rise, or with `sign` -1 fall."""
    most = min(_MOST_CODES, len(values) - 2)
    fitting = (n for n in range(most, 0, -1) if _are_apart(values[:n], values[n:], sign))
    return next((n for n in fitting if counts[:n].max() > 1), 0)


def _are_apart(codes: Points, others: Points, sign: int) -> bool:
    last, nearest = float(codes[-1]), float(others[0])
    gap, spread = abs(nearest - last), abs(float(others[-1]) - nearest)
    are_codes = all(_CODE.fullmatch(_text(value)) for value in codes)
    if len(others) < _FEWEST_OTHERS and not (are_codes and abs(last) >= _PLAIN_CODE):
        return False
    if not are_codes:
        return len(codes) == 1 and last != 0 and gap > _GAP_OF_ANY_VALUE * spread
    is_on_a_scale = gap <= _LONGEST_STEP and spread < _SHORT_SCALE  # such as -2 to 5
    is_only_negative = sign > 0 and last < 0 <= nearest
    return not is_on_a_scale and (is_only_negative or gap > _GAP_OF_A_CODE * spread)


def _text(value: np.floating) -> str:
    return str(value).removesuffix(".0")
