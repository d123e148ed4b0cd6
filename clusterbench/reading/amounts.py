"""Numbers as accountants and laboratories write them: `$5`, `5 €`, `(5)`, `5%` and `<5`."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from clusterbench.reading.numerals import is_number, parse_number, parse_vector, resembles_number

PERCENT = "%"
# A comma after one of these sets off thousands, where `1,234` could be read both ways.
WRITTEN_WITH_POINT = ("$", "£", "¥", "₹")

_SIGNS = "$¢£¥฿\u20a0-\u20c0"
_CODES = (
    "AED ARS AUD BRL CAD CHF CLP CNY COP CZK DKK EUR GBP HKD HUF IDR ILS INR JPY KRW MXN MYR NGN "
    "NOK NZD PHP PLN RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR Ft Kč kr Rs zł"
)
_UNIT = re.compile(rf"%|[A-Z]{{0,2}}[{_SIGNS}]|(?:{'|'.join(_CODES.split())})\.?")
_SAME_UNIT = {"EUR": "€", "GBP": "£", "USD": "$", "US$": "$", "INR": "₹"}
_TIDY = str.maketrans("−－–＄￥％（）＜＞≤≥", "---$¥%()<><>")
_PARTS = re.compile(
    r"((?:[^\d.,]|(?<=[^\W\d])\.){0,14})([.,]?\d(?:.{0,40}\d)?)(\D{0,12})", re.DOTALL
)
_ACCOUNTANTS_ZERO = re.compile(rf"[{_SIGNS}]\s*-|-\s*[{_SIGNS}]")


class Notation(NamedTuple):
    unit: str = ""  # a currency, or percent
    is_negative: bool = False
    is_limit: bool = False  # such as `<10`: the true value lies beyond it
    is_dash: bool = False  # `$ -`, which is zero


class Amount(NamedTuple):
    digits: str  # with their marks of decimals and thousands
    notation: Notation

    def value(self, decimal: str) -> float:
        """NaN if it cannot be read with that mark."""
        value = parse_number(self.digits, decimal)
        return 0.0 - value if self.notation.is_negative else value


def parse_amount(cell: str) -> Amount | None:
    """A plain number is one too."""
    text = cell.strip() if cell.isascii() else cell.translate(_TIDY).strip()
    if parts := _PARTS.fullmatch(text):
        before, digits, after = parts.groups()
        notation = _notation(before, after, not digits.isdecimal())
        return notation and Amount(digits, notation)
    if _ACCOUNTANTS_ZERO.fullmatch(text):
        return Amount("0", Notation(text.strip("-").strip(), is_dash=True))
    return None


def notation_of(cell: str) -> Notation | None:
    """None unless it is a number, under either decimal mark."""
    amount = parse_amount(cell)
    return amount.notation if amount and is_number(amount.digits) else None


def is_exact_amount(cell: str) -> bool:
    """It is no plain number, and no limit."""
    notation = notation_of(cell)
    return notation is not None and not notation.is_limit and not is_number(cell)


def holds_numbers(cell: str) -> bool:
    """Or seems to."""
    is_one = is_number(cell) or resembles_number(cell) or is_exact_amount(cell)
    return is_one or bool(parse_vector(cell))


def is_limit(cell: str) -> bool:
    notation = notation_of(cell) if cell.lstrip()[:1] in "<>≤≥＜＞" else None
    return notation is not None and notation.is_limit


def are_amounts(cells: Sequence[str], share: float) -> bool:
    """For filled cells. Limits count only beside numbers, as `<18` and `>65` are also classes."""
    if sum(map(is_exact_amount, cells)) >= share * len(cells):
        return True
    limits = list(map(is_limit, cells))
    return any(limits) and not all(limits) and all(map(notation_of, cells))


def told_mark(amount: Amount) -> str:
    """The only decimal mark that it can be read with; `?` if both give values that differ."""
    if amount.digits.isdecimal():
        return ""
    with_point, with_comma = amount.value("."), amount.value(",")
    if math.isnan(with_point) != math.isnan(with_comma):
        return "," if math.isnan(with_point) else "."
    return "?" if with_point != with_comma and not math.isnan(with_point) else ""


@functools.lru_cache(maxsize=4096)
def _notation(before: str, after: str, has_decimals: bool) -> Notation | None:
    """From what stands around the digits, which a column has few forms of."""
    text = "".join(f"{before}0{after}".split())
    limit = re.match("[<>]=?", text)
    text = text[limit.end() :] if limit else text
    units = _UNIT.findall(text)
    if len(units) > 1:
        return None
    signs, unit = _UNIT.sub("", text), units[0].rstrip(".") if units else ""
    # A minus at the end is a ledger's; but `2-` is a grade.
    is_negative = signs in ("-0", "(0)") or (signs == "0-" and bool(has_decimals or unit))
    if not is_negative and signs not in ("0", "+0"):
        return None
    return Notation(_SAME_UNIT.get(unit, unit), is_negative, bool(limit))
