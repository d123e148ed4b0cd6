"""Modules that have moved, under the names that released docs and pickles gave them."""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "clusterbench.errors": "clusterbench.common.errors",
    "clusterbench.parameters": "clusterbench.common.parameters",
    "clusterbench.preparing.columns": "clusterbench.preparing.steps",
    "clusterbench.reading.schema": "clusterbench.preparing.encoder",
}
_RENAMED = {"Encoder": "Schema"}  # from the name today


class OldNames:
    """A finder and a loader for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name, value in vars(import_module(_MOVED[module.__name__])).items():
            if not name.startswith("__"):
                setattr(module, _RENAMED.get(name, name), value)
