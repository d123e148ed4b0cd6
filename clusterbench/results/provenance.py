"""What a folder records beside its rows: which config, data and code they came from."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from clusterbench.common.fields import Format, Optional, keyed, whole
from clusterbench.common.files import CONFIGS, file_checksum
from clusterbench.common.parameters import as_switch
from clusterbench.common.yaml_file import Node
from clusterbench.results.columns import FORMAT_VERSION

CONFIG, PROVENANCE, REFERENCES = "config.yaml", "provenance.json", "references"
SHIPPED = "shipped:"

_FIELDS = {
    "source": Optional(str),
    "config_checksums": Optional({"report": str, "runs": str}),
    "report_settings": Optional([str]),
    "planned_runs": Optional(whole()),
    "planned_repeats": Optional(keyed(whole())),
    "reduced": Optional(bool),
    "not_run": Optional(keyed(str)),
    "datasets": Optional(
        [{"name": str, "sha256": str, "shape": Optional([whole()]), "cells": Optional([str])}]
    ),
    "sample_seeds": Optional(keyed(whole())),
    "names": Optional(keyed(str)),
    "code": Optional(keyed(keyed(str))),
    "environments": Optional([{"date": str, "cpu": str, "system": str, "versions": keyed(str)}]),
}
_FORMAT = Format(
    "a folder's provenance",
    None,
    dict.fromkeys(range(1, FORMAT_VERSION + 1), _FIELDS),
    "It is damaged: restore it, or delete it",
    version_key="format_version",
)


def read_provenance(folder: Path) -> dict[str, Any]:
    """Empty if the folder has none."""
    return _FORMAT.read(folder / PROVENANCE) if (folder / PROVENANCE).is_file() else {}


def source_of(path: Path, folder: Path) -> str:
    """Where a folder's config or code is, in a form that survives moving both."""
    if path.resolve().parent == CONFIGS.resolve():
        return SHIPPED + path.name
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return path.resolve().as_posix()


def source_path(source: str, folder: Path) -> Path:
    if source.startswith(SHIPPED):
        return CONFIGS / source.removeprefix(SHIPPED)
    return Path(os.path.normpath(folder.resolve() / source))


def edited_algorithms(provenance: dict[str, Any], folder: Path) -> list[str]:
    """A user's own, with a file that is at hand and is not as it was when they ran."""
    return [
        name
        for name, files in provenance.get("code", {}).items()
        for paths in [{source_path(source, folder): then for source, then in files.items()}]
        if any(path.is_file() and file_checksum(path) != then for path, then in paths.items())
    ]


def checksums_of(config: Node) -> dict[str, str]:
    """Of its report, and of what says which runs to make. They count `yes` as `true`."""
    rest = config.plain(as_switch)
    report, _ = rest.pop("report", None), rest.pop("description", None)
    texts = {"report": json.dumps(report), "runs": json.dumps(rest)}
    return {part: hashlib.sha256(text.encode()).hexdigest()[:16] for part, text in texts.items()}
