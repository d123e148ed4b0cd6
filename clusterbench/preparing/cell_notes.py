"""What was made of the cells that are no plain numbers. The notes of blocks add up."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few, listed, shortened
from clusterbench.common.wording import Notice, wording
from clusterbench.reading.amounts import PERCENT, Notation

SHOWN_CELLS = 3
_MOST_NOTICES = 20


class Example(NamedTuple):
    """The first cell of its kind."""

    cell: str
    value: float
    place: str = ""  # if a message may need it


@dataclass(frozen=True)
class ColumnNotes:
    n_amounts: int = 0
    notations: dict[Notation, Example] = field(default_factory=dict)
    units: dict[str, Example] = field(default_factory=dict)  # there may be only one
    marks: dict[str, Example] = field(default_factory=dict)  # of decimals; likewise
    n_plain: int = 0  # numbers other than 0; counted only beside percentages
    n_unread: int = 0  # cells that are neither numbers nor missing
    unread: tuple[str, ...] = ()  # the first few
    n_rare: int = 0  # cells of a category that are none of its levels

    def plus(self, later: "ColumnNotes") -> "ColumnNotes":
        return ColumnNotes(
            self.n_amounts + later.n_amounts,
            self.notations | later.notations | self.notations,
            self.units | later.units | self.units,
            self.marks | later.marks | self.marks,
            self.n_plain + later.n_plain,
            self.n_unread + later.n_unread,
            tuple(dict.fromkeys([*self.unread, *later.unread]))[:SHOWN_CELLS],
            self.n_rare + later.n_rare,
        )


Notes = dict[str, ColumnNotes]  # by the column's name


def added(notes: Notes, later: Notes) -> Notes:
    both = notes | {name: notes.get(name, ColumnNotes()).plus(each) for name, each in later.items()}
    check_agree(both)
    return both


def check_agree(notes: Notes) -> None:
    for name, each in notes.items():
        for what, found in (("units", each.units), ("decimal marks", each.marks)):
            if len(found) > 1:
                first, second, *_ = found.values()
                raise InputError(
                    f"{second.place}, column {name!r}: {second.cell!r} and the earlier "
                    f"{first.cell!r} have different {what}. Convert them to one, or leave the "
                    f"column out with {wording().exclude}."
                )


def notices(notes: Notes) -> Iterator[Notice]:
    """One for each column. Past the first few, the columns are only named."""
    read = [(name, each) for name, each in notes.items() if each.n_amounts]
    for name, each in read[:_MOST_NOTICES]:
        forms = [f"{one.cell!r} as {one.value:.12g}" for one in each.notations.values()]
        text = f"column {name!r}: read {listed(forms)}; {each.n_amounts:,} such cell(s) in all."
        if PERCENT in each.units and each.n_plain:
            doubt = "Its other numbers have no % sign: check that they are not shares of 1."
            yield logging.WARNING, f"{text} {doubt}"
        else:
            yield logging.INFO, text
    if others := [repr(name) for name, _ in read[_MOST_NOTICES:]]:
        yield logging.INFO, f"read the cells of {first_few(others)} in the same way."
    unread = [(name, each) for name, each in notes.items() if each.n_unread]
    for name, each in unread[:_MOST_NOTICES]:
        yield (
            logging.WARNING,
            f"column {name!r}: {each.n_unread:,} cell(s) cannot be read, and count as missing, "
            f"such as {_shown(each.unread)}. Correct them, or name them in {wording().missing}.",
        )
    if others := [f"{name!r} ({_shown(each.unread)})" for name, each in unread[_MOST_NOTICES:]]:
        yield logging.WARNING, f"so do cells in {first_few(others, len(others))}."


def _shown(cells: tuple[str, ...]) -> str:
    return listed([repr(shortened(cell, 40)) for cell in cells])
