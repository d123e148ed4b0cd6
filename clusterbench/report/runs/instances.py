"""What a cell solved, named so that cells of different folders can be joined."""

from typing import NamedTuple

from clusterbench.data.best_known import SUM_OF_DISTANCES
from clusterbench.report.runs.stored import Experiment, Settings

VIEWS = ("scale", "prepare", "drop_isolated")


class Instance(NamedTuple):
    """Objectives can be compared only between cells that agree in all of these."""

    dataset: str  # with any scaling, sampling or other criterion, as a reader should see it
    checksum: str  # of the values, and for a sample what drew it
    metric: str
    k: str  # as it was asked for


def instances_of(experiment: Experiment) -> dict[str, Instance]:
    """For each cell."""
    provenance, instances = experiment.provenance, {}
    checksums, seeds = _checksums(experiment), provenance.get("sample_seeds", {})
    for cell, settings in experiment.settings.items():
        shown = [
            f"{n}={settings[n]}"
            for n in (*VIEWS, "sample")
            if settings.get(n, "0") not in ("", "0")
        ]
        if settings["criterion"] not in SUM_OF_DISTANCES:
            shown.append(settings["criterion"])
        checksum = checksums[cell]
        if settings.get("sample"):  # an older folder does not say what drew it
            checksum += f" {settings.get('resample', '')} {seeds.get(cell, experiment.folder)}"
        name = settings["dataset"] + (f" ({', '.join(shown)})" if shown else "")
        instances[cell] = Instance(name, checksum, settings["metric"], settings["k"])
    return instances


def _checksums(experiment: Experiment) -> dict[str, str]:
    """An older folder lists its data sets, but not which cell used which."""
    listed: dict[str, list[str]] = {}
    known: dict[str, str] = {}
    for each in experiment.provenance.get("datasets", []):
        listed.setdefault(each["name"], []).append(each["sha256"])
        known |= dict.fromkeys(each.get("cells", []), each["sha256"])
    views: dict[str, set[tuple[str, ...]]] = {}
    for settings in experiment.settings.values():
        views.setdefault(settings["dataset"], set()).add(tuple(settings.get(n, "") for n in VIEWS))

    def inferred(cell: str, settings: Settings) -> str:
        candidates = listed.get(settings["dataset"], [])
        if not candidates:
            return str(experiment.folder)
        is_told_by_view = len(candidates) <= len(views[settings["dataset"]])
        return "+".join(candidates) if is_told_by_view else cell

    return {c: known.get(c) or inferred(c, s) for c, s in experiment.settings.items()}
