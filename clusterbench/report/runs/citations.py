"""The papers that a config can belong to."""

from clusterbench.parameters import Parameter
from clusterbench.render.document import Paper
from clusterbench.yaml_file import Node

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
