"""The report of a config that asks for none, and of `compare`."""

from dataclasses import replace

from clusterbench.report.runs.measures import chooses_k
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment


def default_specs(experiment: Experiment, n_methods: int) -> list[Spec]:
    """Success rates where k is chosen, and a comparison of the `n_methods` that are given it."""
    runs, rows, specs = experiment.runs, ("dataset", "algorithm"), []
    cells = experiment.settings.values()
    if chosen := list(dict.fromkeys(each["k"] for each in cells if chooses_k(each))):
        is_known = runs["true_k"].notna().all()
        note = "" if is_known else "-: the true number of clusters is not known."
        specs.append(Spec("Success rate", where={"k": chosen}, rows=rows, note=note))
        if runs["centroid_index"].notna().any():
            specs.append(
                replace(specs[0], title="Every cluster located", measure="located", note="")
            )
    specs += (
        comparison_specs([experiment], Spec("", measure="objective"), n_methods)
        if n_methods
        else []
    )
    specs.append(Spec("MSE", "summary", "mse"))
    is_criterion = runs["objective"] == runs["criterion_value"]
    if (runs["metric"] != "sqeuclidean").any() or is_criterion.any():
        specs.append(Spec("Objective", "summary", "objective"))
    return specs


def comparison_specs(experiments: list[Experiment], shared: Spec, n_methods: int) -> list[Spec]:
    titles = {"comparison": "Comparison"}
    if n_methods > 1:
        titles |= {
            "significance": "Significance",
            "critical-difference": "Critical differences",
            "profile": "Performance profile",
        }
        if shared.measure != "seconds":
            titles["quality-time"] = "Quality against time"
        if shared.measure == "objective" and any(each.histories for each in experiments):
            titles["history"] = "The best objective over time"
    return [replace(shared, title=title, kind=kind) for kind, title in titles.items()]
