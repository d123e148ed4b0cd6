"""Write the known differences of the INCA paper's tables, from the committed runs.

A cell's reason is a committed run that differs in one setting and meets it. Else it is unexplained.
Run this only after a change that is meant: what it lists no longer fails `report --check`.
"""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace

from clusterbench.common.files import CONFIGS, PAPER_RUNS
from clusterbench.render.verdicts import Verdict
from clusterbench.report.papers.cell_verdicts import CellVerdicts, Compared
from clusterbench.report.spec.fields import TableSpec
from clusterbench.report.spec.parsing import stored_specs
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import find_experiments
from clusterbench.results.settings import Settings

NAMES = ("inca_tables_dgm", "inca_tables", "inca_all_starts", "inca_table6")
_INSTANCE, _VARIED = ("dataset", "metric", "k"), ("solver", "max_starts")
_XMEANS = ("algorithm", "scaled")

Objectives = dict[tuple[str, ...], dict[tuple[str, ...], float]]  # by instance and variant


def differences() -> dict[str, str]:
    """The text of each experiment's file."""
    experiments = find_experiments([PAPER_RUNS / name for name in NAMES])
    objectives: Objectives = {}
    for each in experiments:
        for cell, value in each.runs.groupby("cell")["objective"].min().items():
            if (settings := each.settings[cell])["algorithm"] == "inca":
                variant = tuple(settings[name] for name in _VARIED)
                objectives.setdefault(_instance(settings), {})[variant] = value
    return {each.name: _as_csv(each, objectives) for each in experiments}


def _as_csv(experiment: Experiment, objectives: Objectives) -> str:
    keys = [*_INSTANCE, *(_XMEANS if experiment.name == "inca_table6" else ())]
    rows, text = {}, io.StringIO()
    differing = list(_differing(experiment))
    unmet_scaled = {
        _instance(c.settings) for c, _ in differing if c.settings.get("scaled") == "true"
    }
    for cell, spec in differing:
        assert cell.measured
        value = format(cell.measured.value, ".2f" if spec.above else ".5e")
        key = tuple(cell.settings.get(name, "") for name in keys)
        if cell.settings["algorithm"] == "xmeans":
            mends = [] if _instance(cell.settings) in unmet_scaled else ["scaled=true"]
        else:
            mends = _changes_that_meet(cell, spec, objectives)
        reason = f"With {' or '.join(mends)}, this cell is met." if mends else "Unexplained."
        if cell.verdict is Verdict.UNLISTED and not spec.above and _is_proven(cell):
            reason = "The published value is above the optimum, which exact proves."
        rows[key] = value, reason
    lines = [(*key, *rows[key]) for key in sorted(rows, key=lambda k: (*k[:2], int(k[2]), *k[3:]))]
    csv.writer(text, lineterminator="\n").writerows([(*keys, "measured", "reason"), *lines])
    return text.getvalue()


def _differing(experiment: Experiment) -> Iterator[tuple[Compared, TableSpec]]:
    for spec in stored_specs(experiment.folder, experiment.config["report"], experiment.provenance):
        if isinstance(spec, TableSpec) and spec.known_differences:
            for cell in CellVerdicts(experiment, replace(spec, known_differences=None)).cells:
                if cell.verdict in (Verdict.WORSE, Verdict.UNLISTED):
                    yield cell, spec


def _instance(settings: Settings) -> tuple[str, ...]:
    return tuple(settings[name] for name in _INSTANCE)


def _changes_that_meet(cell: Compared, spec: TableSpec, objectives: Objectives) -> list[str]:
    assert cell.measured and cell.published
    variants = objectives[_instance(cell.settings)]
    own = tuple(cell.settings[name] for name in _VARIED)
    allowed = spec.whole + cell.published.value + cell.published.last_digit
    limit = variants[own] * allowed / (spec.whole + cell.measured.value)
    changes = [
        [f"{name}={new}" for name, old, new in zip(_VARIED, own, other, strict=True) if new != old]
        for other, value in sorted(variants.items())
        if value <= limit
    ]
    return [each[0] for each in changes if len(each) == 1]


def _is_proven(cell: Compared) -> bool:
    [proofs] = find_experiments([PAPER_RUNS / "merge_proofs"])
    return any(
        _instance(proofs.settings[each]) == _instance(cell.settings)
        for each in proofs.runs["cell"][proofs.runs["optimal"].astype(str).isin(["True", "1.0"])]
    )


if __name__ == "__main__":
    for name, text in differences().items():
        (CONFIGS / "differences" / f"{name}.csv").write_text(text, "utf-8")
