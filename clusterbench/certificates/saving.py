"""Write a certificate."""

from pathlib import Path
from typing import Any

from clusterbench.certificates.format import (
    FORMAT,
    LATER_READING,
    MEDOID_VERSION,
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
        **_centers(instance, result),
        "labels": result.labels,
        "grounds": {"kind": grounds.kind, **grounds.values} if grounds else {"kind": "none"},
    }
    version = version_for(grounds.kind if grounds else "none", reading)
    FORMAT.write(path, version if result.medoids is None else MEDOID_VERSION, certificate)
    if (certified := statement(certificate)) == "optimal" or searched <= lower_bound:
        return certified
    return (
        f"{certified}. That is the root bound; the search's {searched:.8g} rests on "
        f"{beyond['rests_on']}, which is not certified"
    )


def _centers(instance: Instance, result: Result) -> dict[str, Any]:
    if result.medoids is None:
        assert result.model
        return {"centers": result.model.scaled_centers}
    weights = instance.table.weights
    return {
        "medoids": result.medoids,
        "weights_sha256": None if weights is None else checksum(weights[:, None]),
    }


def _reading(instance: Instance) -> dict[str, Any]:
    """`verify` chooses columns by the format's own rule, which knows neither codes nor vectors."""
    table, options = instance.table, instance.settings.options
    is_later = options.missing or options.categorical or instance.request.algorithm.has_medoids
    keys = [*READING, *(LATER_READING if is_later else ())]
    reading = {key: getattr(options, key) for key in keys}
    if reading["columns"] is None and not options.is_matrix and has_codes_or_vectors(table.source):
        names, places = table.source.names, table.source.places
        reading["columns"] = [
            names[c] if len(places[names[c]]) == 1 else str(c + 1) for c in table.columns
        ]
    return reading
