"""Runs of one method on one instance are one sample, whichever folder and path they came by."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from clusterbench.common.text import as_text
from clusterbench.results.columns import column_of
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.settings import Settings, canonical, limit_of, method_of
from clusterbench.solving.registry import ALGORITHMS

Place = tuple[int, str]  # of an experiment among those compared, and a cell of it


def methods_in(experiment: Experiment) -> dict[str, Settings]:
    """By cell, with its revision, and the defaults of parameters that came after its runs."""
    told = experiment.runs[experiment.runs["revision"] != ""]
    # A cell whose runs all failed has no revision of its own.
    by_cell, by_name = (
        told.groupby(key)["revision"].last().to_dict() for key in ("cell", "algorithm")
    )
    methods = {}
    for cell, settings in experiment.settings.items():
        methods[cell] = method = method_of(settings)
        entry = ALGORITHMS.get(method["algorithm"])
        for name, parameter in entry.parameters.items() if entry else ():
            if parameter.is_late:
                method.setdefault(column_of(name), canonical(as_text(parameter.default)))
        if revision := by_cell.get(cell) or by_name.get(method["algorithm"]):
            method["revision"] = revision
    return methods


def pooled(experiments: list[Experiment], is_of_time: bool) -> tuple[list[Experiment], list[str]]:
    """The first cell of a method on an instance gets the runs of the others. A seed counts once."""
    experiments, remarks = _under_one_name(experiments)
    firsts: dict[Any, Place] = {}
    joins: dict[Place, list[Place]] = {}
    for number, experiment in enumerate(experiments):
        scored = experiment.distinct("scored")
        for cell, method in methods_in(experiment).items():
            terms = _terms(experiment, cell, method, is_of_time)
            by_id = cell, method.get("revision")
            keys = [(key, *scored.get(cell, [])) for key in (by_id, terms) if key]
            first = next((firsts[key] for key in keys if key in firsts), (number, cell))
            firsts |= dict.fromkeys(keys, first)
            if first != (number, cell):
                joins.setdefault(first, []).append((number, cell))
    if not joins:
        return experiments, remarks
    merged, told = _merged(experiments, joins)
    return merged, remarks + told


def _under_one_name(experiments: list[Experiment]) -> tuple[list[Experiment], list[str]]:
    """Data sets with the same values take the first one's name."""
    names: dict[str, str] = {}
    others: dict[str, str] = {}
    renamed = []
    for experiment in experiments:
        instances: dict[str, InstanceKey] = {}
        for cell, instance in experiment.instances.items():
            first = own = experiment.settings[cell]["dataset"]
            if re.fullmatch("[0-9a-f]{64}", instance.checksum):  # or it is a sample, or unknown
                first = names.setdefault(instance.checksum, own)
            others |= {own: first} if own != first else {}
            instances[cell] = instance._replace(dataset=first + instance.dataset.removeprefix(own))
        is_same = instances == experiment.instances
        renamed.append(experiment if is_same else replace(experiment, instances=instances))
    return renamed, [
        f"{own} has the values of {first}, and counts as that." for own, first in others.items()
    ]


def _terms(experiment: Experiment, cell: str, method: Settings, is_of_time: bool) -> Any:
    """All that must agree, but for the seed. None if the folder does not tell it."""
    own = [name.removeprefix("-") for name in (method["algorithm"], method.get("criterion", ""))]
    code = [experiment.provenance.get("code", {}).get(name) for name in own if ":" in name]
    if None in code:
        return None
    is_timed = is_of_time or limit_of(method) < float("inf")
    machines = {each["cpu"] for each in experiment.provenance.get("environments", []) if is_timed}
    checksums = frozenset(checksum for files in code for checksum in files.values())
    return experiment.instances[cell], frozenset(method.items()), checksums, frozenset(machines)


def _merged(
    experiments: list[Experiment], joins: dict[Place, list[Place]]
) -> tuple[list[Experiment], list[str]]:
    by_cell = [each.runs.groupby("cell", sort=False).indices for each in experiments]
    added: list[list[pd.DataFrame]] = [[] for _ in experiments]
    planned = [dict(each.planned) for each in experiments]
    outcomes: dict[bool, list[str]] = {}
    for (number, cell), others in joins.items():
        places = [(number, cell), *others]
        parts = [experiments[at].runs.iloc[by_cell[at][own]] for at, own in places]
        runs = pd.concat(parts).sort_values("status", key=lambda s: s != "ok", kind="stable")
        runs = runs.drop_duplicates("seed")
        missing = max(
            planned[at][own] - len(part) for (at, own), part in zip(places, parts, strict=True)
        )
        planned[number][cell] = len(runs) + missing
        added[number].append(runs.assign(cell=cell))
        gains = len(runs) > max(map(len, parts))
        outcomes.setdefault(gains, []).extend(runs["algorithm"].iloc[:1].tolist() * len(others))
    gone = {place for others in joins.values() for place in others}
    merged = []
    for number, each in enumerate(experiments):
        replaced = [cell for at, cell in (*gone, *joins) if at == number]
        runs = pd.concat([each.runs[~each.runs["cell"].isin(replaced)], *added[number]])
        texts = runs.columns[runs.dtypes == "object"]
        runs = runs.fillna(dict.fromkeys(texts, "")).reset_index(drop=True)
        kept = [cell for cell in each.settings if (number, cell) not in gone]
        order = (
            runs["cell"]
            .map({cell: place for place, cell in enumerate(kept)})
            .argsort(kind="stable")
        )
        if kept:
            settings = {cell: each.settings[cell] for cell in kept}
            runs = runs.iloc[order].reset_index(drop=True)
            merged.append(replace(each, runs=runs, settings=settings, planned=planned[number]))
    sentences = {
        True: "Pooled: {} cell(s) of {}, with others that differ only in their seeds.",
        False: "Left out: {} cell(s) of {}, since another folder or block has the very same runs.",
    }
    return merged, [
        sentences[gains].format(len(names), ", ".join(dict.fromkeys(names)))
        for gains, names in outcomes.items()
    ]
