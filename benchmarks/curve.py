"""The objective against time, labels included: `auto` at several efforts beside its peers.

It writes docs/pictures/curve.png.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from benchmarks import large_data
from benchmarks.common import ROOT, Rows, excess, points_of, timed
from benchmarks.peers import PEERS, Solver, sum_of_squares
from clusterbench import cluster

EFFORTS = (0.01, 0.1, 1, 3)
_SEEDS, _SLOW = 3, 5  # a program that takes over so many seconds gets one seed

Case = tuple[str, Callable[[], np.ndarray], int]
Curve = dict[str, tuple[float, float]]  # seconds, and the objective

TUNED: list[Case] = [
    ("Gaussians, 2,000,000 × 4", partial(large_data.gaussians, 2 * 10**6, 4, 50), 20),
    ("Gaussians, 1,000,000 × 10", partial(large_data.gaussians, 10**6, 10, 30), 8),
    ("skin, 245,057 × 3", partial(points_of, "skin"), 20),
    ("Colours, 262,144 × 3", partial(large_data.colours, "astronaut"), 256),
    ("Plane, 100,000 × 2", partial(large_data.gaussians, 10**5, 2, 30, spread=5), 5000),
    *(("Tokens, 32,000 × 256", large_data.token_embeddings, k) for k in (64, 256, 1024)),
]
# No rule was tuned on these.
UNSEEN: list[Case] = [
    ("Colours, 872,000 × 3", partial(large_data.colours, "hubble_deep_field"), 32),
    ("Stereo pixels, 343,274 × 6", large_data.stereo_pixels, 100),
    ("Texture, 100,000 × 49", partial(large_data.texture, 100_000, 7), 200),
    ("Tokens, 32,000 × 96", partial(large_data.token_embeddings, 96), 400),
]


def _auto(points: np.ndarray, k: int, seed: int, effort: float) -> tuple[np.ndarray, np.ndarray]:
    result = cluster(points, k, seed=seed, effort=effort, threads=1)
    return result.centers, result.labels


SOLVERS: dict[str, Solver] = {f"effort={each}": partial(_auto, effort=each) for each in EFFORTS}


def _curve(points: np.ndarray, k: int, solvers: dict[str, Solver], seeds: int) -> Curve:
    """Seed by seed, so that a busy moment of the machine falls on all alike."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in solvers}
    for name in solvers.keys() & {"effort=0.01", "effort=1"}:  # so that the kernels are loaded
        solvers[name](points, k, seeds)
    for seed in range(seeds):
        for name, solver in solvers.items():
            if not runs[name] or runs[name][0][0] < _SLOW:
                seconds, answer = timed(partial(solver, points, k, seed))
                runs[name].append((seconds, sum_of_squares(points, *answer)))
    return {name: tuple(np.mean(each, axis=0)) for name, each in runs.items()}


def _draw(curves: dict[str, Curve]) -> None:
    figure = Figure(figsize=(11, 2.5 * len(curves) / 3 + 0.6), layout="constrained")
    for axes, (title, curve) in zip(
        figure.subplots(len(curves) // 3, 3).flat, curves.items(), strict=True
    ):
        lowest = curve["effort=1"][1]
        curve = {name: (t, 100 * (value / lowest - 1)) for name, (t, value) in curve.items()}
        axes.plot(*zip(*(curve[name] for name in SOLVERS), strict=True), "k.-", label="auto")
        for name, marker in zip(PEERS, "os^vD*", strict=True):
            axes.plot(*curve[name], marker, label=name)
        axes.set(xscale="log", title=title)
        axes.title.set_fontsize(10)
        axes.set_yscale("symlog", linthresh=1)
        excesses = [percent for _, percent in curve.values()]
        axes.set_ylim(1.3 * min(excesses) - 0.2, 1.8 * max(excesses))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.grid(alpha=0.3)
    figure.supxlabel("Seconds on one core, labels included")
    figure.supylabel("Objective above auto's at the default effort")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside upper center", ncols=7, frameon=False
    )
    figure.savefig(ROOT / "docs" / "pictures" / "curve.png", dpi=100)


def _beside_faiss(curve: Curve, name: str) -> str:
    (seconds, objective), (their_seconds, theirs) = curve[name], curve["faiss"]
    return f"{excess(objective, theirs, 2)}, {seconds / their_seconds:.2f}×"


def efforts() -> Rows:
    curves = {}
    for name, make, k in TUNED + UNSEEN:
        points = np.ascontiguousarray(make(), np.float32)
        curve = curves[f"{name}, k={k}"] = _curve(points, k, SOLVERS | PEERS, _SEEDS)
        best, fastest = (min(PEERS, key=lambda peer, by=by: curve[peer][by]) for by in (1, 0))
        yield {
            "Data, k": f"{name}, {k}",
            "faiss, seconds": f"{curve['faiss'][0]:.2f}",
            "`effort=0.01`": _beside_faiss(curve, "effort=0.01"),
            "`effort=1`": _beside_faiss(curve, "effort=1"),
            "The fastest peer": f"{fastest}: {_beside_faiss(curve, fastest)}",
            "The lowest peer": f"{best}: {_beside_faiss(curve, best)}",
        }
    _draw(curves)


def pixels() -> Rows:
    solvers = {"effort=0.01": SOLVERS["effort=0.01"], "faiss": PEERS["faiss"]}
    for name in ("chelsea", "coffee", "rocket", "immunohistochemistry", "retina"):
        points = np.ascontiguousarray(large_data.colours(name), np.float32)
        curves = {f"k={k}": _curve(points, k, solvers, 10) for k in (8, 16, 64, 256)}
        cells = {column: _beside_faiss(curve, "effort=0.01") for column, curve in curves.items()}
        yield {"Photograph": f"{name}, {len(points):,} pixels", **cells}


TABLES = [efforts, pixels]
