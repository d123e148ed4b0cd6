"""Faults in a folder's runs, whatever its tables show."""

from collections import Counter

from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.results.experiment import Experiment
from clusterbench.results.provenance import PROVENANCE

# What `optimal` promises, with room for the rounding of a spreadsheet.
_PROVEN_GAP = 1.01 * PROVEN_GAP


def audit(experiment: Experiment) -> list[str]:
    runs, ok, faults = experiment.runs, experiment.is_ok, []
    if not ok.any():
        faults.append("no run has finished")
    if not experiment.provenance:
        faults.append(f"{PROVENANCE} is missing, so nothing says which runs should be here")
    if missing := experiment.n_planned - len(runs):
        faults.append(f"{missing} of {experiment.n_planned} runs are missing")
    for reason, count in Counter(runs["error"][runs["status"] == "error"]).most_common(3):
        faults.append(f"{count} of {len(runs)} runs ended in an error: {reason}")
    finished, timed_out = (set(runs["cell"][mask]) for mask in (ok, runs["status"] == "timeout"))
    if both := finished & timed_out:
        faults.append(f"the means of {len(both)} cell(s) leave out runs that timed out")
    if over := int((ok & (runs["k"] > experiment.k_asked)).sum()):
        faults.append(f"{over} run(s) have more clusters than were asked for")
    proven = runs[ok & (runs["optimal"] == 1)]
    gaps = (proven["objective"] - proven["lower_bound"]).abs()
    if unproven := int((~(gaps <= _PROVEN_GAP * proven["objective"])).sum()):
        faults.append(f"{unproven} run(s) are called optimal, but do not meet their lower bound")
    return [f"Faulty runs: {experiment.name}: {fault}" for fault in faults]
