"""The papers that a config can belong to, and where the shipped runs of the four are."""

import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from clusterbench.files import PAPER_RUNS
from clusterbench.parameters import Parameter
from clusterbench.yaml_file import Node


@dataclass(frozen=True)
class Paper:
    title: str
    authors: str = ""

    def __str__(self) -> str:
        return f"{self.authors}: {self.title}" if self.authors else self.title


BEYOND = Paper("Beyond the papers")
PAPERS = {
    "dls": Paper(
        "Dynamic local search algorithm for the clustering problem", "Kärkkäinen and Fränti"
    ),
    "convex": Paper(
        "Dynamic programming and convex clustering", "Batagelj, Korenjak-Černe and Klavžar"
    ),
    "merge": Paper("Optimal clustering by merge-based branch-and-bound", "Fränti and Virmajoki"),
    "inca": Paper(
        "An incremental nonsmooth optimization algorithm for clustering using L1 and L∞ norms",
        "Ordin, Bagirov and Mohebi",
    ),
    "beyond": BEYOND,
}


def parse_paper(node: Node | None) -> Paper | None:
    """From a short name, or from a title and authors."""
    if node is None or node.value is None:
        return None
    if not isinstance(node.value, dict):
        return PAPERS[node.checked("paper", Parameter(str, choices=tuple(PAPERS)))]
    entries = node.mapping("paper", ("title", "authors"))
    if "title" not in entries:
        raise node.error("a paper needs a title. Add `title:`.")
    return Paper(**{key: each.checked(key, Parameter(str, "")) for key, each in entries.items()})


@contextmanager
def shipped_runs() -> Iterator[Path]:
    """The folder of a checkout, or a wheel's archive unpacked for the while."""
    if PAPER_RUNS.is_dir():
        yield PAPER_RUNS
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(f"{PAPER_RUNS}.tar.xz") as archive:
        # Python 3.11 has had filters only since its fourth patch.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
        yield Path(folder)
