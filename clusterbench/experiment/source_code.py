"""A checksum of a user's own algorithm, so that editing it makes its stored rows stale."""

import contextlib
import functools
import inspect
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clusterbench.common.files import file_checksum
from clusterbench.solving.external import resolve


def source_files(name: str) -> dict[Path, str]:
    """With checksums: of the algorithm and all that it wraps, and of the module that wraps it."""
    layers = list(_layers(resolve(name), set()))
    if len(layers) > 1 or _file_of(layers[0]) is None:
        layers.append(pkgutil.resolve_name(name.partition(":")[0]))
    return {file: file_checksum(file) for layer in layers if (file := _file_of(layer))}


def format_1_checksum(name: str) -> str:
    """Format 1 saw only the outermost layer's file, and often none."""
    return file_checksum(file) if (file := _file_of(resolve(name))) else ""


def _layers(target: Any, seen: set[int]) -> Iterator[Any]:
    if not callable(target) or id(target) in seen:
        return
    seen.add(id(target))
    yield target
    for inner in _held_by(target):
        yield from _layers(inner, seen)


def _held_by(target: Any) -> Iterator[Any]:
    if inspect.isclass(target):
        return
    if isinstance(target, functools.partial):
        yield from (target.func, *target.args, *target.keywords.values())
    elif hasattr(target, "__wrapped__"):  # as `functools.wraps` and Numba leave it
        yield target.__wrapped__
    elif inspect.isfunction(target):
        for cell in target.__closure__ or ():
            with contextlib.suppress(ValueError):  # an empty cell
                yield cell.cell_contents
    else:
        yield from (type(target), *getattr(target, "__dict__", {}).values())


def _file_of(layer: Any) -> Path | None:
    try:
        file = Path(inspect.getfile(layer))
    except (TypeError, OSError):
        return None
    return file if file.is_file() else None
