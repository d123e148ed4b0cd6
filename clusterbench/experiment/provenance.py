"""What a results folder records beside its rows, so that it can be reported by itself."""

import functools
import json
import platform
import re
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from clusterbench.common.files import write_atomically
from clusterbench.common.version import __version__
from clusterbench.experiment.plan import Plan
from clusterbench.results.columns import FORMAT_VERSION
from clusterbench.results.provenance import (
    CONFIG,
    PROVENANCE,
    REFERENCES,
    read_provenance,
    source_of,
)


def record(plan: Plan, folder: Path, kept_rows: bool, will_run: bool) -> None:
    """Write the resolved config, the files that its report refers to, and the provenance."""
    config, report = plan.config, []
    copies: dict[Path, str] = {}
    for spec in config.specs:
        item = dict(spec.source)
        for key, path in spec.references().items():
            name = f"{REFERENCES}/{path.name}"
            if name in copies.values():  # perhaps another file's, from another folder
                name = f"{REFERENCES}/{len(copies)}-{path.name}"
            item[key] = copies.setdefault(path, name)
            (folder / REFERENCES).mkdir(exist_ok=True)
            write_atomically(folder / item[key], path.read_bytes())
        report.append(item)
    resolved = {
        "description": config.description,
        "paper": config.paper,
        "stand_ins": config.stand_ins,
        "optional": config.optional,
        "runs": config.blocks,
        "report": report,
    }
    text = yaml.safe_dump(
        {key: value for key, value in resolved.items() if value},
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
    )
    write_atomically(folder / CONFIG, text.encode())

    environments = read_provenance(folder).get("environments", []) if kept_rows else []
    if will_run and _environment() not in environments:
        environments.append(_environment())
    users: dict[tuple[str, tuple[int, ...], str], list[str]] = {}
    for cell_id, planned in plan.cells.items():
        data = planned.dataset
        users.setdefault((data.name, data.points.shape, data.checksum), []).append(cell_id)
    provenance = {
        "format_version": FORMAT_VERSION,
        "source": source_of(config.path, folder),
        "config_checksums": config.checksums,
        "report_settings": config.settings,
        "planned_runs": plan.n_runs,
        "planned_repeats": {cell_id: each.cell.repeats for cell_id, each in plan.cells.items()},
        "reduced": config.is_reduced or not set(plan.not_run) <= set(config.optional),
        "not_run": plan.not_run,
        "datasets": [
            {"name": name, "shape": shape, "sha256": checksum, "cells": cells}
            for (name, shape, checksum), cells in users.items()
        ],
        "sample_seeds": {
            key: p.cell.seed for key, p in plan.cells.items() if p.cell.settings["sample"]
        },
        "names": plan.names,
        "code": {
            name: {source_of(file, folder): each for file, each in files.items()}
            for name, files in plan.code.items()
        },
        "environments": environments,
    }
    write_atomically(folder / PROVENANCE, json.dumps(provenance, indent=1).encode() + b"\n")


@functools.cache
def _environment() -> dict[str, Any]:
    return {
        "date": datetime.now(UTC).date().isoformat(),
        "cpu": cpu_name(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {
            "clusterbench": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in ("numpy", "numba", "llvmlite")},
        },
    }


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.processor()
