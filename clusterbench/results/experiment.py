"""A results folder, loaded: its runs, and which problem each of them solved."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.common.yaml_file import Node
from clusterbench.results.best_known import best_known
from clusterbench.results.rows import kept_value
from clusterbench.results.settings import Settings, chooses_k, key_of


class InstanceKey(NamedTuple):
    """Objectives can be compared only between cells that agree in all of these."""

    dataset: str  # with any scaling, sampling or other objective, as a reader should see it
    checksum: str  # of the values, and for a sample what drew it
    metric: str
    k: str  # as it was asked for
    is_resampled: bool  # then each repeat has points of its own


@dataclass(frozen=True)
class Experiment:
    name: str
    folder: Path
    runs: pd.DataFrame  # figures as floats, all else as text
    settings: dict[str, Settings]  # by cell, as the next two are; `k` is the k that was asked for
    instances: dict[str, InstanceKey]
    planned: dict[str, int]  # runs
    config: dict[str, Node]
    provenance: dict[str, Any]
    neighbours: dict[str, "Experiment | None"] = field(default_factory=dict)  # as they are loaded

    @property
    def is_reduced(self) -> bool:
        """Whether `--quick`, `--repeats` or `--skip-unavailable` cut the config down."""
        return bool(self.provenance.get("reduced"))

    @property
    def method_setting(self) -> str:
        """What a reader knows a method by."""
        return "name" if self.provenance.get("names") else "algorithm"

    @cached_property
    def shapes(self) -> dict[str, tuple[float, float]]:
        """By cell, the rows and the columns that were clustered; NaN if they are not recorded."""
        shapes = {}
        for cell, own in self.settings.items():
            listed = (e for e in self.provenance.get("datasets", []) if e["name"] == own["dataset"])
            ours = (
                e["shape"]
                for e in listed
                if "shape" in e and cell.split()[0] in e.get("cells", cell.split())
            )
            rows, columns = next(ours, (math.nan, math.nan))
            shapes[cell] = float(own.get("sample") or rows), float(columns)
        return shapes

    @cached_property
    def has_centroid_index(self) -> pd.Series:
        """By run, whether all finished runs of its cell do. Earlier ones may have had no truth."""
        is_known, cells = self.runs["centroid_index"].notna(), self.runs["cell"]
        lacks = (self.is_ok & ~is_known).groupby(cells).transform("any")
        return is_known.groupby(cells).transform("any") & ~lacks

    @property
    def n_planned(self) -> int:
        return max(sum(self.planned.values()), self.provenance.get("planned_runs", 0))

    @cached_property
    def is_ok(self) -> pd.Series:
        return self.runs["status"] == "ok"

    @cached_property
    def k_asked(self) -> pd.Series:
        """By run; NaN where k was to be chosen."""
        texts = self.runs["k_asked"]
        return texts.map({t: float(t) for t in texts.unique() if t.isdecimal()}).astype(float)

    def by_run(self, by_cell: Mapping[str, Any]) -> pd.Series:
        places, cells = self._cells
        return pd.Series(cells.map(by_cell.get).to_numpy()[places], self.runs.index)

    @cached_property
    def _cells(self) -> tuple[Any, pd.Index]:
        return pd.factorize(self.runs["cell"])

    def kept(self, column: str, cell: str) -> Iterator[Any]:
        """What its finished runs have there, if the config keeps that."""
        runs = self.runs
        texts = runs[column].to_numpy()[self._places.get(cell, [])] if column in runs else ()
        return (kept_value(text, column, self.folder) for text in texts if text)

    @cached_property
    def _places(self) -> dict[str, Any]:
        return self.runs.groupby(self.runs["cell"].where(self.is_ok)).indices

    def distinct(self, column: str) -> dict[str, list[str]]:
        """By cell, the values that its finished runs have there."""
        found: dict[str, list[str]] = {}
        for cell, text in self.runs.loc[self.is_ok, ["cell", column]].drop_duplicates().to_numpy():
            found.setdefault(cell, []).extend(filter(None, [text]))
        return found

    @cached_property
    def right_ks(self) -> dict[str, float]:
        """By cell: the k that was given; or else the true k; or else the commonest, and lowest."""
        runs, chosen = self.runs, [c for c, each in self.settings.items() if chooses_k(each)]
        ended = runs.loc[self.is_ok & runs["cell"].isin(chosen), ["cell", "k"]].value_counts()
        ranked = ended.reset_index().sort_values(["count", "k"], ascending=[True, False])
        ks = dict.fromkeys(chosen, math.nan) | dict(ranked[["cell", "k"]].to_numpy())
        ks |= runs.groupby("cell")["true_k"].first().dropna().to_dict()
        return ks | {c: int(each["k"]) for c, each in self.settings.items() if not chooses_k(each)}

    @cached_property
    def success_tests(self) -> dict[str, str]:
        """By cell, what counts as success: the `true_k`, the rate that says so, or `none`.

        True classes tell nothing where another number of clusters is asked for. Nor does it tell
        anything that a run equals the best, if that can only be itself.
        """
        runs, problems = self.runs, self.problems
        has_rival = self.is_ok.groupby(problems["problem"]).transform("sum") > self.is_ok
        tests = dict.fromkeys(self.settings, "none")
        for test, applies in (
            ("matches_best", has_rival | problems["known"].notna() | (runs["optimal"] == 1)),
            ("located", self.has_centroid_index & (runs["true_k"] == self.k_asked)),
        ):
            tests |= dict.fromkeys(runs["cell"][applies].unique(), test)
        return tests | {cell: "true_k" for cell, each in self.settings.items() if chooses_k(each)}

    @cached_property
    def problems(self) -> pd.DataFrame:
        """By run: the `problem` that it solved, at its given k or the one that it chose. And, as
        shipped for that, the `known_value`, the highest that is `known` to equal it, and a
        `known_bound`."""
        runs, resampled = self.runs, [c for c, each in self.instances.items() if each.is_resampled]
        k = self.k_asked.where(~(runs["k"] > self.k_asked)).fillna(runs["k"]).fillna(0).astype(int)
        draw = runs["repeat"].where(runs["cell"].isin(resampled), "")
        which = pd.DataFrame({"cell": runs["cell"], "k": k, "draw": draw})
        places, found = which.groupby(list(which), sort=False).ngroup(), []
        for cell, count, repeat in which[~places.duplicated()].to_numpy():
            name, checksum, metric, *_ = self.instances[cell]
            shown = f"{name}, {metric}, k={count}"
            known = best_known(self.settings[cell], str(count))
            values = (known.highest, known.value, known.lower_bound) if known else [math.nan] * 3
            found.append((f"{shown} {checksum} {repeat}", shown, *values))
        table = pd.DataFrame(
            found, columns=["problem", "shown", "known", "known_value", "known_bound"]
        )
        return table.astype({"problem": object, "shown": object}).iloc[places].set_axis(runs.index)

    def lowest_objectives(self, within: Sequence[str] = ()) -> pd.Series:
        """By run, of the finished runs on its problem that share those settings with it."""
        shared = self.by_run({c: str(key_of(each, within)) for c, each in self.settings.items()})
        objectives = self.runs["objective"].where(self.is_ok)
        return objectives.groupby([self.problems["problem"], shared]).transform("min")

    @cached_property
    def best_known_objectives(self) -> pd.Series:
        """By run: the shipped value for its problem, or the lowest of these runs if lower."""
        return self.lowest_objectives().clip(upper=self.problems["known_value"].astype(float))

    def best_objectives(self, within: Sequence[str]) -> pd.Series:
        """By run, the highest objective that equals the lowest, or the best known if lower."""
        lowest = self.lowest_objectives(within) * (1 + SAME_OBJECTIVE)
        return lowest.clip(upper=self.problems["known"].astype(float))
