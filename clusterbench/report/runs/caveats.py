"""What a reader must know beside a cell's figure, and what a table's figures count."""

from clusterbench.common.text import first_few
from clusterbench.report.runs.cells import Measured
from clusterbench.report.runs.wording import measure_label
from clusterbench.report.spec.fields import Selection
from clusterbench.results.experiment import Experiment

_SUCCESS = {
    "true_k": ("Where k was chosen", "found the true number of clusters"),
    "located": ("Where the true k was given", "have centroid index 0"),
    "matches_best": ("Where a given k has no ground truth", "reach the best objective"),
}


def caveats_of(experiment: Experiment) -> dict[str, list[str]]:
    """For the cells that have any."""
    runs = experiment.runs.loc[experiment.is_ok, ["cell", "k", "noise"]]
    asked = experiment.k_asked[experiment.is_ok]
    caveats: dict[str, list[str]] = {}
    for text, figures in (
        ("{} with fewer clusters", runs["cell"][runs["k"] < asked].value_counts()),
        ("{} with more clusters than asked", runs["cell"][runs["k"] > asked].value_counts()),
        ("{:.3g} noise points", runs["noise"].fillna(0).groupby(runs["cell"]).mean()),
    ):
        for cell, figure in figures[figures > 0].items():
            caveats.setdefault(cell, []).append(text.format(figure))
    for cell, each in experiment.distinct("revision").items():
        if len(each) > 1:
            caveats.setdefault(cell, []).append(f"mixes revisions {' and '.join(sorted(each))}")
    return caveats


def at_k_text(cell: Measured) -> list[str]:
    record = cell.at_k_record
    return [f"{cell.at_k} of {cell.runs} runs at k={record['at_k']}"] if record else []


def what_counts(
    experiment: Experiment, spec: Selection, cells: list[Measured], says_all: bool, more: str = ""
) -> list[str]:
    """A table's notes. Without `says_all`, only what its heading does not. `more` ends a rate's."""
    notes, tests = [], {cell.cell: spec.measure for cell in cells}
    if spec.measure == "success":
        tests = {cell: experiment.success_tests[cell] for cell in tests}
        ways = [way for test, way in _SUCCESS.items() if test in tests.values()]
        notes.append(f"Percent of runs that {ways[0][1] if len(ways) == 1 else 'succeeded'}{more}.")
        notes += [f"{where}, those are the runs that {how}." for where, how in ways if ways[1:]]
        if "none" in tests.values():
            notes.append("-: there is no ground truth, known value or other run to reach.")
    elif spec.is_rate:
        notes.append(f"Percent of {spec.measured.counts}{more}.")
    elif says_all or spec.relative or spec.unit or spec.above:
        meaning = (
            ", the mean squared distance of a point to its centre" if spec.measure == "mse" else ""
        )
        notes.append(f"Values: {measure_label(spec)}{meaning}.")
    if by_best := [cell for cell, test in tests.items() if test == "matches_best"]:
        notes.append(_which_best(experiment, spec, by_best))
    if any(cell.at_k_record for cell in cells):
        notes.append(
            "More clusters always cost less, so only the runs at one k count: the k that was "
            "given, or else the true k, or else the commonest."
        )
    return notes


def _which_best(experiment: Experiment, spec: Selection, cells: list[str]) -> str:
    problems = experiment.problems[experiment.runs["cell"].isin(cells)]
    is_lower = problems["known"] < experiment.lowest_objectives(spec.within)[problems.index]
    text = "The best is the lowest of these runs"
    if names := problems["shown"][is_lower].unique().tolist():
        if is_lower.all():
            return "The best is the best known value."
        return f"{text}, or for {first_few([f'({n})' for n in names], 5)} the best known value."
    if problems["known"].notna().all():
        return f"{text}, which is at least as low as the best known value."
    is_proven = experiment.runs["optimal"].groupby(experiment.problems["problem"]).transform("max")
    if is_proven[problems.index].all():
        return f"{text}, which is proven optimal."
    return f"{text}; a lower objective may exist."
