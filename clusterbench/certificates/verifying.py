"""Read a certificate, and hold each of its claims against the data."""

import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.arrays import Floats, Ints, Points, as_plain, row_blocks
from clusterbench.certificates import checker
from clusterbench.errors import InputError
from clusterbench.files import read_text
from clusterbench.gaps import PROVEN_GAP, excess_text
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.table import read_table
from clusterbench.scaling import SCALINGS, Scaling

FORMAT, VERSION = "clusterbench certificate", 1

Certificate = Mapping[str, Any]


class Refuted(Exception):
    """The certificate can be read, but does not hold for the data."""


def verify(file: Path, path: Path) -> str:
    """What the certificate at `path` proves of the data in `file`, in words."""
    try:
        certificate = json.loads(read_text(path))
        if certificate["format"] != FORMAT:
            raise ValueError("its format is another")
        if certificate["version"] != VERSION:
            raise InputError(
                f"{path} has version {certificate['version']}, and this release reads version "
                f"{VERSION}. Upgrade clusterbench."
            )
        data = certificate["data"]
        points = read_table(file, ReadOptions(**data["reading"])).points
        if checksum(points) != data["sha256"]:
            raise Refuted(f"it was made for other values than those in {file}")
        scaling = Scaling.of(points, _one_of(SCALINGS, data["scale"] or "none"))
        check(scaling.apply(as_plain(points)), certificate)
        scaled = f", after {data['scale']} scaling" if data["scale"] else ""
        return (
            f"With k={certificate['k']} under {certificate['metric']}{scaled}, no objective is "
            f"below {certificate['lower_bound']:.8g}. Its clustering has "
            f"{certificate['objective']:.8g}: {statement(certificate)}."
        )
    except InputError:
        raise
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} cannot be read as a certificate: {fault}. Make one with "
            "`clusterbench cluster --certificate`."
        ) from None


def check(points: Floats, certificate: Certificate) -> None:
    metric = _one_of(("sqeuclidean", "l1", "linf"), certificate["metric"])
    k, claimed = int(_whole(certificate["k"])), float(_finite(certificate["lower_bound"]))
    centers, labels = _finite(certificate["centers"]), _whole(certificate["labels"])
    if centers.shape != (k, points.shape[1]) or labels.shape != (len(points),) or labels.max() >= k:
        raise Refuted(f"it does not put {len(points)} points in k={k} clusters")
    objective = checker.lengths((points - centers[labels]).T, metric).sum()
    if not math.isclose(objective, certificate["objective"], rel_tol=1e-9):
        raise Refuted(f"its clustering has the objective {objective:.10g}, not the one it states")
    with np.errstate(all="raise", under="ignore"):
        try:
            floor = max(_floor(points, metric, k, certificate["grounds"]), 0.0)
        except FloatingPointError:
            raise Refuted("its numbers are too large to work with") from None
    if not claimed <= floor:
        raise Refuted(f"it claims a floor of {claimed:.10g}, but its grounds give {floor:.10g}")


def statement(certificate: Certificate) -> str:
    objective, floor = certificate["objective"], certificate["lower_bound"]
    if floor >= objective * (1 - PROVEN_GAP):
        return "optimal"
    if not (beyond := certificate["uncertified"]):
        return excess_text(objective, floor)
    return (
        f"{excess_text(objective, floor)}. That is the root bound; the search's "
        f"{beyond['lower_bound']:.8g} rests on {beyond['rests_on']}, which is not certified"
    )


def checksum(points: Points) -> str:
    """Of the values, so that the same numbers in another kind of file pass."""
    digest = hashlib.sha256(str(points.shape).encode())
    for block in row_blocks(points):
        digest.update((block + 0.0).astype("<f8", order="C").data)
    return digest.hexdigest()


def _floor(points: Floats, metric: str, k: int, grounds: Certificate) -> float:
    kind = _one_of(("none", "spectral", "prices", "subsets"), grounds["kind"])
    if kind == "prices":
        prices, ceiling = _finite(grounds["prices"]), float(_finite(grounds["ceiling"]))
        if prices.shape != (len(points),):
            raise Refuted("it has not one price for each point")
        return checker.price_floor(points, metric, k, prices, ceiling)
    if kind == "subsets":
        return _sum_over(points, metric, k, grounds["subsets"])
    is_spectral = kind == "spectral" and metric == "sqeuclidean"
    return checker.spectral_floor(points, k) if is_spectral else 0.0


def _sum_over(points: Floats, metric: str, k: int, subsets: list[Certificate]) -> float:
    """A clustering of all the points clusters each subset, so disjoint subsets' floors add up."""
    floors, seen = [], set[int]()
    for subset in subsets:
        rows, matrix = _whole(subset["rows"]), _finite(subset["unit"]) * _finite(subset["matrix"])
        before = len(seen)
        seen.update(rows.tolist())
        if len(seen) != before + len(rows) or rows.max() >= len(points):
            raise Refuted("its subsets overlap, or name rows that the data lacks")
        floors.append(checker.subset_floor(points[rows], metric, k, matrix))
    return math.fsum(floors)


def _finite(values: Any) -> Floats:
    array = np.asarray(values, np.float64)
    if not np.isfinite(array).all():
        raise ValueError("a number is missing or infinite")
    return array


def _whole(values: Any) -> Ints:
    array = np.asarray(values)
    if array.dtype.kind != "i" or (array < 0).any():
        raise ValueError("k, the labels and the rows must be whole numbers from 0")
    return array


def _one_of(choices: tuple[str, ...], value: Any) -> str:
    if value not in choices:
        raise ValueError(f"{value!r} is none of {', '.join(choices)}")
    return value
