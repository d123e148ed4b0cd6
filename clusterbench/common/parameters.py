"""A typed setting, as algorithms, configs and reports declare them."""

import functools
import math
import numbers
import re
from dataclasses import dataclass
from typing import Any

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.text import own_spelling

AUTO_K = "auto"  # as k, where it is chosen with no range
OWN_K = "own"  # as k, for a method that cannot be told it
# These criteria choose k before the algorithm runs, and so suit any that takes a k.
CHOSEN_FIRST = EVIDENCE, STABILITY, NEIGHBOURS = "evidence", "stability", "neighbours"
# Of embeddings. The shortest that models give have 50 values, and with fewer rows a topic has too
# few to be their own neighbours.
FEWEST_VALUES, FEWEST_ROWS = 32, 100

_DURATION = re.compile(r"(.+?)\s*(ms|s|m|min|h)?")
_ON_A_CLOCK = re.compile(r"\d+(:[0-5]?\d)+(\.\d*)?")
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SECONDS_IN = {None: 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600}


@dataclass(frozen=True)
class Parameter:
    kind: type  # bool, int, float or str
    default: Any = None
    help: str = ""
    choices: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = 2**62
    # It came after a release, whose configs may have given its name to another algorithm.
    is_late: bool = False

    def check(self, name: str, value: Any) -> Any:
        """The value as this parameter's type. Text is converted: YAML reads 1e-5 as text."""
        if value is None and self.default is None:
            return None
        if self.kind is bool:
            if not isinstance(switch := as_switch(str(value)), bool):
                raise InputError(f"{name} must be true or false, not {value!r}.")
            return switch
        if self.kind is str:
            value = own_spelling(value, self.choices)
            if self.choices and not (isinstance(value, str) and value in self.choices):
                raise unknown(name, value, self.choices)
            if not isinstance(value, str):
                raise InputError(f"{name} must be text, not {value!r}. Put it in quotes.")
            return value
        number = self._number(name, value)
        if not self.low <= number <= self.high:
            limit = f"at least {self.low:g}" if number < self.low else f"at most {self.high:g}"
            raise InputError(f"{name} must be {limit}, not {value}.")
        return number

    def _number(self, name: str, value: Any) -> float:
        try:
            if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
                raise ValueError
            number = float(value)
            if not math.isfinite(number) or (self.kind is int and not number.is_integer()):
                raise ValueError
        except (ValueError, OverflowError):
            kind = "a whole number" if self.kind is int else "a number"
            raise InputError(f"{name} must be {kind}, not {value!r}.") from None
        return self.kind(value if isinstance(value, numbers.Integral) else number)


def as_switch(value: Any) -> Any:
    """True or False for a word such as `yes` or `off`. Any other value stays as it is."""
    return _SWITCHES.get(value.lower(), value) if isinstance(value, str) else value


def parse_time_limit(value: Any, name: str = "time_limit") -> float | None:
    """Seconds, from a number or from text such as `90s`, `10m`, `2h` or `1:30`."""
    if value is None:
        return None
    match = _DURATION.fullmatch(str(value).strip())
    try:
        seconds = float(match[1]) * _SECONDS_IN[match[2]] if match else math.nan
    except ValueError:
        seconds = math.nan
    if _ON_A_CLOCK.fullmatch(str(value)):
        seconds = functools.reduce(
            lambda sum_, each: 60 * sum_ + each, map(float, value.split(":"))
        )
    if not 0 < seconds < 1e9:
        raise InputError(f"{name} must be a positive time such as 90 or 10m, not {value!r}.")
    return seconds
