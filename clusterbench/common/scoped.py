"""A value that holds for the length of a `with` block, in one thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Scoped(Generic[Value]):
    """For what the outermost caller decides, and only code far below it needs."""

    def __init__(self, default: Value) -> None:
        self._variable = ContextVar("scoped", default=default)

    def __call__(self) -> Value:
        return self._variable.get()

    @contextmanager
    def set_to(self, value: Value) -> Iterator[Value]:
        token = self._variable.set(value)
        try:
            yield value
        finally:
            self._variable.reset(token)
