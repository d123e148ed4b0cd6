"""What a user's mistake raises, and the wording those errors share."""

from collections.abc import Iterable
from difflib import get_close_matches

from clusterbench.common.text import first_few

ON_EVERY_WORKER = "Check the path, which must be the same on every worker."


class InputError(ValueError):
    """Bad data, a bad config or a bad argument. The message says where, and how to mend it."""


class DataUnavailable(InputError):
    """A catalog data set is not on this machine and cannot be downloaded."""


class TooLarge(InputError):
    """The instance is past a stated limit."""


class Miscounted(InputError):
    """The rows that were read, dropped and labelled do not add up, so no label can be trusted."""


class BadRow(InputError):
    """A fault in one row of an array, which a caller may know by another name."""

    def __init__(self, array: str, row: int, fault: str) -> None:
        super().__init__(f"{array}[{row}] {fault}")
        self.array, self.row, self.fault = array, row, fault

    def __reduce__(self) -> tuple[type, tuple[str, int, str]]:
        return BadRow, (self.array, self.row, self.fault)


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among `valid`, with the nearest valid spelling."""
    by_lower = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(str(name).lower(), by_lower, n=1, cutoff=0.5)
    hint = f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""
    choices = (
        f"Choose from: {first_few([*by_lower.values()], 100)}." if by_lower else "There are none."
    )
    return InputError(f"unknown {kind} {name!r}.{hint} {choices}")


def check_count(name: str, read: int, dropped: int, labelled: int) -> None:
    if read != dropped + labelled:
        raise Miscounted(
            f"{name}: {read:,} rows were read and {dropped:,} dropped, but there are {labelled:,} "
            "labels. If the data was changing, run this again; if not, please report it."
        )
