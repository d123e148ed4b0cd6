"""YAML whose values remember their lines, so that an error can point at them."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from clusterbench.common.errors import InputError, TooLarge, unknown
from clusterbench.common.files import read_text
from clusterbench.common.parameters import Parameter

MAX_BYTES = 256 * 1024
MAX_VALUES = 50_000  # with aliases expanded
MAX_CHARACTERS = 16 * MAX_BYTES  # likewise
MAX_DEPTH = 20

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_ZERO_PADDED = re.compile(r"[-+]?0[0-9_]+")
_MERGE_TAG = "tag:yaml.org,2002:merge"


class _Located(InputError):
    """An error that already names its place."""


@dataclass(frozen=True, eq=False)
class Node:
    value: Any  # a scalar, a list of nodes, or a dict of nodes
    place: str

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this node's place in front of any InputError."""
        try:
            yield
        except _Located:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    def error(self, message: str) -> InputError:
        return _Located(f"{self.place}: {message}")

    def plain(self, convert: Callable[[Any], Any] = lambda scalar: scalar) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain(convert) for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain(convert) for node in self.value]
        return convert(self.value)

    def mapping(self, what: str, keys: Iterable[str] | None = None) -> dict[str, "Node"]:
        """The entries, all of which must be among `keys` if those are given."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.error(f"{what} must be lines of `key: value`.")
        for key, node in self.value.items():
            if keys is not None and key not in keys:
                raise node.error(str(unknown("key", key, keys)))
        return self.value

    def each(self) -> list["Node"]:
        """The items of a list, or else the value alone."""
        if self.value == []:
            raise self.error("this list is empty. Give it a value, or remove the key.")
        return self.value if isinstance(self.value, list) else [self]

    def checked(self, name: str, parameter: Parameter) -> Any:
        with self.blamed():
            return parameter.check(name, self.plain())


def read_yaml(path: Path) -> Node:
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise TooLarge(f"{path}: larger than {MAX_BYTES // 1024} KiB. Is it really a config?")
    text = read_text(path).replace("\u00a0", " ").rstrip("\x1a")
    try:
        _check_depth(text, path)
        loader = _Loader(text)
        root = loader.get_single_node()
        return _Converter(path, loader).convert(root) if root else Node(None, str(path))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: not valid YAML: {error.problem}. "
            "Check the brackets and quotes, and indent with spaces, not tabs."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None


def _check_depth(text: str, path: Path) -> None:
    # The parser streams, but building the tree recurses, in C.
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise TooLarge(f"{path}: nested more than {MAX_DEPTH} deep. Flatten it.")


@dataclass
class _Converter:
    path: Path
    loader: Any
    n_values: int = 0
    n_characters: int = 0

    def convert(self, node: yaml.Node, depth: int = 0, line: int | None = None) -> Node:
        place = f"{self.path}, line {(node.start_mark.line if line is None else line) + 1}"
        self.n_values += 1
        if self.n_values > MAX_VALUES or depth > MAX_DEPTH:
            raise TooLarge(
                f"{place}: the file expands to more than {MAX_VALUES} values or {MAX_DEPTH} "
                "levels. Shorten its lists, and remove aliases that nest or refer to themselves."
            )
        if isinstance(node, yaml.SequenceNode):
            return Node([self.convert(item, depth + 1) for item in node.value], place)
        if isinstance(node, yaml.MappingNode):
            return Node(self._entries(node, depth), place)
        self._count(node.value, place)
        return Node(self._scalar(node), place)

    def _count(self, text: str, place: str) -> None:
        self.n_characters += len(text)
        if self.n_characters > MAX_CHARACTERS:
            raise TooLarge(
                f"{place}: the file expands to more than {MAX_CHARACTERS:,} characters. Remove "
                "aliases that repeat a long text."
            )

    def _scalar(self, node: yaml.Node) -> Any:
        """Without the surprises of YAML 1.1, where `NO` is false, `010` is 8 and `2:10` is 130."""
        text = node.value
        try:
            value = self.loader.construct_object(node)
            if isinstance(value, int) and _ZERO_PADDED.fullmatch(text):
                return int(text.replace("_", ""))
        except (ValueError, KeyError, AttributeError):
            return text
        if isinstance(value, int) and value.bit_length() > 1024:  # as no float can hold it
            return f"{text[:20]}..."
        if isinstance(value, bool):
            return value if text.lower() in ("true", "false") else text
        return value if isinstance(value, int | float | None) and ":" not in text else text

    def _entries(self, node: yaml.MappingNode, depth: int) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in node.value:
            child = self.convert(value, depth + 1, key.start_mark.line)
            if key.tag == _MERGE_TAG:
                for source in child.each():
                    merged = source.mapping("what << merges") | merged
            elif not isinstance(key, yaml.ScalarNode):
                raise child.error("a key must be a plain word.")
            elif key.value in own:
                raise child.error(f"{key.value!r} is given twice. Keep one.")
            else:
                self._count(key.value, child.place)
                own[key.value] = child
        return merged | own
