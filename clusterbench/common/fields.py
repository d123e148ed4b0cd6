"""One way to check the fields of a stored format: models, certificates and results.

A format is described by plain data. A dict stands for an object with those keys, a list of one
item for a list of such items, a tuple for one of those texts, and a type for a value of that type.
A function checks a value itself, and returns it as it is to be used.
"""

import json
import math
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.files import read_text, write_atomically
from clusterbench.common.limits import limits

Check = Callable[[Any, str], Any]  # takes a value and its place, such as `scaling.factor`

_TYPE_NAMES = {str: "text", bool: "true or false", list: "a list", dict: "an object"}


class BadField(ValueError):
    """The message names the field, and says what is wrong with it."""


def checked(value: Any, field: Any, place: str) -> Any:
    """Keys that the description lacks are passed on as they are."""
    if isinstance(field, type):
        return _demand(isinstance(value, field), value, place, _TYPE_NAMES[field])
    if isinstance(field, tuple):
        if not isinstance(value, str) or value not in field:
            raise BadField(f"{place}: {reprlib.repr(value)} is none of {', '.join(field)}")
        return value
    if isinstance(field, list):
        items = enumerate(checked(value, list, place))
        return [checked(item, field[0], f"{place}[{index}]") for index, item in items]
    if isinstance(field, dict):
        content = dict(checked(value, dict, place))
        for key, inner in field.items():
            if key in content:
                content[key] = checked(content[key], inner, f"{place}.{key}".lstrip("."))
            elif not isinstance(inner, Optional):
                raise BadField(f"{place or 'it'} lacks {key!r}")
        return content
    return field(value, place)


@dataclass(frozen=True)
class Optional:
    """A key that may be absent."""

    field: Any

    def __call__(self, value: Any, place: str) -> Any:
        return checked(value, self.field, place)


def or_null(field: Any) -> Check:
    return lambda value, place: None if value is None else checked(value, field, place)


def keyed(field: Any) -> Check:
    """An object with any keys."""
    return lambda value, place: checked(
        value, dict.fromkeys(checked(value, dict, place), field), place
    )


def number(low: float = -math.inf) -> Check:
    def check(value: Any, place: str) -> float:
        _demand(type(value) in (int, float), value, place, "a number")
        return float(array(0, low)(value, place))

    return check


def whole(low: int = 0) -> Check:
    return lambda value, place: _demand(
        type(value) is int and value >= low, value, place, f"a whole number from {low}"
    )


def array(dimensions: int, low: float = -math.inf, is_whole: bool = False) -> Check:
    """Finite numbers in lists nested so deep, as a NumPy array."""
    kind = "whole numbers" if is_whole else "finite numbers"
    wanted = ("a finite number", f"a list of {kind}", f"equally long lists of {kind}")[dimensions]

    def check(value: Any, place: str) -> Any:
        import numpy as np  # `--help` imports this file

        try:
            values = np.asarray(value)
        except ValueError:
            values = np.asarray(None)
        is_sound = values.ndim == dimensions and values.dtype.kind in ("i" if is_whole else "iuf")
        _demand(is_sound, value, place, wanted)
        if not np.isfinite(values).all():
            raise BadField(f"{place}: a number is missing or infinite")
        if (values < low).any():
            raise BadField(f"{place}: {values.min():g} is below {low:g}")
        return values.astype(np.int64 if is_whole else np.float64, copy=False)

    return check


def _demand(holds: bool, value: Any, place: str, wanted: str) -> Any:
    if not holds:
        shown = "null" if value is None else reprlib.repr(value)
        raise BadField(f"{place or 'it'} is {shown}, not {wanted}")
    return value


def parsed(text: str, place: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadField(f"{place or 'it'} is not JSON ({error})") from None


@dataclass(frozen=True)
class Format:
    """A kind of JSON file."""

    noun: str  # such as `a model`
    name: str | None  # under the key `format`
    versions: Mapping[int, Any]  # the description of each
    mend: str
    version_key: str = "version"

    def read(self, path: Path) -> dict[str, Any]:
        self._check_size(path, path.stat().st_size if path.is_file() else 0)
        try:
            content = checked(parsed(read_text(path), ""), dict, "")
            if self.name and content.get("format") != self.name:
                raise BadField("its format is another")
            version = checked(content, {self.version_key: whole(1)}, "")[self.version_key]
            if version not in self.versions:
                raise InputError(
                    f"{path} has format version {version}, and this release reads up to "
                    f"{max(self.versions)}. Upgrade clusterbench."
                )
            return checked(content, self.versions[version], "")
        except BadField as fault:
            raise self.unreadable(path, fault) from None

    def unreadable(self, path: Path, fault: object) -> InputError:
        return InputError(f"{path} cannot be read as {self.noun}: {fault}. {self.mend}.")

    def write(self, path: Path, version: int, fields: Mapping[str, Any]) -> None:
        content = {"format": self.name, self.version_key: version, **fields}
        text = json.dumps(content, separators=(",", ":"), default=lambda each: each.tolist())
        self._check_size(path, len(text))
        write_atomically(path, text.encode() + b"\n")

    def _check_size(self, path: Path, size: int) -> None:
        if size > (most := limits().json_bytes):
            raise TooLarge(
                f"{path}: {self.noun} may have up to {most / 2**30:g} GiB, and this has more. "
                "Make it from fewer rows, columns or clusters."
            )
