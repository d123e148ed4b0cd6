"""Count the numbers in the source of `auto` and of choosing k, inside functions too.

    python -m scripts.count_numbers [CHECKOUT]

0, 1 and 2 are arithmetic, and an index is a place. Every other number counts, tuned or not.
"""

import ast
import sys
from collections import Counter
from pathlib import Path

SOURCES = (
    "algorithms/auto/*.py",
    "algorithms/bulk/*.py",
    "algorithms/haste.py",
    "algorithms/work.py",
    "choosing/**/*.py",
    "common/tuning.py",
    "solving/budget.py",
    "solving/mending.py",
    "solving/passes/refining.py",
)


def numbers_in(source: str) -> list[float]:
    nodes = list(ast.walk(ast.parse(source)))
    indices = [node.slice for node in nodes if isinstance(node, ast.Subscript)]
    indices += [each for index in indices if isinstance(index, ast.Tuple) for each in index.elts]
    return [
        node.value
        for node in nodes
        if isinstance(node, ast.Constant)
        and isinstance(node.value, int | float)
        and node.value not in (0, 1, 2)
        and node not in indices
    ]


def count(checkout: Path) -> Counter[str]:
    package = checkout / "clusterbench"
    files = (file for pattern in SOURCES for file in package.glob(pattern))
    return Counter(
        {
            file.relative_to(package).as_posix(): len(numbers_in(file.read_text("utf-8")))
            for file in files
        }
    )


if __name__ == "__main__":
    counts = +count(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1])
    for name, number in [*counts.most_common(), ("in all", counts.total())]:
        print(f"{number:4} {name}")
