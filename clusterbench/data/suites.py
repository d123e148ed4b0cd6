"""Named groups of the catalog's sets, each set with its usual numbers of clusters."""

from typing import NamedTuple

from clusterbench.data.catalog import CATALOG, P_MEDIANS


class Member(NamedTuple):
    dataset: str
    ks: tuple[int, ...]
    scale: str = "none"


class Suite(NamedTuple):
    description: str
    members: tuple[Member, ...]


def _each(names: str, *ks: int, scale: str = "none") -> tuple[Member, ...]:
    """Without `ks`, each set has its true k."""
    return tuple(Member(n, ks or (CATALOG[n].true_k or 0,), scale) for n in names.split())


SUITES = {
    "offline": Suite(
        "Five bundled and generated sets, too few for a test; needs no download",
        _each("iris", 3, 5, 10)
        + _each("breast_cancer", 2, 10, 20)
        + _each("outliers", 7, 15)
        + _each("uniform", 10, 50, 100)
        + _each("series", 10, 30),
    ),
    "varied": Suite(
        "Fourteen unlike sets, enough for a test; needs no download",
        _each("iris breast_cancer", 10)
        + _each("outliers", 15)
        + _each("uniform", 50)
        + _each("series spiral", 30)
        + _each("separated overlapping unequal elongated heavy_tailed nested counts ratings"),
    ),
    "sipu": Suite(
        "Fränti's basic benchmark, at the true k",
        _each("a1 a2 a3 s1 s2 s3 s4 birch1 birch2 unbalance"),
    ),
    "labelled": Suite(
        "Small sets of many shapes with known classes, at the true k",
        _each("d31 r15 aggregation engytime hepta lsun tetra twodiamonds wingnut iris")
        + _each("wine wdbc", scale="zscore"),
    ),
    "dimensions": Suite(
        "Nine clusters in 2 to 15 dimensions", _each(" ".join(f"d{d}" for d in range(2, 16)))
    ),
    "inca": Suite(
        "The cells of the INCA paper, but for kegg",
        _each("bavaria1 bavaria2 iris", *range(2, 11))
        + _each("breast_cancer u1060 segmentation", 2, 3, 5, 7, 10, 12, 15, 18, 20)
        + _each("pcb3038 page_blocks d15112 eeg pla85900", 2, 3, 5, 10, 15, 20, 25),
    ),
    "p-median": Suite(
        "The OR-Library's forty matrices, whose optima are known; needs `metric: precomputed`",
        tuple(Member(name, (k,)) for name, (_, k) in P_MEDIANS.items()),
    ),
    "sudoso-aloise": Suite(
        "Forty instances in the plane whose optima are known, or nearly",
        _each("pr299 fl417 ali535 gr666", 2, 4, 6, 8, 10)
        + _each("u1060", 10, 20, 30, 40, 50)
        + _each("u2152", 20, 30, 40, 50, 60)
        + _each("fl3795", 40, 50, 60, 70, 80)
        + _each("rl5934", 60, 70, 80, 90, 100),
    ),
    "hard": Suite(
        "Many clusters, where good methods still differ",
        _each("u1060 pcb3038 d15112 pla85900 segmentation page_blocks", 50, 100),
    ),
    "wide": Suite(
        "Sixteen columns",
        _each("bridge", 256) + _each("pendigits", 10, 50) + _each("letter", 26),
    ),
}


def published_ks(dataset: str) -> tuple[int, ...]:
    """The numbers of clusters at which a paper reports on it; the INCA paper's, if several do."""
    others = _each("kegg", 2, 3, 5, 10, 15, 20, 25) + _each("bridge", 256)
    members = SUITES["inca"].members + SUITES["sudoso-aloise"].members + others
    members += SUITES["p-median"].members
    return next((each.ks for each in members if each.dataset == dataset), ())
