"""Whether this Numba has the private names that the quicker compiler and the safer cache rely on.

Where one is missing, Numba's own compiler or cache serves. That costs time, and changes no result.
"""

import logging
from collections.abc import Callable
from importlib import import_module
from types import ModuleType

import numba

log = logging.getLogger(__name__)


def require(owner: object, *names: str) -> None:
    """Raises `AttributeError` for a missing name. Overriding one would else pass in silence."""
    for name in names:
        getattr(owner, name)


def if_supported(module: str, part: str) -> ModuleType | None:
    """One of this package's modules, if it can be imported and its `check_numba` passes."""
    try:
        found = import_module(f"{__package__}.{module}")
        check: Callable[[], None] = found.check_numba
        check()
    except (ImportError, AttributeError, TypeError) as error:
        log.warning(
            "Numba %s has changed inside (%s), so its own %s is used. That is slower, and gives "
            "the same results.",
            *(numba.__version__, error, part),
        )
        return None
    return found
