"""Imports point down the list of layers, never up."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "clusterbench"
LAYERS = [
    {"__init__", "__main__", "cli"},
    {"experiment"},
    {"api", "estimator", "loading", "certificates"},
    {"report"},
    {"results"},
    {"solving"},
    {"explaining"},
    {"algorithms"},
    {"render"},
    {"data"},
    {"preparing"},
    {"reading"},
    {"kernels"},
    {"compiling"},
    {"arrays", "cores", "errors", "fields", "files", "gaps", "lateness", "parameters"}
    | {"dask_cluster", "text", "yaml_file"},
]
JITTED = {"algorithms", "kernels", "compiling"}
FORBIDDEN = {
    "certificates": JITTED,
    "solving": {"pandas", "click", "data", "report"},
    "report": JITTED,
    "results": JITTED,
    "explaining": JITTED,
    "algorithms": {"pandas", "click", "files", "render", "data", "reading"},
    "render": JITTED,
    "data": JITTED,
    "preparing": JITTED,
    "reading": JITTED,
    "kernels": {"pandas", "click"},
    "compiling": {"pandas", "click"},
}
SOURCES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imported_by(source):
    for node in ast.walk(ast.parse((PACKAGE / source).read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def depth(name):
    return next(index for index, layer in enumerate(LAYERS) if name in layer)


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_imports_point_down(source):
    own = Path(source.parts[0]).stem
    for name in imported_by(source):
        package, part, *_ = [*name.split("."), "__version__"]
        assert (part if package == "clusterbench" else package) not in FORBIDDEN.get(own, ())
        assert own == "compiling" or package not in ("numba", "llvmlite")
        if package == "clusterbench" and part != "__version__":
            assert depth(part) >= depth(own), name


def lossy_zips(code):
    """The lines of those that stop at their shortest input without a word."""
    return [
        node.lineno
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "zip"
        and "strict=True" not in map(ast.unparse, node.keywords)
    ]


def test_no_zip_drops_data():
    assert lossy_zips("zip(a, b)\nzip(a, b, strict=False)\nzip(*c, strict=True)") == [1, 2]
    found = {str(each): lossy_zips((PACKAGE / each).read_text()) for each in SOURCES}
    assert not {source: lines for source, lines in found.items() if lines}
