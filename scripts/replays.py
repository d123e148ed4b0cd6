"""Record what each algorithm answers on small seeded cases, for tests/algorithms/test_replay.py.

It only adds: a case that is stored for an algorithm's revision is never run again. A case is stored
only if its answer survives noise in the last digits of the points, as another processor rounds
differently.
"""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench import InputError, cluster
from clusterbench.common.arrays import Floats, all_costs
from clusterbench.common.metrics import METRICS
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.registry import ALGORITHMS

FOLDER = Path(__file__).parents[1] / "tests" / "replays"
SAME_OBJECTIVE = 1e-7  # relative; the iterative solvers stop near a minimum, not on it

Case = dict[str, Any]  # the arguments of `cluster()`, and the `shape` of its points

_SEEDS_EACH, _SEEDS_TRIED = 2, 40
_NOISE, _NOISY_RUNS = 1e-13, 6
_EXPONENTIAL = ("merge-bb", "partition-bb", "repetitive-bb", "jensen-dp", "exact")
# Searches are cut short, since at the optimum every seed and every variant would agree.
_BRIEF = {"iterations": 25, "generations": 1, "population": 4, "min_iterations": 8, "settle": 4}


def file_of(algorithm: Algorithm) -> Path:
    return FOLDER / f"{algorithm.name}-{algorithm.revision}.jsonl"


def stored(algorithm: Algorithm) -> list[dict[str, Any]]:
    path = file_of(algorithm)
    return list(map(json.loads, path.read_text("utf-8").splitlines())) if path.is_file() else []


def cases_of(algorithm: Algorithm) -> Iterator[Case]:
    """Each metric, and under the first also each criterion and each choice of a parameter."""
    is_tiny = algorithm.name in _EXPONENTIAL
    plain: Case = {"shape": [9, 2] if is_tiny else [60, 3], "k": 3 if is_tiny else 7}
    plain |= {name: value for name, value in _BRIEF.items() if name in algorithm.parameters}
    yield from (plain | {"metric": metric} for metric in algorithm.metrics)
    if algorithm.minimises_criterion:
        yield from (plain | {"criterion": each} for each in algorithm.criteria[1:])
    elif algorithm.k == "criterion":
        yield from (plain | {"k": "2..9", "criterion": each} for each in algorithm.criteria)
    elif algorithm.k == "own rule":
        yield plain | {"k": "2..9"}
    for name, parameter in algorithm.parameters.items():
        others = (choice for choice in parameter.choices if choice != parameter.default)
        for choice in [not parameter.default] if parameter.kind is bool else others:
            metrics = algorithm.metrics if name == "solver" else algorithm.metrics[:1]
            smaller = {"shape": [21, 2], "k": 3} if name == "solver" else {}
            yield from (plain | smaller | {name: choice, "metric": each} for each in metrics)


def points_of(shape: list[int], seed: int) -> Floats:
    """Whole numbers from the Lehmer generator, which no release of NumPy can change."""
    state, values = 1 + seed, []
    for _ in range(10 + shape[0] * shape[1]):
        values.append((state := state * 48271 % (2**31 - 1)) % 100_000)
    return np.reshape(values[10:], shape).astype(np.float64)


def answer(name: str, case: Case, seed: int, noise_seed: int | None = None) -> dict[str, Any]:
    arguments = dict(case)
    points = points_of(arguments.pop("shape"), seed)
    if noise_seed is not None:
        points *= 1 + _NOISE * np.random.default_rng(noise_seed).normal(size=points.shape)
    if case.get("metric") == "precomputed":
        points = all_costs(points, points, METRICS["l1"])
    result = cluster(points, algorithm=name, seed=seed, **arguments)
    return {"labels": " ".join(map(str, result.labels)), "objective": result.objective}


def agree(first: dict[str, Any], second: dict[str, Any]) -> bool:
    gap = abs(first["objective"] - second["objective"])
    return first["labels"] == second["labels"] and gap <= SAME_OBJECTIVE * first["objective"]


def _steady_answers(name: str, case: Case) -> Iterator[dict[str, Any]]:
    for seed in range(_SEEDS_TRIED):
        exact = answer(name, case, seed)
        if all(agree(exact, answer(name, case, seed, each)) for each in range(_NOISY_RUNS)):
            yield {"case": case, "seed": seed, **exact}


def main() -> None:
    for name, algorithm in ALGORITHMS.items():
        known = [each["case"] for each in stored(algorithm)]
        for case in (each for each in cases_of(algorithm) if each not in known):
            try:
                found = list(itertools.islice(_steady_answers(name, case), _SEEDS_EACH))
            except InputError as error:
                raise SystemExit(f"{name} refuses {case}: {error}") from None
            print(f"{name}: {case}: seeds {[each['seed'] for each in found]}")
            with file_of(algorithm).open("a") as file:
                file.writelines(json.dumps(each) + "\n" for each in found)


if __name__ == "__main__":
    main()
