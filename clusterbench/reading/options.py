"""What a user may say about how data is to be read, and how wide a file may be."""

from dataclasses import dataclass

from clusterbench.common.errors import TooLarge
from clusterbench.common.limits import limits


@dataclass(frozen=True)
class ReadOptions:
    """None means: find out from the file."""

    columns: tuple[str, ...] | None = None  # names, numbers from 1, or ranges of either
    label_column: str | None = None
    weight_column: str | None = None
    drop_missing: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    exclude: tuple[str, ...] = ()
    prepare: bool = False  # categories are taken too, and missing values are no error
    leave_out_ids: bool = False  # or else they draw a warning
    # Or else columns are chosen as they were for stored runs and certificates: a code is a number,
    # and a vector counts only if there is no other.
    knows_codes_and_vectors: bool = False


def check_width(name: str, width: int) -> None:
    if width > (most := limits().columns):
        raise TooLarge(
            f"{name}: it has {width:,} columns, and the limit is {most:,}. Check that each "
            "row is on a line of its own, or save the numbers as a .npy file, which has no limit."
        )
