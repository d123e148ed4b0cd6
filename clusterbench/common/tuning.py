"""The tuned numbers of `auto`, `medoids` and choosing k, each with what it measures.

Each names the workload in benchmarks/workloads.py that it was tuned on.
`python -m benchmarks.tuning NAME` tries it there at half and at twice its value, and
docs/background/tuning.md has the outcome for all. Kernels get these as arguments, so a change needs
no compiling.
"""

from dataclasses import dataclass, field
from typing import Any

from clusterbench.common.samples import SampleRule
from clusterbench.common.scoped import Scoped


def _tuned(value: Any, workload: str, meaning: str) -> Any:
    return field(default=value, metadata={"workload": workload, "meaning": meaning})


@dataclass(frozen=True)
class Tuning:
    # Samples
    ample_sample: SampleRule = _tuned(
        SampleRule(80_000, 4000), "large", "The rows that breathing searches at effort 1"
    )
    modest_sample: SampleRule = _tuned(
        SampleRule(20_000, 300), "narrow", "The rows that the trial engine searches at effort 1"
    )
    least_sample: SampleRule = _tuned(
        SampleRule(3000, 15), "hasty", "The fewest rows that are searched"
    )
    choosing_sample: SampleRule = _tuned(
        SampleRule(10_000, 300), "groups", "The rows that k is chosen on"
    )
    brief_sample: SampleRule = _tuned(
        SampleRule(2000, 60), "tables", "The rows for stability, and for confirming a choice"
    )
    sample_power: float = _tuned(0.67, "hasty", "A sample grows as this power of the effort")
    sample_step: float = _tuned(
        6, "large", "Each sample has so many times the rows of the one before"
    )
    # Work
    axis_work: float = _tuned(4, "large", "The work of reading one value of a row")
    row_axes: float = _tuned(20, "large", "Coming to a row costs as much as reading so many values")
    product_work: float = _tuned(
        0.2, "large", "The work of one value against one centre, in float32"
    )
    median_work: float = _tuned(12, "medians", "The work of fitting a median to one value")
    flow_work: float = _tuned(40, "medians", "The same for a centre under L∞, past the plane")
    point_work: float = _tuned(15, "large", "The work of looking up one point's label or distance")
    trial_work: float = _tuned(
        1e5, "small", "The work of a move on the trial engine, beside its distances"
    )
    call_work: float = _tuned(5e5, "large", "The work of calling a kernel from Python")
    # What effort 1 buys
    readings: float = _tuned(58, "large", "Readings of the sample")
    scans: float = _tuned(2.5, "large", "And scans of it against all centres")
    diffuse_rounds: float = _tuned(7.5, "diffuse", "Or on diffuse data, so many rounds of moves")
    engine_work: float = _tuned(4e7, "thorough", "And this much work on the trial engine")
    spare_work: float = _tuned(1e9, "middling", "Or up to this much in breathing")
    cheap_size: float = _tuned(
        700, "middling", "Columns times centres, at which half of that is given"
    )
    overrun: float = _tuned(5, "small", "Budgets that a descent may take, once it has begun")
    patience: float = _tuned(8, "middling", "Descents or breaths in a row that may fail")
    finishing_share: float = _tuned(
        0.15, "narrow", "The share of the work that is added for k-means on all rows"
    )
    thorough: float = _tuned(
        10,
        "thorough",
        "The effort from which descents are planned ahead, and small clusters annealed",
    )
    # Which search
    engine_size: float = _tuned(1e8, "narrow", "The most values times centres for the trial engine")
    engine_clusters: float = _tuned(700, "hasty", "The most clusters for it, at effort 1")
    engine_size_if_wide: float = _tuned(2e6, "middling", "The same on wide data")
    wide: float = _tuned(8, "middling", "Columns that make data wide, for means and one k")
    wider: float = _tuned(32, "medians", "The same for medians, or a range of k")
    # Descents
    failures: float = _tuned(
        10, "small", "Moves in a row that may fail in a descent, and one more for two clusters"
    )
    horizon: float = _tuned(
        10, "small", "A change is given up if so many more steps like its last would not be enough"
    )
    nudge_share: float = _tuned(0.2, "small", "The share of the moves that only nudge a centre")
    graft_share: float = _tuned(
        0.5, "thorough", "The share of the moves that take centres from another solution"
    )
    point_slack: float = _tuned(
        0.15,
        "small",
        "A single point is tried if it is this close to gaining by a move, as a share",
    )
    pool_size: int = _tuned(8, "thorough", "Solutions that are kept to take centres from")
    planned_ahead: int = _tuned(5, "thorough", "Descents under way at a time")
    # Annealing
    small_cluster: float = _tuned(
        25, "thorough", "Clusters of at most so many points, on average, are annealed"
    )
    near_points: int = _tuned(
        20, "thorough", "A point may join the cluster of one of so many neighbours"
    )
    close_points: int = _tuned(
        5, "thorough", "A cluster's change disturbs so many neighbours of each of its points"
    )
    heat: float = _tuned(
        0.5, "thorough", "The first temperature, as a share of a point's mean cost"
    )
    cooling: float = _tuned(0.1, "thorough", "The last temperature, as a share of the first")
    annealing_trials: float = _tuned(
        2.5, "thorough", "Trials for each cluster, times the root of the effort"
    )
    # Breathing
    first_breath: float = _tuned(
        0.3, "large", "The share of the clusters that the first breath adds"
    )
    breath_decay: float = _tuned(0.68, "large", "Each breath's size, as a share of the last one's")
    least_gain: float = _tuned(1e-5, "narrow", "A gain of a smaller share is no reason to go on")
    momentum: float = _tuned(
        0.95, "large", "The share of its last step by which a centre goes ahead"
    )
    lloyd_momentum: float = _tuned(0.8, "narrow", "The same in k-means on all rows")
    sweeps: int = _tuned(4, "large", "Turns of single-point moves after each scan")
    neighbours: int = _tuned(
        48, "large", "The most centres near its own that a point is scanned against"
    )
    watched_share: float = _tuned(
        0.18, "large", "The share of the points that is judged again between scans"
    )
    watched_per_move: float = _tuned(5, "large", "And so many more for each point that moved")
    cut_sample: int = _tuned(128, "large", "Points that a cluster's cut is planned on")
    cut_steps: int = _tuned(
        3, "large", "Steps of the power method, and then of two-means, for a cut"
    )
    least_cut: float = _tuned(
        0.4, "apart", "While clusters grow, a cut waits if it gains this share of a good one"
    )
    diffuse_directions: float = _tuned(
        64, "diffuse", "Diffuse data spreads in at least so many directions"
    )
    diffuse_gain: float = _tuned(
        0.25, "diffuse", "And a step of k-means explains at most this share of its scatter"
    )
    diffuse_spread: float = _tuned(
        0.1, "diffuse", "Its first centres lie this share of the way from the mean to some rows"
    )
    # Far rows
    far_factor: float = _tuned(30, "far", "A row is far if it costs so many times what is usual")
    unusual_share: float = _tuned(
        0.02, "far", "The share of the rows, the costliest, that cannot raise what is usual"
    )
    great_gain: float = _tuned(0.1, "far", "After a gain of this share, far rows are sought again")
    # The ladder over k
    sketch_steps: int = _tuned(8, "groups", "Steps of k-means in a sketch")
    narrow_range: int = _tuned(30, "groups", "Up to so many values of k are each sketched")
    comes_down: bool = _tuned(
        True, "criteria", "Whether a criterion's k are sketched downwards too"
    )
    contenders: float = _tuned(3, "criteria", "The best values of k that are refined")
    # The evidence
    least_pieces: int = _tuned(130, "groups", "The points are always cut into up to so many pieces")
    rung: float = _tuned(0.35, "groups", "Each cut has this share more pieces than the last")
    piece_rows: float = _tuned(3, "groups", "The fewest rows in a piece, on average")
    fewest_axes: int = _tuned(6, "groups", "Principal components that are always kept")
    most_axes: int = _tuned(20, "groups", "The most that are kept")
    rows_for_an_axis: float = _tuned(15, "groups", "Rows that each of them needs")
    bins: int = _tuned(40, "groups", "Bins between the medians of two groups")
    narrow_window: int = _tuned(
        7, "groups", "Half the bins in a narrow window on a peak or a valley"
    )
    least_depth: float = _tuned(
        0.2, "groups", "A valley must be less dense than the lower peak by this share"
    )
    overfit: float = _tuned(
        3, "groups", "Standard errors that a dip loses, for each axis to a point"
    )
    sure_dip: float = _tuned(3.5, "groups", "Standard errors that make a dip sure")
    faint_dip: float = _tuned(1.65, "groups", "Those that suffice if all neighbours have them")
    group_gain: float = _tuned(10, "groups", "The log-likelihood that a group gains by sure dips")
    point_loss: float = _tuned(0.12, "groups", "What each of its points loses by faint ones")
    borrowed: float = _tuned(
        4, "groups", "Points' worth of the common shape in a group's, for each axis"
    )
    parameter_cost: float = _tuned(
        0.25, "groups", "What a parameter of the mixture costs, times log n"
    )
    scoring_steps: int = _tuned(3, "groups", "Steps of EM on a sketch")
    refining_steps: int = _tuned(15, "groups", "Steps of EM on a refined solution")
    asks_f_test: bool = _tuned(
        True, "groups", "Whether the F-test's k is refined too, on more rows if need be"
    )
    refits_pieces: bool = _tuned(
        True, "groups", "Whether pieces with faint dips are refitted as a mixture"
    )
    # Stability
    halvings: int = _tuned(4, "tables", "Times that the rows are halved to score a k")
    few_clusters: int = _tuned(
        12, "tables", "The most segments that are tried, and the most clusters that are confirmed"
    )
    segment_rows: float = _tuned(30, "tables", "The fewest rows in a segment, on average")
    stability_power: float = _tuned(
        0.75, "tables", "The power of stability in a score; k has half of it"
    )
    # The neighbours
    neighbour_share: float = _tuned(
        0.5, "topics", "A row's neighbours are this share of its cluster's rows"
    )
    fewest_neighbours: int = _tuned(10, "topics", "But at least so many")
    topic_sample: int = _tuned(20_000, "topics", "The rows on which topics are sought")
    topic_effort: float = _tuned(0.1, "topics", "The effort of each clustering that is refined")
    topic_axes: int = _tuned(64, "topics", "The main axes on which topics are sought")
    scored_rows: int = _tuned(1000, "topics", "The rows whose neighbours are counted")
    topic_rows: float = _tuned(8, "topics", "The fewest rows in a topic, on average")
    topic_rung: float = _tuned(0.33, "topics", "Each number of topics is this share above the last")
    # Medoids
    price_readings: float = _tuned(
        60, "medoids", "At effort 1 the prices get so many readings of a matrix"
    )
    price_work: float = _tuned(5e7, "medoids", "And this much work beside")
    least_price_effort: float = _tuned(0.1, "medoids", "Below this effort there are only swaps")
    listed_costs: float = _tuned(100, "medoids", "The costs that are listed, for each row")
    price_steps: int = _tuned(30, "medoids", "Steps of the prices between two descents by swaps")
    climbs: int = _tuned(4, "medoids", "So many of those, before all candidates are priced again")
    first_price_step: float = _tuned(0.3, "medoids", "The first step, as a share of the gap")
    last_price_step: float = _tuned(0.001, "medoids", "The step at which the bound has stalled")
    price_memory: float = _tuned(0.9, "medoids", "The share of the last direction in the next")
    price_patience: int = _tuned(
        20, "medoids", "Steps with no gain, after which they are shortened"
    )
    swapped_candidates: SampleRule = _tuned(
        SampleRule(50, 3), "medoids", "The candidates that the prices offer for swaps"
    )
    medoid_work: float = _tuned(3e9, "medoids", "The work of a pass over many points")
    node_price_steps: int = _tuned(100, "branching", "Steps of the prices at a node")
    node_price_step: float = _tuned(0.3, "branching", "The first of them")
    refixed_share: float = _tuned(
        0.8, "branching", "A node is priced again if fixing leaves fewer than this share free"
    )
    # How clear a choice is
    clear_lead: float = _tuned(10, "groups", "The lead in log-likelihood that a clear choice needs")
    fair_lead: float = _tuned(3, "groups", "That of a fairly clear one")
    clear_agreement: float = _tuned(
        0.25, "groups", "The share of the finer cuts that must lead to a clear choice"
    )
    fair_agreement: float = _tuned(0.1, "groups", "And to a fairly clear one")
    confirmations: int = _tuned(3, "groups", "Other seeds that must make a clear choice too")
    clear_stability: float = _tuned(0.9, "groups", "The stability that it needs")
    clear_support: float = _tuned(
        0.6, "tables", "The share of the best score that separate groups need to be clear"
    )
    segment_lead: float = _tuned(
        0.05, "tables", "The lead in score that fairly clear segments need"
    )
    level_gap: float = _tuned(
        0.03, "topics", "Another level of topics is about as good within this score"
    )
    topic_lead: float = _tuned(
        0.15, "topics", "The lead in score that topics need over shuffled columns, and over a cloud"
    )


tuning = Scoped(Tuning())
