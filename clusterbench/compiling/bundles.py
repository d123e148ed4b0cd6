"""Named tuples that kernels hand to each other whole.

Numba passes a tuple as its scalars: some 250 for the trial engine, taken apart and put together
again at each call. LLVM then removes all that, but writing and reading it takes seconds.
"""

from typing import Any, TypeVar

from numba import types
from numba.extending import models, register_model, typeof_impl

Class = TypeVar("Class", bound=type)


def bundle(cls: Class) -> Class:
    """For a `NamedTuple` of unlike fields that is made in Python, and never in jitted code."""
    typeof_impl.register(cls)(
        lambda value, context: _Bundle([typeof_impl(field, context) for field in value], cls)
    )
    return cls


class _Bundle(types.NamedTuple):
    pass


@register_model(_Bundle)
class _BundleModel(models.TupleModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument
