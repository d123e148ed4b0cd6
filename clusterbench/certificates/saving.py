"""Write a certificate."""

from pathlib import Path
from typing import Any

from clusterbench.certificates.format import (
    FORMAT,
    LATER_READING,
    READING,
    checksum,
    statement,
    version_for,
)
from clusterbench.preparing.choosing_columns import has_codes_or_vectors
from clusterbench.solving.instance import Instance
from clusterbench.solving.result import Result


def write_certificate(path: Path, instance: Instance, result: Result) -> str:
    """Returns what it certifies, in words."""
    grounds, searched = result.grounds, result.lower_bound or 0.0
    lower_bound = min(grounds.lower_bound, result.objective) if grounds else 0.0
    beyond = {"lower_bound": searched, "rests_on": result.rests_on or "an exhaustive search"}
    reading = _reading(instance)
    certificate = {
        "data": {
            "sha256": checksum(instance.table.points),
            "reading": reading,
            "scale": instance.encoder.scale,
        },
        "metric": instance.request.metric.name,
        "k": result.k,
        "objective": result.objective,
        "lower_bound": lower_bound,
        "uncertified": beyond if searched > lower_bound else None,
        "centers": result.required_model().scaled_centers,
        "labels": result.labels,
        "grounds": {"kind": grounds.kind, **grounds.values} if grounds else {"kind": "none"},
    }
    FORMAT.write(path, version_for(grounds.kind if grounds else "none", reading), certificate)
    if (certified := statement(certificate)) == "optimal" or searched <= lower_bound:
        return certified
    return (
        f"{certified}. That is the root bound; the search's {searched:.8g} rests on "
        f"{beyond['rests_on']}, which is not certified"
    )


def _reading(instance: Instance) -> dict[str, Any]:
    """`verify` chooses columns by the format's own rule, which knows neither codes nor vectors."""
    table, options = instance.table, instance.settings.options
    keys = [*READING, *(LATER_READING if options.missing or options.categorical else ())]
    reading = {key: getattr(options, key) for key in keys}
    if reading["columns"] is None and has_codes_or_vectors(table.source):
        names, places = table.source.names, table.source.places
        reading["columns"] = [
            names[c] if len(places[names[c]]) == 1 else str(c + 1) for c in table.columns
        ]
    return reading
