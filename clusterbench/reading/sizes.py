"""Refuse what is too large, before the memory for it is spent."""

from clusterbench.common.errors import TooLarge
from clusterbench.common.limits import limits


class TooManyBytes(TooLarge):
    """To be read whole."""


def check_bytes(name: str, size: int) -> None:
    if size > (most := limits().whole_bytes):
        raise TooManyBytes(
            f"{name}: larger than the limit of {most / 2**30:g} GiB, unpacked. Take a sample, or "
            "save it as a file of Parquet, Feather, .npy, JSON Lines or delimited UTF-8 text: "
            "`cluster` and `assign` read those at any size."
        )


def check_width(name: str, width: int, is_exact: bool = True) -> None:
    if width > (most := limits().columns):
        raise TooLarge(
            f"{name}: it has {'' if is_exact else 'at least '}{width:,} columns, and the limit is "
            f"{most:,}. Check that each row is on a line of its own, or save the numbers as a "
            ".npy file, which has no limit."
        )


def check_filled_in(name: str, n_rows: int, width: int) -> None:
    """For what is stored without its zeros or its empty cells."""
    if n_rows * width > (most := limits().dense_values):
        raise TooLarge(
            f"{name}: {n_rows:,} rows of {width:,} values pass the limit of {most:,}, once those "
            "that it leaves out are filled in. Take fewer rows, or reduce the columns first, as "
            "scikit-learn's TruncatedSVD does."
        )


def too_long_a_line(name: str) -> TooLarge:
    return TooLarge(
        f"{name}: a line is longer than the limit of {limits().line_bytes / 2**20:g} MiB. Put each "
        "row on a line of its own."
    )
