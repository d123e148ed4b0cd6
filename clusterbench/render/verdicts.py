"""What can be said of a cell beside its published value, and of a claim."""

from enum import Enum


class Verdict(Enum):
    REPRODUCED = "reproduced", "="
    BETTER = "better", "+"
    DIFFERS = "differs", "^"
    KNOWN = "worse, known", "*"
    WORSE = "worse", "!"
    UNLISTED = "differs, unlisted", "#"
    INCOMPLETE = "incomplete", "/"
    NOT_COMPARABLE = "not comparable", "~"
    NOT_RUN = "not run", "?"

    def __init__(self, words: str, mark: str) -> None:
        self.words, self.mark = words, mark


# What `--check` says of the verdicts that fail it.
FAULTS = {
    Verdict.WORSE: "Worse than published",
    Verdict.UNLISTED: "Far better than published, with neither centres that bear it out nor a "
    "listed reason",
    Verdict.INCOMPLETE: "Runs are missing or failed",
}

HOLDS, PARTLY, FAILS, UNDECIDED = "holds", "partly", "does not hold", "undecided"
# Where a claim's failure may be ours: our reading of a rival, our program's times, or our data.
NOT_REPRODUCED, NOT_COMPARABLE = "not reproduced", "not comparable"
REMARK = "remark"
