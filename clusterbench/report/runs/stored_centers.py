"""Check a stored objective against the stored centres, where the data is on this machine."""

import json
from enum import Enum, auto

import numpy as np

from clusterbench.common.arrays import Floats, all_costs
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import METRICS
from clusterbench.data import catalog
from clusterbench.data.sources import Locator
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import Settings, view_of


class StoredCenters(Enum):
    NONE = auto()  # no centres are stored, or they give a higher objective
    UNCHECKED = auto()  # they are stored, but the data is not at hand
    CHECKED = auto()


def check_stored_centers(experiment: Experiment, cell: str) -> StoredCenters:
    runs, settings = experiment.runs[experiment.runs["cell"] == cell], experiment.settings[cell]
    if "centers" not in runs or not runs["centers"].all():
        return StoredCenters.NONE
    if (points := points_at_hand(settings)) is None:
        return StoredCenters.UNCHECKED
    for text, k, objective in runs[["centers", "k", "objective"]].to_numpy():
        try:
            centers = np.array(json.loads(text), np.float64).reshape(int(k), points.shape[1])
        except (ValueError, TypeError):
            return StoredCenters.NONE
        reached = all_costs(points, centers, METRICS[settings["metric"]]).min(axis=1).sum()
        too_many = settings["k"].isdecimal() and k > int(settings["k"])
        if too_many or not reached <= objective * (1 + 1e-9):
            return StoredCenters.NONE
    return StoredCenters.CHECKED


def points_at_hand(settings: Settings) -> Floats | None:
    """Results hold no points, as most of the data may not be passed on."""
    if "sample" in (view := view_of(settings)):
        return None
    try:
        dataset = catalog.load(settings["dataset"], Locator.from_environment(offline=True))
    except InputError:
        return None
    dataset = dataset.prepared({}) if "prepare" in view else dataset
    dataset = dataset.without_isolated(int(view.get("drop_isolated", 0)))
    return dataset.scaled(view.get("scale", "none")).points
