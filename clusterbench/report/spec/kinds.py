"""Each kind of table and figure, and each test of a claim: what makes it, and its fields."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from clusterbench.report.spec.fields import ClaimSpec, FigureSpec, Selection, TableSpec


class ItemKind(NamedTuple):
    target: str  # `module:function` below `clusterbench.report`
    fields: str  # those that it heeds, beside `where`, `note` and `order`
    shows: str = ""  # for a figure's caption
    measure: str = "success"  # by default
    needs: str = ""  # fields that must be given

    @property
    def compares_methods(self) -> bool:
        """Then it is made from a `Comparison`, and not from an `Experiment`."""
        return self.target.startswith("compare.")

    @property
    def has_rivals(self) -> bool:
        return self.target.startswith("papers.rival_tests")

    def load(self) -> Callable[..., Any]:
        module, function = self.target.split(":")
        return getattr(import_module(f"clusterbench.report.{module}"), function)


_JOINED = "measure statistic within best_over mean_over"
_VALUES = f"{_JOINED} relative factor unit above"
_FINDING = "id remark_on reason in_summary"
_PUBLISHED = "published published_column"
_COMPARED = "measure statistic include"
_CLAIM = f"{_VALUES} {_FINDING} show subject place cases expected if_not needs_full_run"
_RIVALS = f"{_CLAIM} against pairs include tolerance"
_OF_PUBLISHED = f"{_RIVALS} of_published {_PUBLISHED} published_repeats"
_BOUNDS = ItemKind(
    "papers.lower_bounds:lower_bounds_table", f"rows best_over mean_over {_PUBLISHED} {_FINDING}"
)


def _compared(target: str, shows: str = "", more: str = "") -> ItemKind:
    return ItemKind(f"compare.{target}", f"{_COMPARED} {more}", shows, "objective")


# The first of each form is its default.
KINDS: dict[type[Selection], dict[str, ItemKind]] = {
    TableSpec: {
        "grid": ItemKind(
            "papers.grid_table:grid_table",
            f"{_VALUES} rows columns deviation {_PUBLISHED} published_repeats compare tolerance "
            f"rivals known_differences show {_FINDING}",
        ),
        "summary": ItemKind(
            "summary_table:summary_table", "measure rows factor unit", measure="mse"
        ),
        "work": ItemKind("papers.work:work_table", "include statistic best_over mean_over"),
        "lower-bounds": _BOUNDS,
        "floors": _BOUNDS,  # its name in earlier releases
        "comparison": _compared("score_table:score_table", more="reference"),
        "significance": _compared("significance_table:significance_table"),
        "repeats": _compared("repeats_table:repeats_table", more="reference"),
    },
    FigureSpec: {
        "curve": ItemKind("figures:curves", f"{_VALUES} x series panels log", "{y} against {x}"),
        "trace": ItemKind(
            "figures:traces",
            _JOINED,
            "the best solution's k (clusters) and criterion (a ratio, without unit) against the "
            "iteration (trials), and against each other",
        ),
        "criterion": ItemKind(
            "figures:criterion_curves",
            f"{_JOINED} panels log",
            "the lowest criterion (a ratio, without unit) against k (clusters)",
        ),
        "regions": ItemKind(
            "figures:regions",
            f"{_JOINED} panels",
            "the part of the plane nearest to each centre (crosses), in data units",
        ),
        "change-size": ItemKind(
            "figures:change_sizes", "", "the probability (0 to 1) of each size of change (clusters)"
        ),
        "critical-difference": _compared(
            "figures:critical_difference",
            "each method's mean rank by {name}. A bar joins methods of which no two differ "
            "significantly, by Wilcoxon's test with Holm's correction. A dotted line joins just "
            "its two ends, which do not differ either",
        ),
        "profile": _compared(
            "figures:profile",
            "the share of the instances on which each method is within some distance of the best. "
            "Higher is better",
        ),
        "quality-time": _compared(
            "figures:quality_against_time",
            "each method's {name} against its time, over the instances that all ran",
        ),
        "box": _compared(
            "figures:boxes",
            "each method's {name} over the repeats. A box has the middle half and the median, and "
            "its whiskers reach the lowest and the highest",
        ),
        "history": _compared(
            "figures:histories",
            "how far above the best known objective each method is as its time passes, over the "
            "instances that all ran",
        ),
    },
    ClaimSpec: {
        "higher": ItemKind("papers.rival_tests:outdoes", f"{_OF_PUBLISHED} each_rival"),
        "lower": ItemKind("papers.rival_tests:outdoes", f"{_OF_PUBLISHED} each_rival"),
        "sometimes-lower": ItemKind("papers.rival_tests:is_sometimes_lower", _RIVALS),
        "near": ItemKind("papers.rival_tests:is_near", _OF_PUBLISHED),
        "at-least": ItemKind("papers.level_tests:reaches", _CLAIM, needs="value"),
        "constant": ItemKind("papers.level_tests:is_constant", _CLAIM),
        "work": ItemKind(
            "papers.work:saves_work", f"{_CLAIM} against tolerance", needs="value include"
        ),
        "polynomial": ItemKind("papers.level_tests:is_polynomial", f"{_CLAIM} x", needs="value"),
        "exponential": ItemKind("papers.level_tests:is_exponential", f"{_CLAIM} x", needs="value"),
        "merge-counts": ItemKind("papers.merge_counts:has_merge_counts", _CLAIM),
    },
}


def kind_of(spec: Selection) -> ItemKind:
    return KINDS[type(spec)][spec.kind]
