"""What a user may say about how data is to be read."""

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
    missing: tuple[str, ...] = ()  # numbers and words that mean "missing", beside the usual ones
    categorical: tuple[str, ...] = ()  # columns whose numbers are codes
    prepare: bool = False  # categories are taken too, and missing values are no error
    is_matrix: bool = False  # of dissimilarities, whose columns are no features
    leave_out_ids: bool = False  # or else they draw a warning
    # Or else columns are chosen as they were for stored runs and certificates: a code is a number,
    # and a vector counts only if there is no other.
    knows_codes_and_vectors: bool = False
    knows_amounts: bool = True  # or else `$5` is no number, as it was for earlier certificates
