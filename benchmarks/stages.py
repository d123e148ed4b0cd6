"""What each stage of `auto` and of choosing k is worth, on data that it was not tuned on."""

import math
import warnings
from functools import partial

from benchmarks.choosing_data import NO_CLUSTERS, SHAPES, trial
from benchmarks.common import Rows
from benchmarks.sweeping import effects
from benchmarks.workloads import UNSEEN
from clusterbench import cluster

# For each workload: a stage, and the numbers that take it away.
STAGES = {
    "small": {
        "Moves of whole centres": {"overrun": 0},
        "Nudging a centre": {"nudge_share": 0},
        "Moves of single points": {"point_slack": -1},
    },
    "thorough": {
        "Annealing": {"small_cluster": 0},
    },
    "long": {"Grafting from other solutions": {"graft_share": 0}},
    "large": {
        "Smaller samples first": {"sample_step": 1},
        "Momentum": {"momentum": 0},
        "More sweeps after a scan": {"sweeps": 1},
        "Breathing": {"patience": 0},
    },
    "diffuse": {"The start for diffuse data": {"diffuse_directions": math.inf}},
    "apart": {"Letting poor cuts wait": {"least_cut": 0}},
    "far": {
        "The search for far rows": {"far_factor": math.inf},
    },
    "passes": {
        "K-means on all rows": {"least_gain": math.inf},
        "Its momentum": {"lloyd_momentum": 0},
    },
    "crowded": {"The F-test's guidance of the evidence": {"asks_f_test": False}},
    "flat": {"Sketching a criterion's k downwards": {"comes_down": False}},
    "touching": {"Refitting the evidence's pieces": {"refits_pieces": False}},
}


def losses() -> Rows:
    for name, stages in STAGES.items():
        found = effects(workload := UNSEEN[name], list(stages.values()))
        for stage, effect in zip(stages, found, strict=True):
            yield {
                "Without": stage,
                "Data": name,
                "Loss": workload.loss,
                "Its rise": effect.rise,
                "Time": f"{effect.time:.2f}×",
            }


def second_opinion() -> Rows:
    """It changes no result, so it is judged by when it warns."""
    counts = {True: [0, 0], False: [0, 0]}
    for make in (partial(trial, kind, d) for kind in (*SHAPES, *NO_CLUSTERS) for d in (2, 5, 30)):
        for points, k in map(make, range(300, 303)):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                count = counts[cluster(points, (2, 20), threads=1).k == k]
            count[0] += 1
            count[1] += any("the evidence" in str(each.message) for each in caught)
    for is_right, (runs, warned) in counts.items():
        yield {
            "The F-test's k": "Right" if is_right else "Wrong",
            "Trials": runs,
            "Warnings": warned,
        }


TABLES = [losses, second_opinion]
