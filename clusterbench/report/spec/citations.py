"""The papers that a config can belong to."""

from clusterbench.common.parameters import Parameter
from clusterbench.common.yaml_file import Node
from clusterbench.render.document import Paper

BEYOND = Paper("Beyond the papers")
PAPERS = {
    "dls": Paper(
        "Dynamic local search algorithm for the clustering problem",
        "Kärkkäinen and Fränti",
        "University of Joensuu, Department of Computer Science, Report A-2002-6, 2002",
    ),
    "convex": Paper(
        "Dynamic programming and convex clustering",
        "Batagelj, Korenjak-Černe and Klavžar",
        "Algorithmica 11, 1994",
    ),
    "merge": Paper(
        "Optimal clustering by merge-based branch-and-bound",
        "Fränti and Virmajoki",
        "Applied Computing and Intelligence 2(1), 63–82, 2022",
    ),
    "inca": Paper(
        "An incremental nonsmooth optimization algorithm for clustering using L1 and L∞ norms",
        "Ordin, Bagirov and Mohebi",
        "Journal of Industrial and Management Optimization 16(6), 2020",
    ),
    "beyond": BEYOND,
}


def parse_paper(node: Node | None) -> Paper | None:
    """From a short name, or from a title, authors and source."""
    if node is None or node.value is None:
        return None
    if not isinstance(node.value, dict):
        return PAPERS[node.checked("paper", Parameter(str, choices=tuple(PAPERS)))]
    entries = node.mapping("paper", ("title", "authors", "source"))
    if "title" not in entries:
        raise node.error("a paper needs a title. Add `title:`.")
    return Paper(**{key: each.checked(key, Parameter(str, "")) for key, each in entries.items()})
