"""Numbers as the unrounded sum of two floats, good to about 32 digits (Dekker, 1971)."""

from clusterbench.compiling.jit import inline

Pair = tuple[float, float]


@inline
def exact_sum(a: float, b: float) -> Pair:
    total = a + b
    part_of_b = total - a
    return total, (a - (total - part_of_b)) + (b - part_of_b)


@inline
def add(a: Pair, b: Pair) -> Pair:
    high, low = exact_sum(a[0], b[0])
    return exact_sum(high, low + (a[1] + b[1]))


@inline
def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, (-b[0], -b[1]))


@inline
def multiply(a: Pair, b: Pair) -> Pair:
    (a_high, a_low), (b_high, b_low) = _halves(a[0]), _halves(b[0])
    product = a[0] * b[0]
    lost = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    return exact_sum(product, lost + (a[0] * b[1] + a[1] * b[0]))


@inline
def _halves(value: float) -> Pair:
    """Two floats of 26 bits each, whose products are exact."""
    spread = (2.0**27 + 1) * value
    high = spread - (spread - value)
    return high, value - high
