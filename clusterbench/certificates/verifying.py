"""Read a certificate, and hold each of its claims against the data."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from clusterbench.certificates import checker, medoid_checker
from clusterbench.certificates.format import (
    FORMAT,
    LATER_READING,
    MEDOID_VERSION,
    READING,
    Certificate,
    checksum,
    statement,
)
from clusterbench.common.arrays import Floats, Ints, as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import METRICS
from clusterbench.common.text import first_few, printable
from clusterbench.common.wording import held_notices, tell
from clusterbench.preparing.checks import as_weights
from clusterbench.preparing.choosing_columns import repeated
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.table import Table, select
from clusterbench.reading.formats import open_source
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind

# The time allowed unless the user says otherwise: some seconds, and more for each row.
_SECONDS, _SECONDS_FOR_A_ROW = 30.0, 0.05
_LARGEST_SUBSET = 10_000  # whose eigenvalues cannot be interrupted. `exact` stays well below it
_OF_NUMBERS = (Kind.NUMBER, Kind.AMOUNT, Kind.VECTOR)
_FLAGS = ("exclude", "missing", "categorical", "label_column", "weight_column", "sheet")
_FLAGS_OF_TEXT = ("delimiter", "decimal", "encoding")


class Refuted(Exception):
    """The certificate can be read, but does not hold for the data."""


class Unchecked(Exception):
    """Whether the certificate holds cannot be told, or would take too much work to tell."""


def verify(file: Path, path: Path, seconds: float | None = None) -> str:
    """What the certificate at `path` proves, and of which part of `file`, in words."""
    certificate = FORMAT.read(path)
    data = certificate["data"]
    keys = [*READING, *(LATER_READING if certificate["version"] > 2 else ())]
    options = ReadOptions(**{key: data["reading"][key] for key in keys if key in data["reading"]})
    has_medoids, metric = certificate["version"] == MEDOID_VERSION, METRICS[certificate["metric"]]
    options = replace(options, is_matrix=metric.is_matrix)
    if options.weight_column is not None and not has_medoids:
        raise Refuted("it names a weight column, but its bound is for rows that all count once")
    table = _certified_table(file, options, data["sha256"])
    if table.weights is not None and not has_medoids:
        raise Refuted(f"the rows of {file} have weights, but its bound is for rows that count once")
    encoder = Encoder.of_columns(table).fitted(table.points, data["scale"], table.weights)
    heed_limit = _timer(seconds or _SECONDS + _SECONDS_FOR_A_ROW * len(table.points))
    if has_medoids:
        _check_medoids(encoder.points(table, metric, False), table.weights, certificate, heed_limit)
    else:
        _check(encoder.scaled(as_plain(table.points)), certificate, heed_limit)
    scaled = f", after {data['scale']} scaling" if data["scale"] else ""
    proven = (
        f"With k={certificate['k']}{' medoids' * has_medoids} under {metric.name}{scaled}, no "
        f"objective is below {certificate['lower_bound']:.8g}. Its clustering has "
        f"{certificate['objective']:.8g}: {statement(certificate)}."
    )
    if certificate["uncertified"] and statement(certificate) != "optimal":
        proven += " That is the root bound. It also claims a higher one, which is not certified."
    about = (f"  {name:<9}{fact}" for name, fact in _subject(table, options, data["scale"]))
    lines = [proven, f"That is about this part of {table.source.name}, which it chose:", *about]
    if repeats := repeated(table.source, table.columns):
        lines.append(f"Warning: {repeats} So this is no bound for the file's own columns.")
    return "\n".join(map(printable, lines))


def _certified_table(file: Path, options: ReadOptions, sha256: str) -> Table:
    source = open_source(file, options)
    refusal = None
    # An earlier release left out a column of amounts, and could drop the rows that had one.
    for each in (options, replace(options, knows_amounts=False)):
        try:
            with held_notices.set_to([]) as notices:
                table = select(source, each)
        except InputError as error:
            refusal = error if each is options else refusal
            continue
        if checksum(table.points) == sha256:
            for level, text in notices or ():
                tell(source.name, text, level)
            return table
    if refusal and not source.once_misread:
        raise refusal
    if source.once_misread:
        raise Unchecked(
            f"it was made for other values than those read from {file}. An earlier release misread "
            f"files with {source.once_misread}, like this one; if it made the certificate, "
            "make that again"
        )
    raise Refuted(f"it was made for other values than those in {file}")


def _subject(table: Table, options: ReadOptions, scale: str | None) -> Iterator[tuple[str, str]]:
    source, chosen = table.source, set(table.columns)
    dropped = f"; {table.n_dropped} more dropped" if table.n_dropped else ""
    yield "rows", f"{len(table.points)}{dropped}"
    yield "columns", f"{len(table.names)}: {first_few(table.names)}"
    numeric = (c for c, kind in enumerate(source.kinds) if kind in _OF_NUMBERS)
    if unused := [source.names[column] for column in numeric if column not in chosen]:
        yield "left out", first_few(unused)
    yield "scaling", scale or "none"
    flags = [f"--columns {first_few(options.columns)}"] if options.columns else []
    for key in (*_FLAGS, *_FLAGS_OF_TEXT):
        if value := getattr(options, key):
            shown = repr(value) if isinstance(value, str) else first_few(value)
            flags.append(f"--{key.replace('_', '-')} {shown}")
    flags += ["--drop-missing"] if options.drop_missing else []
    flags += [] if options.header is None else ["--header" if options.header else "--no-header"]
    yield "options", " ".join(flags) or "none"


def _timer(seconds: float) -> Callable[[], None]:
    end = time.monotonic() + seconds

    def heed_limit() -> None:
        if time.monotonic() > end:
            raise Unchecked(f"its grounds take more than {seconds:.3g} s. --time-limit allows more")

    return heed_limit


def _check(points: Floats, certificate: Certificate, heed_limit: Callable[[], None]) -> None:
    metric, k, claimed = certificate["metric"], certificate["k"], certificate["lower_bound"]
    centers, labels = certificate["centers"], certificate["labels"]
    if centers.shape != (k, points.shape[1]) or labels.shape != (len(points),) or labels.max() >= k:
        raise Refuted(f"it does not put {len(points)} points in k={k} clusters")
    with _in_range():
        _check_objective(checker.lengths((points - centers[labels]).T, metric).sum(), certificate)
        lower_bound = max(_lower_bound(points, metric, k, certificate["grounds"], heed_limit), 0.0)
    if not claimed <= lower_bound:
        raise Refuted(
            f"it claims a lower bound of {claimed:.10g}, but its grounds give {lower_bound:.10g}"
        )


def _check_medoids(
    data: Floats, weights: Floats | None, certificate: Certificate, heed_limit: Callable[[], None]
) -> None:
    metric, k, grounds = certificate["metric"], certificate["k"], certificate["grounds"]
    medoids, labels, count = certificate["medoids"], certificate["labels"], len(data)
    if certificate["weights_sha256"] != (None if weights is None else checksum(weights[:, None])):
        raise Refuted("it was made for other weights")
    weights = np.ones(count) if weights is None else as_weights(weights, count)
    is_sound = labels.shape == (count,) and len(medoids) == len(set(medoids)) == k > labels.max()
    if not (is_sound and medoids.max() < count and weights[medoids].all()):
        raise Refuted(f"it does not put {count} rows with k={k} of them as their medoids")
    if not weights.all():  # a row of weight 0 takes no part
        rows = np.flatnonzero(weights)
        data = data[np.ix_(rows, rows) if METRICS[metric].is_matrix else rows]
        medoids, labels, weights = np.searchsorted(rows, medoids), labels[rows], weights[rows]
    steps = grounds["steps"] if grounds["kind"] == "medoids" else []
    if any(len(step["prices"]) != len(data) or step["action"] >= len(data) for step in steps):
        raise Refuted("a step has not one price for each row, or names a row that the data lacks")
    with _in_range():
        costs, claimed = (
            medoid_checker.WeightedCosts(data, metric, weights),
            certificate["lower_bound"],
        )
        _check_objective(costs.objective(medoids, labels), certificate)
        if not medoid_checker.proves(claimed, costs, k, steps, heed_limit):
            raise Refuted(f"it claims a lower bound of {claimed:.10g}, which its steps do not give")


def _check_objective(objective: float, certificate: Certificate) -> None:
    if not math.isclose(objective, certificate["objective"], rel_tol=1e-9):
        raise Refuted(f"its clustering has the objective {objective:.10g}, not the one it states")


@contextmanager
def _in_range() -> Iterator[None]:
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except (FloatingPointError, OverflowError):
        raise Refuted("its numbers are too large to work with") from None


def _lower_bound(
    points: Floats, metric: str, k: int, grounds: Certificate, heed_limit: Callable[[], None]
) -> float:
    if grounds["kind"] == "prices":
        prices, ceiling = grounds["prices"], grounds["ceiling"]
        if prices.shape != (len(points),):
            raise Refuted("it has not one price for each point")
        return checker.price_bound(points, metric, k, prices, ceiling, heed_limit)
    if grounds["kind"] in ("subsets", "cuts"):
        return _sum_over(points, metric, k, grounds, heed_limit)
    is_spectral = grounds["kind"] == "spectral" and metric == "sqeuclidean"
    return checker.spectral_bound(points, k) if is_spectral else 0.0


def _sum_over(
    points: Floats, metric: str, k: int, grounds: Certificate, heed_limit: Callable[[], None]
) -> float:
    """A clustering of all the points clusters each subset, so disjoint subsets' bounds add up."""
    lower_bounds, seen = [], set[int]()
    for subset in grounds["subsets"]:
        heed_limit()
        rows, before = subset["rows"], len(seen)
        seen.update(rows.tolist())
        if len(seen) != before + len(rows) or rows.max() >= len(points):
            raise Refuted("its subsets overlap, or name rows that the data lacks")
        if len(rows) > _LARGEST_SUBSET:
            raise Unchecked(f"a subset has {len(rows)} rows, and the limit is {_LARGEST_SUBSET}")
        own, extras = points[rows], {}
        if grounds["kind"] == "cuts":
            own, extras["counts"] = _without_copies(own, subset["groups"])
            if subset["cuts"] is not None:
                extras["penalties"] = subset["unit"] * _penalties(len(own), subset)
        if len(subset["matrix"]) != len(own) * (len(own) + 1) // 2:
            raise Refuted("a subset's matrix is not of that subset's size")
        lower_bounds.append(
            checker.subset_bound(own, metric, k, subset["unit"] * subset["matrix"], **extras)
        )
    return math.fsum(lower_bounds)


def _without_copies(points: Floats, groups: Ints) -> tuple[Floats, Floats]:
    """A point for each group, and the groups' sizes."""
    if groups.shape != (len(points),):
        raise Refuted("a subset has not one group for each of its rows")
    _, firsts, places, counts = np.unique(groups, True, True, True)
    if (points != points[firsts][places]).any():
        raise Refuted("it takes points for copies of one another that are not")
    return points[firsts], counts.astype(np.float64)


def _penalties(n_points: int, subset: Certificate) -> Floats:
    cuts, multipliers = subset["cuts"], subset["multipliers"]
    if multipliers is None or cuts.shape != (len(multipliers), 4) or cuts.max() >= n_points:
        raise Refuted("its cuts are not each four of the subset's points, with a multiplier")
    if multipliers.sum(dtype=np.float64) >= 2**48:
        raise Refuted("its numbers are too large to work with")
    return checker.cut_penalties(n_points, cuts, multipliers)
