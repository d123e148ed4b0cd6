"""What a user may say about how a file is to be read."""

from dataclasses import dataclass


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
    leave_out_ids: bool = False  # or else they draw a warning
