"""Find an encoder's columns in other data."""

from collections import Counter

from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import tell, warn
from clusterbench.preparing.choosing_columns import numeric_columns, without_ids
from clusterbench.preparing.encoder import Columns, Encoder
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Source


class OtherColumns(InputError):
    """The data has not the columns of the encoder."""


def find_again(encoder: Encoder, source: Source) -> list[int]:
    """By name, in any order. Where either side has no names, in the order that they have."""
    if source.is_bare:
        if source.width != encoder.dimensions:
            raise OtherColumns(
                f"the rows have {source.width} column(s), and the model has {encoder.dimensions}. "
                f"Give an array of shape (n, {encoder.dimensions})."
            )
        return list(range(source.width))
    if source.once_misread:
        tell(
            source.name,
            f"an earlier release misread files with {source.once_misread}, like this one. If "
            "it made the model from such a file, make the model again.",
        )
    if encoder.columns == [1, *source.own_names[:-1]] and encoder.width == source.width + 1:
        warn(
            source.name, "the model's names are shifted by one, so the columns are taken in order."
        )
        return _in_order(encoder, source)
    if encoder.columns is None or (encoder.names and _lacks_names(encoder, source)):
        return _in_order(encoder, source)
    if places := [column for column in encoder.columns if isinstance(column, int)]:
        if not encoder.names and source.width == encoder.dimensions < max(places):
            return _in_order(encoder, source)
        _check_width(encoder, source, max(places))
    return _by_name_or_place(source, encoder.columns)


def _lacks_names(encoder: Encoder, source: Source) -> bool:
    """A DataFrame that was given none calls its columns 0, 1 and so on."""
    is_counted = source.own_names == list(map(str, range(source.width)))
    return not source.has_header or (is_counted and not all(map(str.isdecimal, encoder.names)))


def _in_order(encoder: Encoder, source: Source) -> list[int]:
    columns = list(range(source.width - source.has_weights))
    if sum(map(source.length_of, columns)) != encoder.dimensions:
        columns = numeric_columns(source, set(), ReadOptions(knows_codes_and_vectors=True))
    if sum(map(source.length_of, columns)) > encoder.dimensions:
        columns = without_ids(source, columns)
    if sum(map(source.length_of, columns)) > encoder.dimensions:  # as an earlier release did
        columns = [column for column in columns if source.kinds[column] is not Kind.AMOUNT]
    if (count := sum(map(source.length_of, columns))) != encoder.dimensions:
        raise OtherColumns(
            f"{source.name} has {count} column(s) of numbers, and the model has "
            f"{encoder.dimensions}. With no names to go by, they must be the same, in order."
        )
    return columns


def _check_width(encoder: Encoder, source: Source, last_place: int) -> None:
    """One column more or less, such as a row number, would move those that have no name."""
    if encoder.width is None and source.width > last_place:
        warn(
            source.name,
            f"it has {source.width} columns. The model takes some by their places, and does "
            "not say how many there were: check that none has been added before them.",
        )
    if encoder.width not in (None, source.width) and source.width != encoder.dimensions:
        raise OtherColumns(
            f"{source.name} has {source.width} columns where there were {encoder.width}, and the "
            "model knows some only by their places. Give the same columns as before, or give "
            "both files a header."
        )


def _by_name_or_place(source: Source, wanted: Columns) -> list[int]:
    # Each value of the source, as its column and its index in that column's vectors.
    exact: dict[str | int, list[tuple[int, int]]] = {}
    for column in range(source.width):
        is_vector = source.length_of(column) > 1
        exact[column + 1] = [] if is_vector else [(column, 0)]
        for index, name in enumerate(source.value_names(column)):
            if source.own_names[column] or is_vector:
                exact.setdefault(name, []).append((column, index))
    loose = _in_another_case(exact, wanted)
    found = [exact.get(name) or loose.get(name, []) for name in wanted]
    if missing := [repr(name) for name, each in zip(wanted, found, strict=True) if not each]:
        raise OtherColumns(
            f"{source.name} lacks the column(s) {first_few(missing)}, which the model needs. "
            f"It has {first_few(source.names)}. Add or rename them."
        )
    if twice := [name for name, each in zip(wanted, found, strict=True) if len(each) > 1]:
        raise InputError(f"{source.name}: two columns could be {twice[0]!r}. Rename one.")
    values = [each[0] for each in found]
    if len(set(values)) < len(set(wanted)):
        raise OtherColumns(
            f"{source.name}: the model takes a column by its place, and here that is one which "
            "it also takes by name. Give the same columns as before, or make the model again."
        )
    columns = [column for column, index in values if index == 0]
    if values != [(c, index) for c in columns for index in range(source.length_of(c))]:
        vector = max((column for column, _ in values), key=source.length_of)
        raise OtherColumns(
            f"{source.name}: the vectors in {source.names[vector]!r} have "
            f"{source.length_of(vector)} values, which are not those of the model."
        )
    return columns


def _in_another_case(
    values: dict[str | int, list[tuple[int, int]]], wanted: Columns
) -> dict[str | int, list[tuple[int, int]]]:
    """For each wanted name, the values whose names differ only in case; unless two wanted do."""
    folded: dict[str, list[tuple[int, int]]] = {}
    for name, each in values.items():
        if isinstance(name, str):
            folded.setdefault(name.casefold(), []).extend(each)
    names = {name: name.casefold() for name in wanted if isinstance(name, str)}
    counts = Counter(names.values())
    return {name: folded.get(low, []) for name, low in names.items() if counts[low] == 1}
