"""Which of a config's `params` go to which of its algorithms."""

import logging
from collections.abc import Iterator
from typing import Any

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.parameters import Parameter, as_switch
from clusterbench.common.yaml_file import Node
from clusterbench.solving import request as requests
from clusterbench.solving.entry import Algorithm

log = logging.getLogger(__name__)

Block = dict[str, Node]


class SharedParameters:
    """A parameter may suit only some of the algorithms that it reaches, but must suit one."""

    def __init__(self, blocks: list[Block]) -> None:
        reached: dict[tuple[str, Node], list[Algorithm]] = {}
        for block in blocks:
            for entry in block["params"].value.items():
                reached.setdefault(entry, []).extend(algorithms_in(block))
        self._takers = {}
        for (name, node), algorithms in reached.items():
            self._takers[name, node] = [a for a in algorithms if requests.takes_parameter(a, name)]
            if not self._takers[name, node]:
                valid = [key for algorithm in algorithms for key in algorithm.parameters]
                raise node.error(str(unknown("parameter", name, valid)))

    def of(self, block: Block, algorithm: Algorithm) -> dict[str, list[Any]]:
        """Each parameter's values."""
        axes = {
            name: [_value_of(node, algorithm, name) for node in self._meant(algorithm, name, axis)]
            for name, axis in block["params"].value.items()
            if requests.takes_parameter(algorithm, name)
        }
        return {name: values for name, values in axes.items() if values}

    def _meant(self, algorithm: Algorithm, name: str, axis: Node) -> Iterator[Node]:
        """A late parameter gets only the values that no other algorithm of the config takes."""
        late = [each for each in self._takers[name, axis] if _is_late(each, name)]
        others = [each for each in self._takers[name, axis] if not _is_late(each, name)]
        for node in axis.each():
            takers = [each.name for each in others if late and _accepts(each, name, node)]
            if not _is_late(algorithm, name):
                if takers or not any(_accepts(each, name, node) for each in late):
                    yield node
            elif not takers:
                yield node
            elif _accepts(algorithm, name, node):
                log.warning(
                    "%s: %s goes to %s, and not to %s. For that, put it in a block of its own.",
                    *(axis.place, name, takers[0], algorithm.name),
                )


def algorithms_in(block: Block) -> Iterator[Algorithm]:
    for node in block["algorithm"].each():
        with node.blamed():
            algorithm = requests.find_algorithm(node.plain())
        yield algorithm


def _is_late(algorithm: Algorithm, name: str) -> bool:
    return name in algorithm.parameters and algorithm.parameters[name].is_late


def _accepts(algorithm: Algorithm, name: str, node: Node) -> bool:
    try:
        requests.check_parameter(algorithm, name, node.plain())
    except InputError:
        return False
    return True


def _value_of(node: Node, algorithm: Algorithm, name: str) -> Any:
    """For a user's own algorithm, a word such as `no` is text, unless the parameter is a switch."""
    with node.blamed():
        requests.check_parameter(algorithm, name, value := node.plain())
    if algorithm.is_external and isinstance(value, str) and as_switch(value) != value:
        kind = algorithm.parameters.get(name, Parameter(object)).kind
        if kind is bool:
            return as_switch(value)
        if kind is not str and value.islower() and value not in ("true", "false"):
            log.warning(
                "%s: %s gets the text %r. For a switch, write true or false.",
                node.place,
                name,
                value,
            )
    return value
