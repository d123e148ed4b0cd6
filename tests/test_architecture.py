"""Imports point down the list of layers, never up, and never round in a circle."""

import ast
from collections import Counter
from graphlib import CycleError, TopologicalSorter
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
    {"choosing"},
    {"algorithms"},
    {"render"},
    {"data"},
    {"preparing"},
    {"writing"},
    {"reading"},
    {"kernels"},
    {"compiling"},
    {"common", "old_names"},
]
JITTED = {"choosing", "algorithms", "kernels", "compiling"}
NO_FILES = {"pandas", "click", "common.files", "render", "data", "preparing", "writing", "reading"}
FORBIDDEN = {
    "certificates": JITTED,
    "solving": {"pandas", "click", "data", "report"},
    "report": JITTED,
    "results": JITTED,
    "explaining": JITTED,
    "choosing": NO_FILES,
    "algorithms": NO_FILES,
    "render": JITTED,
    "data": JITTED,
    "preparing": JITTED,
    "writing": JITTED,
    "reading": JITTED,
    "common": {"pandas", "click"},
    "kernels": {"pandas", "click"},
    "compiling": {"pandas", "click"},
}
SOURCES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imported_by(source):
    for node in ast.walk(ast.parse((PACKAGE / source).read_text("utf-8"))):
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
        inside = name.removeprefix("clusterbench.")
        assert not any(f"{inside}.".startswith(f"{each}.") for each in FORBIDDEN.get(own, ())), name
        assert own == "compiling" or package not in ("numba", "llvmlite")
        if package == "clusterbench" and part != "__version__":
            assert depth(part) >= depth(own), name


def cycle_in(imports):
    """`imports` has each module's names. Importing a name runs the module that holds it."""

    def module_of(name):
        return name if name in imports or "." not in name else module_of(name.rpartition(".")[0])

    graph = {module: set(map(module_of, names)) for module, names in imports.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other_even_inside_a_function_or_a_package():
    assert cycle_in({"p.a": ["p.b.f"], "p.b": ["p.c"], "p.c": ["p.a.g", "numpy.f"]})
    imports = {
        ".".join(["clusterbench", *source.with_suffix("").parts]).removesuffix(".__init__"): list(
            imported_by(source)
        )
        for source in SOURCES
    }
    assert cycle_in(imports) is None


def nodes_of(kind):
    for source in SOURCES:
        tree = ast.parse((PACKAGE / source).read_text("utf-8"))
        yield from ((source, node) for node in ast.walk(tree) if isinstance(node, kind))


def asks_for_a_name(comparison):
    """Of `auto` or a metric that has its own way. The bounds' `method` has a value `auto` too."""
    texts = {node.value for node in ast.walk(comparison) if isinstance(node, ast.Constant)}
    names = {"auto", "cosine", "precomputed"}
    return bool(texts & names) and ast.unparse(comparison.left) != "method"


def test_code_asks_a_record_and_not_for_a_name():
    assert asks_for_a_name(ast.parse('entry.name in ("auto", "exact")').body[0].value)
    assert not [
        (str(at), node.lineno) for at, node in nodes_of(ast.Compare) if asks_for_a_name(node)
    ]


def sets_a_field_of_a_source(target):
    owner = ast.unparse(target.value).rpartition(".")[2]
    return isinstance(target.ctx, ast.Store) and owner in ("source", "block", "head", "opened")


def test_nothing_changes_a_source_once_it_is_opened():
    assert sets_a_field_of_a_source(ast.parse("table.source.kinds = []").body[0].targets[0])
    found = nodes_of(ast.Attribute)
    assert not [(str(at), node.lineno) for at, node in found if sets_a_field_of_a_source(node)]


def test_no_two_public_classes_have_one_name():
    counts = Counter(node.name for _, node in nodes_of(ast.ClassDef) if node.name[0] != "_")
    assert not [name for name, count in counts.items() if count > 1]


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
    found = {str(each): lossy_zips((PACKAGE / each).read_text("utf-8")) for each in SOURCES}
    assert not {source: lines for source, lines in found.items() if lines}
