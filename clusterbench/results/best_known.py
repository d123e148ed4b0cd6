"""The lowest objective known for the catalog's sets, and the highest lower bound."""

import csv
import functools
from collections.abc import Mapping
from typing import NamedTuple

from clusterbench.common.files import DATASETS
from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.results.settings import other_objective, view_of

FILE = DATASETS / "best_known.csv"


class Key(NamedTuple):
    dataset: str
    scale: str  # empty for none
    metric: str
    k: str


class BestKnown(NamedTuple):
    value: float
    last_digit: float  # of a published value; 0 for one of ours
    source: str
    lower_bound: float  # 0 if none is known

    @property
    def highest(self) -> float:
        """The highest objective that equals it."""
        return self.value * (1 + SAME_OBJECTIVE) + self.last_digit

    def is_beaten_by(self, objective: float) -> bool:
        """Nothing under the lower bound is a record: one of the two is then wrong."""
        is_lower = objective < self.value * (1 - SAME_OBJECTIVE) - self.last_digit
        return is_lower and objective >= self.lower_bound * (1 - SAME_OBJECTIVE)


def key_for(settings: Mapping[str, str], k: str) -> Key | None:
    """None unless these are a run's settings for the usual objective, on all of a set's rows."""
    view = view_of(settings)
    if view.keys() - {"scale"} or other_objective(settings):
        return None
    return Key(settings["dataset"], view.get("scale", ""), settings["metric"], k)


def best_known(settings: Mapping[str, str], k: str) -> BestKnown | None:
    key = key_for(settings, k)
    return _table().get(key) if key else None


@functools.cache
def _table() -> dict[Key, BestKnown]:
    with FILE.open(newline="", encoding="utf-8") as file:
        return {
            Key(*(row[name] for name in Key._fields)): BestKnown(
                float(row["value"]),
                float(row["last_digit"] or 0),
                row["source"],
                float(row["lower_bound"] or 0),
            )
            for row in csv.DictReader(file)
        }
