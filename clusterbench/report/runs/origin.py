"""The config that a results folder came from, and edits to its `report:` since the last run."""

import hashlib
import json
import logging
import os
from pathlib import Path
from typing import Any

from clusterbench.errors import InputError
from clusterbench.files import CONFIGS
from clusterbench.parameters import as_switch
from clusterbench.report.runs.spec import Spec, parse_specs
from clusterbench.yaml_file import Node, read_yaml

log = logging.getLogger(__name__)

_SHIPPED = "shipped:"


def source_of(config_path: Path, folder: Path) -> str:
    """Which config a folder belongs to, in a form that survives moving both."""
    if config_path.resolve().parent == CONFIGS.resolve():
        return _SHIPPED + config_path.name
    try:
        return Path(os.path.relpath(config_path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return config_path.resolve().as_posix()


def source_path(source: str, folder: Path) -> Path:
    if source.startswith(_SHIPPED):
        return CONFIGS / source.removeprefix(_SHIPPED)
    return Path(os.path.normpath(folder.resolve() / source))


def checksums_of(config: Node) -> dict[str, str]:
    """Of its report, and of what says which runs to make."""
    rest = _with_switches(config.plain())
    report, _ = rest.pop("report", None), rest.pop("description", None)
    texts = {"report": json.dumps(report), "runs": json.dumps(rest)}
    return {part: hashlib.sha256(text.encode()).hexdigest()[:16] for part, text in texts.items()}


def _with_switches(value: Any) -> Any:
    """Stored checksums count `yes` as `true`."""
    if isinstance(value, dict):
        return {key: _with_switches(each) for key, each in value.items()}
    return list(map(_with_switches, value)) if isinstance(value, list) else as_switch(value)


def edited_specs(folder: Path, provenance: dict[str, Any]) -> list[Spec] | None:
    """The config's report, if that alone has changed. A shipped config's changes with the release,
    and so is not followed."""
    source, then = provenance.get("source", ""), provenance.get("config_checksums")
    path = source_path(source, folder)
    if not then or source.startswith(_SHIPPED) or not path.is_file():
        return None
    try:
        config = read_yaml(path)
        entries = config.mapping("a config")
    except InputError as error:
        log.warning("Showing the stored report, as its config cannot be read: %s", error)
        return None
    now = checksums_of(config) if entries else then
    if now["report"] == then["report"]:
        return None
    if now["runs"] != then["runs"]:
        log.warning("%s has changed in more than its report. Run it to see the new one.", path)
        return None
    log.info("Showing the report as it now is in %s.", path)
    settings = provenance.get("report_settings")
    return parse_specs(entries["report"], path.parent, settings) if "report" in entries else []
