"""The named data sets."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints, as_classes
from clusterbench.common.errors import DataUnavailable, InputError, unknown
from clusterbench.common.files import DATASETS
from clusterbench.common.text import own_spelling
from clusterbench.data import catalog_formats as formats
from clusterbench.data import generators, shapes
from clusterbench.data.dataset import Dataset
from clusterbench.data.derived_classes import equal_clusters
from clusterbench.data.sources import Locator, sources_of

log = logging.getLogger(__name__)

STAND_IN_SUFFIX = "-synthetic"


@dataclass(frozen=True)
class CatalogEntry:
    shape: tuple[int, int]
    true_k: int | None
    read: Callable[..., formats.Labelled]  # takes the paths of its files, if it has any
    credit: str = "generated"
    # For the stand-in: neighbouring centres' distance over the deviation within a cluster.
    separation: float | None = None
    derive_classes: Callable[[Floats, int], Ints | None] | None = None  # if its files have none

    def read_checked(self, *paths: Path) -> formats.Labelled:
        points, classes = self.read(*paths)
        if points.shape != self.shape:
            raise ValueError(f"it has shape {points.shape}, not {self.shape}")
        return points, classes


def _gaussian(n: int, d: int, k: int, credit: str, separation: float) -> CatalogEntry:
    return CatalogEntry((n, d), k, formats.plain, credit, separation)


_A, _S, _D = "Kärkkäinen & Fränti 2002", "Fränti & Virmajoki 2006", "Kärkkäinen & Fränti"
_VEENMAN, _FCPS = "Veenman, Reinders & Backer 2002", "Ultsch 2005, FCPS"
_D_SEPARATIONS = (24, 34, 51, 33, 46, 41, 54, 58, 51, 59, 54, 60, 59, 60)
_SUDOSO_ALOISE = (
    *(("pr", 299), ("fl", 417), ("ali", 535), ("gr", 666)),
    *(("u", 2152), ("fl", 3795), ("rl", 5934)),
)

# Beasley's p-median problems, in their order: for each number of vertices, the numbers of medoids.
_P_MEDIAN_SIZES = {
    100: (5, 10, 10, 20, 33),
    200: (5, 10, 20, 40, 67),
    300: (5, 10, 30, 60, 100),
    400: (5, 10, 40, 80, 133),
    500: (5, 10, 50, 100, 167),
    600: (5, 10, 60, 120, 200),
    700: (5, 10, 70, 140),
    800: (5, 10, 80),
    900: (5, 10, 90),
}
P_MEDIANS = {
    f"pmed{number}": problem
    for number, problem in enumerate(((n, k) for n, ks in _P_MEDIAN_SIZES.items() for k in ks), 1)
}

CATALOG = {
    "a1": _gaussian(3000, 2, 20, _A, 4.8),
    "a2": _gaussian(5250, 2, 35, _A, 4.8),
    "a3": _gaussian(7500, 2, 50, _A, 4.8),
    "s1": _gaussian(5000, 2, 15, _S, 5.8),
    "s2": _gaussian(5000, 2, 15, _S, 4.5),
    "s3": _gaussian(5000, 2, 15, _S, 3.05),
    "s4": _gaussian(5000, 2, 15, _S, 2.66),
    **{
        f"d{d}": CatalogEntry((675 * d + 1, d), 9, formats.plain, _D, separation, equal_clusters)
        for d, separation in enumerate(_D_SEPARATIONS, start=2)
    },
    "birch1": CatalogEntry((100_000, 2), 100, formats.plain, "Zhang et al. 1997"),
    "birch2": CatalogEntry((100_000, 2), 100, formats.plain, "Zhang et al. 1997"),
    "unbalance": CatalogEntry((6500, 2), 8, formats.plain, "Rezaei & Fränti 2016"),
    "d31": CatalogEntry((3100, 2), 31, formats.plain, _VEENMAN),
    "r15": CatalogEntry((600, 2), 15, formats.plain, _VEENMAN),
    "aggregation": CatalogEntry((788, 2), 7, formats.plain, "Gionis, Mannila & Tsaparas 2007"),
    "engytime": CatalogEntry((4096, 2), 2, formats.plain, _FCPS),
    "hepta": CatalogEntry((212, 3), 7, formats.plain, _FCPS),
    "lsun": CatalogEntry((400, 2), 3, formats.plain, _FCPS),
    "tetra": CatalogEntry((400, 3), 4, formats.plain, _FCPS),
    "twodiamonds": CatalogEntry((800, 2), 2, formats.plain, _FCPS),
    "wingnut": CatalogEntry((1016, 2), 2, formats.plain, _FCPS),
    "wine": CatalogEntry((178, 13), 3, formats.plain, "UCI"),
    "wdbc": CatalogEntry((569, 30), 2, formats.plain, "UCI"),
    "bavaria1": CatalogEntry((89, 3), None, formats.sized, "Späth 1980"),
    "bavaria2": CatalogEntry((89, 4), None, formats.sized, "Späth 1980"),
    **{
        f"{prefix}{n}": CatalogEntry((n, 2), None, formats.tsplib, "Reinelt 1991, TSPLIB")
        for prefix, n in (("u", 1060), ("pcb", 3038), ("d", 15112), ("pla", 85900))
    },
    **{
        f"{prefix}{n}": CatalogEntry((n, 2), None, formats.sized, "Reinelt 1991, TSPLIB")
        for prefix, n in _SUDOSO_ALOISE
    },
    "bridge": CatalogEntry((4096, 16), None, formats.image_blocks, "standard test image"),
    "segmentation": CatalogEntry((2310, 19), 7, formats.segmentation, "UCI"),
    "page_blocks": CatalogEntry((5473, 10), 5, formats.page_blocks, "UCI"),
    "eeg": CatalogEntry((14980, 14), 2, formats.arff, "Roesler 2013, UCI"),
    "pendigits": CatalogEntry((10992, 16), None, formats.sized, "UCI"),
    "letter": CatalogEntry((20000, 16), None, formats.sized, "UCI"),
    "glass": CatalogEntry((214, 9), None, formats.sized, "UCI"),
    "sonar": CatalogEntry((208, 60), None, formats.sized, "UCI"),
    "ecoli": CatalogEntry((336, 7), None, formats.sized, "UCI"),
    "body": CatalogEntry((507, 5), None, formats.body, "Heinz et al. 2003"),
    "skin": CatalogEntry((245_057, 3), 2, formats.class_last, "UCI"),
    "kegg": CatalogEntry((53413, 20), None, formats.kegg, "Naeem & Asghar 2011, UCI"),
    **{
        name: CatalogEntry((n, n), None, formats.shortest_paths, "Beasley 1985, OR-Library")
        for name, (n, _) in P_MEDIANS.items()
    },
    "iris": CatalogEntry((150, 4), 3, formats.bundled, "Fisher 1936, UCI"),
    "breast_cancer": CatalogEntry((683, 9), 2, formats.bundled, "Wolberg, UCI"),
    "uniform": CatalogEntry((10_000, 2), None, generators.uniform),
    "series": CatalogEntry((20_000, 5), 10, generators.series),
    "numbers": CatalogEntry((1_000_000, 1), None, generators.numbers),
    "outliers": CatalogEntry((129, 2), None, generators.outliers),
    "separated": CatalogEntry((2000, 2), 25, shapes.separated),
    "overlapping": CatalogEntry((2000, 8), 20, shapes.overlapping),
    "unequal": CatalogEntry((2000, 2), 12, shapes.unequal),
    "elongated": CatalogEntry((2000, 4), 15, shapes.elongated),
    "heavy_tailed": CatalogEntry((2000, 3), 15, shapes.heavy_tailed),
    "nested": CatalogEntry((2000, 3), 36, shapes.nested),
    "spiral": CatalogEntry((2000, 2), None, shapes.spiral),
    "counts": CatalogEntry((1500, 20), 12, shapes.counts),
    "ratings": CatalogEntry((1500, 6), 10, shapes.ratings),
    "pyramidal": CatalogEntry((24, 24), None, generators.pyramidal),
    "non_pyramidal": CatalogEntry((24, 24), None, generators.non_pyramidal),
    "theorem2": CatalogEntry((10, 10), None, generators.theorem2),
}


# What the papers call them, where that is more than another spelling.
_ALIASES = {
    **{f"Bavaria postal {n}": f"bavaria{n}" for n in (1, 2)},
    **{f"dim{d}": f"d{d}" for d in range(2, 16)},
    "SS2": "bavaria2",
    "Iris Plant": "iris",
    "TSPLIB1060": "u1060",
    "TSPLIB3038": "pcb3038",
    "Image Segmentation": "segmentation",
    "EEG Eye State": "eeg",
    "KEGG Metabolic Relation Network": "kegg",
    "Skin Segmentation": "skin",
}


def dataset_name(name: Any) -> Any:
    """The catalog's name for it. Any other text comes back as it is."""
    return own_spelling(name, CATALOG, _ALIASES)


def load(name: str, locator: Locator, stand_ins: bool = False) -> Dataset:
    if (name := dataset_name(name)) not in CATALOG:
        raise unknown("data set", name, CATALOG)
    entry = CATALOG[name]
    try:
        paths = [locator.locate(source, entry.read_checked) for source in sources_of(name)]
    except DataUnavailable as error:
        if not stand_ins or entry.separation is None:
            raise
        log.warning(
            "Using the generated stand-in %s%s, which is never compared with a published value: %s",
            name,
            STAND_IN_SUFFIX,
            error,
        )
        return stand_in(name)
    if entry.read is formats.bundled:
        paths = [DATASETS / f"{name}.csv"]
    try:
        points, classes = entry.read_checked(*paths)
    except ValueError as error:
        raise InputError(f"{paths[0]} is not {name}: {error}. Delete it and fetch it.") from None
    if entry.derive_classes and entry.true_k:
        derived = entry.derive_classes(points, entry.true_k)
        return Dataset(
            name, np.ascontiguousarray(points), derived, entry.true_k, has_derived_classes=True
        )
    classes = None if classes is None else as_classes(classes)
    return Dataset(name, np.ascontiguousarray(points), classes, entry.true_k)


def stand_in(name: str) -> Dataset:
    entry = CATALOG[name]
    assert entry.true_k is not None and entry.separation is not None
    points, classes = generators.gaussian_clusters(entry.shape, entry.true_k, entry.separation)
    return Dataset(name + STAND_IN_SUFFIX, points, classes, entry.true_k)


def availability(name: str, locator: Locator) -> str:
    sources = sources_of(name)
    if not sources:
        return "bundled" if CATALOG[name].read is formats.bundled else "generated"
    return "on disk" if all(map(locator.has, sources)) else "to fetch"
