"""Write a certificate. docs/bounds.md describes the format."""

import json
from dataclasses import asdict
from pathlib import Path

from clusterbench.certificates.verifying import FORMAT, VERSION, checksum, statement
from clusterbench.files import write_atomically
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.table import Table
from clusterbench.solving.result import Result


def write_certificate(
    path: Path, table: Table, options: ReadOptions, scale: str | None, metric: str, result: Result
) -> str:
    """Returns what it certifies, in words."""
    grounds, searched = result.grounds, result.lower_bound or 0.0
    floor = min(grounds.floor, result.objective) if grounds else 0.0
    beyond = {"lower_bound": searched, "rests_on": result.rests_on or "an exhaustive search"}
    certificate = {
        "format": FORMAT,
        "version": VERSION,
        "data": {"sha256": checksum(table.points), "reading": asdict(options), "scale": scale},
        "metric": metric,
        "k": result.k,
        "objective": result.objective,
        "lower_bound": floor,
        "uncertified": beyond if searched > floor else None,
        "centers": result.centers,
        "labels": result.labels,
        "grounds": {"kind": grounds.kind, **grounds.values} if grounds else {"kind": "none"},
    }
    text = json.dumps(certificate, separators=(",", ":"), default=lambda array: array.tolist())
    write_atomically(path, text.encode() + b"\n")
    return statement(certificate)
