"""The objective against time, labels included: `auto` at several efforts beside its peers.

It writes docs/pictures/curve.png.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from benchmarks import large_data
from benchmarks.common import ROOT, Measurements, points_of, timed
from benchmarks.peers import PEERS, Solver, sum_of_squares
from clusterbench import cluster

EFFORTS = (0.01, 0.1, 1, 3)
_SEEDS, _SLOW = 3, 5  # a program that takes over so many seconds gets one seed

Case = tuple[str, Callable[[], np.ndarray], int]
Curve = dict[str, tuple[float, float]]  # seconds, and percent above `auto` at its default effort

TUNED: list[Case] = [
    ("Gaussians, 2,000,000 x 4", partial(large_data.gaussians, 2 * 10**6, 4, 50), 20),
    ("Gaussians, 1,000,000 x 10", partial(large_data.gaussians, 10**6, 10, 30), 8),
    ("skin, 245,057 x 3", partial(points_of, "skin"), 20),
    ("Colours, 262,144 x 3", partial(large_data.colours, "astronaut"), 256),
    ("Plane, 100,000 x 2", partial(large_data.gaussians, 10**5, 2, 30, spread=5), 5000),
    *(("Tokens, 32,000 x 256", large_data.token_embeddings, k) for k in (64, 256, 1024)),
]
# No rule was tuned on these.
UNSEEN: list[Case] = [
    ("Colours, 872,000 x 3", partial(large_data.colours, "hubble_deep_field"), 32),
    ("Stereo pixels, 343,274 x 6", large_data.stereo_pixels, 100),
    ("Texture, 100,000 x 49", partial(large_data.texture, 100_000, 7), 200),
    ("Tokens, 32,000 x 96", partial(large_data.token_embeddings, 96), 400),
]


def _auto(points: np.ndarray, k: int, seed: int, effort: float) -> tuple[np.ndarray, np.ndarray]:
    result = cluster(points, k, seed=seed, effort=effort, threads=1)
    return result.centers, result.labels


SOLVERS: dict[str, Solver] = {f"effort={each}": partial(_auto, effort=each) for each in EFFORTS}


def _curve(points: np.ndarray, k: int) -> Curve:
    """Seed by seed, so that a busy moment of the machine falls on all alike."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in SOLVERS | PEERS}
    for effort in (0.01, 1):  # so that the kernels are loaded
        _auto(points, k, _SEEDS, effort)
    for seed in range(_SEEDS):
        for name, solver in (SOLVERS | PEERS).items():
            if not runs[name] or runs[name][0][0] < _SLOW:
                seconds, answer = timed(partial(solver, points, k, seed))
                runs[name].append((seconds, sum_of_squares(points, *answer)))
    means = {name: np.mean(each, axis=0) for name, each in runs.items()}
    return {
        name: (t, 100 * (value / means["effort=1"][1] - 1)) for name, (t, value) in means.items()
    }


def _draw(curves: dict[str, Curve]) -> None:
    figure = Figure(figsize=(11, 2.5 * len(curves) / 3 + 0.6), layout="constrained")
    for axes, (title, curve) in zip(
        figure.subplots(len(curves) // 3, 3).flat, curves.items(), strict=True
    ):
        axes.plot(*zip(*(curve[name] for name in SOLVERS), strict=True), "k.-", label="auto")
        for name, marker in zip(PEERS, "os^vD*", strict=True):
            axes.plot(*curve[name], marker, label=name)
        axes.set(xscale="log", title=title)
        axes.title.set_fontsize(10)
        axes.set_yscale("symlog", linthresh=1)
        excesses = [excess for _, excess in curve.values()]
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


def measurements() -> Measurements:
    curves = {}
    for name, make, k in TUNED + UNSEEN:
        title = f"{name}, k={k}"
        curve = curves[title] = _curve(np.ascontiguousarray(make(), np.float32), k)
        yield title, ""
        for solver, (seconds, excess) in curve.items():
            yield f"  {solver}", f"{seconds:8.3f} s {excess:+z8.3f}%"
    _draw(curves)
