"""A clustering of rows that stay where they are, and the verbs that improve it.

    shortlist, move    find each point's rivals, and move single points among them
    assign, refit      the two halves of a k-means step, both exact
    save, restore      keep a solution, or go back to it

Memory is about 50 bytes a point, and O(k d).
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bulk import fitting, moves
from clusterbench.algorithms.bulk.nearest import find_nearest
from clusterbench.algorithms.bulk.neighbours import neighbours_of, typical_gaps
from clusterbench.algorithms.bulk.rows import own_distances, padded, points_at, weighted
from clusterbench.algorithms.bulk.scan import new_scratch, scan
from clusterbench.algorithms.bulk.state import RIVALS, Clusters, Labels, Members, Rows
from clusterbench.algorithms.bulk.thread_pool import LARGEST_SLICE, ThreadPool
from clusterbench.algorithms.bulk.tiles import PANEL
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.work import row_work, scan_work
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.distances import L1, LINF

_CHUNK = 2048  # points


class Saved(NamedTuple):
    value: float
    labels: Labels
    distances: Floats
    clusters: Clusters


class Clustering:
    def __init__(self, rows: Rows, centers: Floats, pool: ThreadPool, deadline: Deadline) -> None:
        """All points start in the first cluster."""
        self.rows, self.pool, self.deadline = rows, pool, deadline
        self.n, self.d = rows.values.shape
        self.is_squared, self.row_work = rows.metric not in (L1, LINF), row_work(self.d)
        self.members = Members(
            labels=np.zeros(self.n, np.int32),
            rivals=np.zeros((self.n, RIVALS), np.int32),
            distances=np.zeros(self.n),
            joining=np.zeros(self.n),
            gain_ratios=np.zeros(self.n, np.float32),
        )
        self.clusters = Clusters(
            centers=padded(centers),
            leads=padded(0 * centers),
            trails=padded(centers),
            masses=np.ones(len(centers)),
            counts=np.append(self.n, np.zeros(len(centers) - 1, np.int64)),
            errors=np.zeros(len(centers)),
            stale=np.ones(len(centers), np.bool_),
        )
        self.is_diffuse = False  # the clusters overlap so far that a point's rivals may be anywhere
        self.order = np.empty(self.n, np.int32)  # the points by cluster, after `group`

    @property
    def k(self) -> int:
        return len(self.clusters.counts)

    @property
    def centers(self) -> Floats:
        return self.clusters.centers[:, : self.d].copy()

    @property
    def value(self) -> float:
        """The objective, unless a cluster is stale."""
        return float(self.clusters.errors.sum())

    @property
    def n_neighbours(self) -> int:
        """Those that a point's rivals are sought among. In few dimensions a centre has few."""
        others = min(PANEL * (2 + self.d // WIDTH), tuning().neighbours)
        return self.k if self.is_diffuse else min(1 + others, self.k)

    @property
    def round_work(self) -> float:
        """About what a scan and the moves after it take."""
        scanning = scan_work(self.n, self.d, self.n_neighbours, self.rows.metric)
        return scanning + 2 * self.n * self.row_work

    @property
    def state(self) -> tuple[Rows, Clusters, Members, Labels]:
        return self.rows, self.clusters, self.members, self.order

    def save(self) -> Saved:
        labels, distances = self.members.labels.copy(), self.members.distances.copy()
        return Saved(self.value, labels, distances, Clusters._make(map(np.copy, self.clusters)))

    def restore(self, saved: Saved) -> None:
        """Takes the saved arrays over. The shortlists are then void."""
        self.members = self.members._replace(labels=saved.labels, distances=saved.distances)
        self.clusters = saved.clusters

    def shortlist(self, n_neighbours: int, momentum: float) -> bool:
        """Among that many neighbours of each centre. Says whether there was time."""
        self._push(momentum)
        finished = self._scan(neighbours_of(self.clusters.centers, n_neighbours, self.pool))
        if not finished:
            self._pull_back()
        return finished

    def move(self, sweeps: int, momentum: float) -> None:
        """After `shortlist`: move points, and judge again those near a border, in turns."""
        gain_ratios = self.members.gain_ratios
        movers = np.flatnonzero(gain_ratios > 1)
        borderline = self._near_a_border(len(movers)) if sweeps > 1 else movers
        for sweep in range(1, sweeps + 1):
            n_moved = self._move_each(movers)
            if not n_moved or sweep == sweeps or self.deadline.passed():
                break
            if not self.is_squared:
                self.refit()
            self._push(momentum)
            self._judge(borderline)
            movers = borderline[gain_ratios[borderline] > 1]
        self._pull_back()
        self.refit()

    def assign(self, deadline: Deadline) -> None:
        """Each point to its nearest centre, as far as there is time."""
        found = find_nearest(self.rows, self.centers, self.pool, deadline).labels
        labels, stale = self.members.labels[: len(found)], self.clusters.stale
        moved = np.flatnonzero(labels != found)
        old, new = labels[moved], found[moved]
        stale[old] = stale[new] = True
        self.clusters.counts[:] += np.bincount(new, None, self.k) - np.bincount(old, None, self.k)
        labels[moved] = new

    def refit(self, exactly: bool = False) -> None:
        """Fit the stale centres. Unless `exactly`, a huge cluster's median is that of a sample."""
        which = np.flatnonzero(self.clusters.stale & (self.clusters.counts > 0))
        if not len(which):
            return
        self.group()
        if self.is_squared:
            fitting.fit_means(self.rows, self.clusters, self.order, self.chunks(which), self.pool)
        else:
            deadline, spans = None if exactly else self.deadline, self.spans(which)
            fitting.fit_medians(self.rows, self.clusters, self.order, spans, self.pool, deadline)
            self.measure()
            costs = weighted(self.rows, self.members.distances)
            self.clusters.errors[:] = np.bincount(self.members.labels, costs, self.k)
        self.clusters.stale[:] = False

    def measure(self) -> None:
        centers, labels = self.clusters.centers, self.members.labels
        self.members.distances[:] = own_distances(self.rows, centers, labels, self.pool)

    def recount(self) -> None:
        """After labels changed: drop the empty clusters, and refit. The shortlists are void."""
        self.clusters.counts[:] = np.bincount(self.members.labels, minlength=self.k)
        if not (living := self.clusters.counts > 0).all():
            self.members.labels[:] = (np.cumsum(living, dtype=np.int32) - 1)[self.members.labels]
            self.keep(np.flatnonzero(living))
        self.refit()

    def fill_empty(self) -> None:
        """After `measure`: each empty cluster takes the farthest point."""
        labels, clusters = self.members.labels, self.clusters
        farthest = iter(np.argsort(-self.members.distances, kind="stable"))
        for cluster in np.flatnonzero(clusters.counts == 0).tolist():
            point = next(each for each in farthest if clusters.counts[labels[each]] > 1)
            clusters.counts[[labels[point], cluster]] += -1, 1
            clusters.stale[labels[point]] = True
            self.place(cluster, point)
            labels[point] = cluster

    def place(self, cluster: int, point: int | np.integer) -> None:
        self.clusters.centers[cluster, : self.d] = points_at(self.rows, np.array([point]))
        self.clusters.stale[cluster] = True

    def keep(self, which: Ints) -> None:
        self.clusters = Clusters._make(each[which] for each in self.clusters)

    def group(self) -> None:
        counts = self.clusters.counts
        fitting.group(self.members.labels, np.cumsum(counts) - counts, self.order)
        self.pool.spend(self.n * tuning().point_work)

    def spans(self, which: Ints) -> Ints:
        """Each cluster that has points, and where they start and stop in the order."""
        return fitting.cut_order(self.clusters.counts, which, self.n)

    def chunks(self, which: Ints) -> Ints:
        """Spans, cut into pieces that a thread can take."""
        return fitting.cut_order(self.clusters.counts, which, _CHUNK)

    def _scan(self, neighbours: Labels) -> bool:
        self.group()
        chunks, n_neighbours = self.chunks(np.arange(self.k)), neighbours.shape[1]
        units = typical_gaps(self.clusters.centers, neighbours)

        def job(start: int, stop: int) -> None:
            scratch = new_scratch(n_neighbours, self.clusters.centers.shape[1])
            scan(*self.state, chunks[start:stop], neighbours, units, scratch)

        # A chunk's last tile is half empty, on average, and its candidates must be read.
        each = scan_work(1, self.d, n_neighbours, self.rows.metric)
        costs = (chunks[:, 2] - chunks[:, 1] + WIDTH) * each + n_neighbours * self.row_work / 2
        self.pool.evaluations += self.n * n_neighbours
        return self.pool.share(job, costs, self.deadline)

    def _near_a_border(self, n_movers: int) -> Ints:
        """The points that would lose least by a move, and so may soon gain by one."""
        gain_ratios, tuned = self.members.gain_ratios, tuning()
        sample = np.sort(gain_ratios[:: 1 + self.n // _CHUNK])
        share = min(tuned.watched_share + tuned.watched_per_move * n_movers / self.n, 1.0)
        return np.flatnonzero(gain_ratios >= sample[int((1 - share) * len(sample))])

    def _move_each(self, points: Ints) -> int:
        count, step = 0, 1 + int(LARGEST_SLICE / self.row_work / 2)
        for start in range(0, len(points), step):
            if not self.deadline.passed():
                some = points[start : start + step]
                count += moves.move(self.rows, self.clusters, self.members, some)
                self.pool.spend(2 * self.row_work * len(some))
        self.pool.evaluations += 2 * len(points)
        return count

    def _judge(self, points: Ints) -> None:
        def job(start: int, stop: int) -> None:
            moves.judge(self.rows, self.clusters, self.members, points[start:stop])

        self.pool.share_rows(job, len(points), 2 * self.row_work, self.deadline)
        self.pool.evaluations += (RIVALS + 1) * len(points)

    def _push(self, momentum: float) -> None:
        """Means drift one way for many steps, so each centre goes ahead by part of its last."""
        if self.is_squared:
            fitting.push(self.clusters, momentum, True)

    def _pull_back(self) -> None:
        fitting.push(self.clusters, 0.0, False)
