"""What a caller says beside the data and the request."""

from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

from clusterbench.preparing.encoder import Encoder
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Source

Progress = Callable[[float], None]  # takes the share of the work that is done
# For data in parts, the shares of the progress at which the sample is drawn, and is solved.
DRAWN, SOLVED = 0.1, 0.25


class Bounding(NamedTuple):
    option: str  # that asked for it
    seconds: float | None  # for which any lower bound is sought
    certifies: bool  # grounds are sought, even where a proof of another kind is quicker
    announce: Callable[[], None]  # called as it begins


class Settings(NamedTuple):
    options: ReadOptions
    scale: str | None = None
    weights: ArrayLike | None = None  # or they are the column that `options` names
    init: Source | None = None
    seed: int = 0
    threads: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
    bounding: Bounding | None = None
    check: Callable[[Encoder], None] | None = None  # may refuse the columns, before any work

    def progress_within(self, start: float, end: float) -> Progress:
        """For a step that takes that stretch of the whole."""
        report = self.progress or (lambda share: None)
        return lambda share: report(start + (end - start) * share)
