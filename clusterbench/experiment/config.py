"""Find and read a config, resolving what its blocks inherit."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.files import CONFIGS
from clusterbench.common.parameters import Parameter, as_switch
from clusterbench.common.yaml_file import Node, read_yaml
from clusterbench.data.catalog import CATALOG, dataset_name
from clusterbench.data.suites import SUITES
from clusterbench.experiment.grid import BLOCK_KEYS, Cell, expand, names_in, setting_of
from clusterbench.experiment.sharing import Block
from clusterbench.report.spec.citations import parse_paper
from clusterbench.report.spec.fields import Selection
from clusterbench.report.spec.parsing import parse_specs
from clusterbench.results.provenance import checksums_of
from clusterbench.results.settings import AXES, SETTINGS, own_name

_TOP_KEYS = (
    *BLOCK_KEYS,
    "runs",
    "description",
    "paper",
    "stand_ins",
    "optional",
    "quick",
    "report",
)
_ALTERNATIVES = (("suite", "dataset"), ("budget", "time_limit"))


@dataclass(frozen=True)
class Config:
    path: Path
    description: str
    paper: Any  # as it was written
    cells: list[Cell]
    stand_ins: bool
    optional: list[str]  # data sets to go without if they cannot be had
    specs: list[Selection]
    blocks: list[dict[str, Any]]  # each with all it inherits
    is_reduced: bool  # by --quick or --repeats
    settings: list[str]  # the names that its report may use
    checksums: dict[str, str]

    @property
    def name(self) -> str:
        return self.path.stem


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CONFIGS.glob("*.yaml"))}


def find_config(name: str) -> Path:
    """A file, or else the shipped config of that name."""
    path, shipped = Path(name), shipped_configs()
    if path.is_file():
        return path
    if path.parent in (Path(), Path("configs")) and path.stem in shipped:
        return shipped[path.stem]
    raise InputError(f"{name} is not a file; {unknown('shipped config', path.stem, shipped)}")


def load_config(
    path: Path,
    repeats: int | None = None,
    quick: bool = False,
    on_own_code: Callable[[list[str]], None] = lambda names: None,
) -> Config:
    """`on_own_code` hears of a user's algorithms and criteria before they are imported."""
    root = read_yaml(path)
    top = root.mapping("a config", _TOP_KEYS)
    empty = Node(None, root.place)
    inherited = (_inherit(top, node) for node in top.get("runs", empty).each())
    blocks = [each for block in inherited for each in _without_suites(block)]
    written = {name for block in blocks for name in block["params"].value}
    reduction = top.get("quick", empty).mapping("quick", ("repeats", *AXES))
    is_reduced = (quick and bool(reduction)) or any(
        repeats < setting_of(block, "repeats") for block in blocks if repeats is not None
    )
    parse_paper(top.get("paper"))
    if quick:
        blocks = [reduced for block in blocks if (reduced := _reduce(block, reduction))]
    if repeats is not None:
        blocks = [block | {"repeats": Node(repeats, "--repeats")} for block in blocks]
    for block in blocks:
        if missing := [key for key in ("algorithm", "dataset") if key not in block]:
            raise root.error(f"the key {missing[0]!r} is missing. Add it, at the top or in `runs`.")
    if own_code := _own_code(blocks):
        if str(folder := path.parent.resolve()) not in sys.path:
            sys.path.append(str(folder))
        on_own_code(own_code)
    cells = expand(blocks, root, path)
    # Also those of blocks that --quick leaves out, which the report may still name.
    parameters = {name for cell in cells for name in cell.request.params} | written
    settings = list(dict.fromkeys([*SETTINGS, "name", *sorted(parameters)]))
    return Config(
        path,
        top.get("description", empty).checked("description", Parameter(str)) or "",
        top.get("paper", empty).plain(),
        cells,
        bool(top.get("stand_ins", empty).checked("stand_ins", Parameter(bool))),
        names_in(top, "optional", CATALOG, dataset_name),
        parse_specs(top.get("report"), path.parent, settings),
        [Node(block, root.place).plain() for block in blocks],
        is_reduced,
        settings,
        checksums_of(root),
    )


def _inherit(top: Block, node: Node) -> Block:
    own = node.mapping("a block of `runs`", BLOCK_KEYS)
    params: Block = {}
    for level in (top, own):
        params |= level["params"].mapping("params") if "params" in level else {}
    inherited = {key: value for key, value in top.items() if key in BLOCK_KEYS}
    for first, second in _ALTERNATIVES:
        for level in (top, own):
            if first in level and second in level:
                raise level[first].error(f"give {first} or {second}, not both.")
        if first in own or second in own:
            inherited = {k: value for k, value in inherited.items() if k not in (first, second)}
    return inherited | own | {"params": Node(params, node.place)}


def _without_suites(block: Block) -> list[Block]:
    """A block for each set of the suites, with its usual k and scale unless others are given."""
    if "suite" not in block:
        return [block]
    place, blocks = block["suite"].place, []
    for name in names_in(block, "suite", SUITES):
        for dataset, ks, scale in SUITES[name].members:
            usual = {
                "dataset": Node(dataset, place),
                "k": Node([Node(k, place) for k in ks], place),
            }
            usual |= {} if scale == "none" or "prepare" in block else {"scale": Node(scale, place)}
            blocks.append(usual | {key: node for key, node in block.items() if key != "suite"})
    return blocks


def _reduce(block: Block, reduction: Block) -> Block | None:
    """The block with no more repeats, and only the axis values, that `quick` lists."""
    block = dict(block)
    for key, limit in reduction.items():
        if key == "repeats":
            most = setting_of(reduction, key)
            block[key] = Node(min(setting_of(block, key), most), limit.place)
        elif key in block:
            allowed = [own_name(key, node.plain(as_switch)) for node in limit.each()]
            kept = [n for n in block[key].each() if own_name(key, n.plain(as_switch)) in allowed]
            if not kept:
                return None
            block[key] = Node(kept, block[key].place)
    return block


def _own_code(blocks: list[Block]) -> list[str]:
    nodes = (block[key] for block in blocks for key in ("algorithm", "criterion") if key in block)
    names = (str(each.value).removeprefix("-") for node in nodes for each in node.each())
    return list(dict.fromkeys(name for name in names if ":" in name))
