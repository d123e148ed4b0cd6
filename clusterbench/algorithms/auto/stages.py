"""`auto`'s bulk path: find centres on ever larger samples, and then label all rows."""

from dataclasses import replace

from clusterbench.algorithms.auto.breathing import grow, improve, one_cluster, settle
from clusterbench.algorithms.auto.bulk_budget import BulkBudget
from clusterbench.algorithms.auto.diffuse import diffuse_start
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.lloyd import around, assign_all, bulk_solution
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.sampling import coreset, has_far_row, sample_of, tail_weight
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool, open_thread_pool
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.common.arrays import Floats

# As shares of k: on fresh centres, and on those of an earlier sample.
_FIRST_BREATH, _FIRST_BREATH_AGAIN = 0.3, 0.15
# Far rows that a smaller sample lacked get so many breaths, for as long as each gains much.
_SURE_IF_FAR = 10
_ROUGH = "The time ran out before every point could be given its very nearest centre."


def in_stages(problem: Problem, effort: float) -> Solution:
    with open_thread_pool(problem.threads) as pool:
        stages = _Stages(problem, effort, pool)
        clustering = stages.on_all_rows(stages.on_samples())
        cut_short = stages.budget.search.passed()
        is_exact = _finish(clustering, stages.budget)
        is_perfect = is_exact and clustering.is_perfect()
    is_one_mean = clustering.k == 1 and clustering.is_squared and not clustering.clusters.stale[0]
    return replace(
        bulk_solution(clustering, stages.breaths),
        optimal=is_perfect or is_one_mean,
        cut_short=cut_short or not is_exact,
        remark="" if is_exact else _ROUGH,
    )


class _Stages:
    def __init__(self, problem: Problem, effort: float, pool: ThreadPool) -> None:
        self._k, self._rng, self._init, self._pool = problem.k, problem.rng, problem.init, pool
        self._whole = rows_of(problem.points, problem.metric, problem.weights, pool)
        self.budget, self.breaths = BulkBudget(problem, effort, pool), 0
        self._is_diffuse = False

    def on_samples(self) -> Clustering:
        """Of the largest sample, which may be all rows."""
        clustering = None if self._init is not None else self._diffuse_start()
        self._is_diffuse, centers = clustering is not None, self._init
        for size, until in self.budget.stages(self._is_diffuse):
            if centers is not None:
                clustering = self._improved(sample_of(self._whole, size, self._rng), centers, until)
            elif clustering is not None:
                settle(clustering, until, most=2)
                self._improve(clustering, _FIRST_BREATH, until, sure=0)
            else:
                rows = sample_of(self._whole, size, self._rng)
                clustering = one_cluster(rows, self._pool, self.budget.search)
                self._improve(clustering, _FIRST_BREATH, until, max(self.budget.sure_breaths, 1))
            centers = clustering.centers
        assert clustering is not None
        return clustering

    def on_all_rows(self, sample: Clustering) -> Clustering:
        """If far rows turn out to matter, the search goes on with a sample that has them."""
        if sample.rows is self._whole:
            return sample
        budget = self.budget
        clustering = around(self._whole, sample.centers, self._pool, budget.labelling)
        if not budget.search.passed() and tail_weight(clustering) > budget.heaviest_tail:
            rows = coreset(clustering, sample.n, self._rng)
            centers = self._improved(rows, sample.centers, budget.one_more_stage()).centers
            clustering = around(self._whole, centers, self._pool, budget.labelling)
        if clustering.k < self._k:  # the samples had too few distinct points
            clustering.recount()
            grow(clustering, self._k, self._rng)
        return clustering

    def _diffuse_start(self) -> Clustering | None:
        size, deadline = self.budget.sizes(is_diffuse=True)[0], self.budget.search
        if deadline.passed():
            return None
        return diffuse_start(self._whole, size, self._k, self._pool, deadline, self._rng)

    def _improved(self, rows: Rows, centers: Floats, until: float) -> Clustering:
        labelling = self.budget.labelling if rows is self._whole else self.budget.search
        clustering = around(rows, centers, self._pool, labelling)
        clustering.deadline, clustering.is_diffuse = self.budget.search, self._is_diffuse
        if not clustering.deadline.passed():
            sure = 0 if self._is_diffuse else self.budget.sure_breaths
            sure = _SURE_IF_FAR if has_far_row(clustering) else sure
            clustering.recount()
            settle(clustering, until, most=1)
            self._improve(clustering, _FIRST_BREATH_AGAIN, until, sure)
        return clustering

    def _improve(self, clustering: Clustering, depth: float, until: float, sure: int) -> None:
        grow(clustering, self._k, self._rng)
        patience = self.budget.patience(clustering.n)
        self.breaths += improve(clustering, depth, until, patience, sure, self._rng)


def _finish(clustering: Clustering, budget: BulkBudget) -> bool:
    """End with each point at its nearest centre; where that is cheap, with their means too."""
    steps = budget.last_steps
    is_ready = clustering.is_assigned and clustering.clusters.counts.all()
    if not is_ready and not assign_all(clustering, budget.labelling):
        return False
    while steps and clustering.clusters.stale.any() and not budget.search.passed():
        clustering.refit()
        steps -= 1
        if not assign_all(clustering, budget.labelling):
            return False
    return True
