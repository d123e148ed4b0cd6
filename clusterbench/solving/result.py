"""What a user gets."""

from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.problem import Grounds
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.solving.labelling import Origin
from clusterbench.solving.matrix_model import MatrixModel
from clusterbench.solving.model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from clusterbench.explaining.answer import Answer
    from clusterbench.explaining.frame import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A clustering of n rows of d values into k clusters.

    In a notebook it shows its summary. It refers to your data for that, and for `describe`, `plot`
    and `report`. A pickled result leaves the data out, and can only predict.

    Attributes:
        labels: (n,), each row's cluster from 0 to k - 1. No cluster is empty.
        centers: (k, d), in the data's own units. None for a dissimilarity matrix.
        medoids: (k,), each cluster's medoid, as its place in `labels`. None for free centres.
        unit_names: (n,), the names in the header of a dissimilarity matrix. Else None.
        k: The number of clusters.
        objective: The sum of the rows' distances to their centres, worked out again from the
            labels and centres. For `convex-dp` and `jensen-dp`, the value of their criterion.
        criterion_value: The value of the criterion, if the run had one. Lower is better.
        optimal: Whether it is proven that no partition is better, to one part in a million.
        lower_bound: No partition into k clusters has a lower objective. None if none is known.
        remark: What else there is to know, such as why it is not called optimal. Often empty.
        timed_out: Whether the time limit cut the search short.
        seconds: The time of the search, without compiling and scoring.
        iterations: The algorithm's own steps, such as trials or merges. None if it counts none.
        distance_evaluations: Distances that it measured from rows to centres, or None. Those
            inside the fitting of an `linf` centre do not count.
        nodes: Nodes of a search tree that it visited, or None.
        trace: Each improvement of a local search, as (iteration, k, criterion).
        criterion_by_k: If k was chosen, the best value of the criterion for each k that was tried.
        noise: The rows that an algorithm of your own labelled -1. None for a built-in one.
        scored: What of its answer was scored: "both" labels and centres, or only "labels" or
            "centers" if an algorithm of your own returned only those.
        history: Each improvement as (seconds, objective): under a config's `budget`, or of an
            algorithm of your own that yields its answers.
        grounds: What a certificate of the lower bound would hold, or None.
        rests_on: What raised `lower_bound` beyond those grounds, such as "branching". Or empty.
        runner_up: The next best k, if the evidence, stability or the neighbours chose k.
        clarity: How sure that choice is: "clear", "fairly clear" or "a close call". Else None.
        model: The `Model` that labels new rows. None for a dissimilarity matrix.
        are_segments: Whether stability or the neighbours chose clusters that only divide one mass
            of rows.
        beats_chance: For segments and topics, whether they are better than the same columns give
            when each is shuffled. Else None.
        other_ks: Coarser or finer levels of topics that are about as good as k.
        stability: If k was chosen, how well the clusters repeat on random halves of the rows. The
            best is 1.
        cluster_stability: The same for each cluster.
        outliers: Rows that were set aside so that they would not take a centre. They have labels.
        origin: The data that it was made from, for its own methods. None after pickling.
    """

    labels: Ints
    centers: Floats | None
    k: int
    objective: float
    criterion_value: float | None
    optimal: bool
    lower_bound: float | None
    remark: str
    timed_out: bool
    seconds: float
    iterations: int | None
    distance_evaluations: int | None
    nodes: int | None
    trace: list[tuple[int, int, float]]
    criterion_by_k: dict[int, float]
    noise: int | None = None
    history: list[tuple[float, float]] = field(default_factory=list)
    grounds: Grounds | None = None
    rests_on: str = ""
    runner_up: int | None = None
    clarity: str | None = None
    model: Model | None = None
    are_segments: bool = False
    stability: float | None = None
    cluster_stability: list[float] | None = None
    outliers: list[int] = field(default_factory=list)
    origin: Origin | None = None
    scored: str = "both"
    beats_chance: bool | None = None
    other_ks: tuple[int, ...] = ()
    medoids: Ints | None = None
    unit_names: list[str] | None = None

    @classmethod
    def of(cls, origin: Origin) -> Self:
        """The scored solution of all rows gives each field that it has, but for the centres."""
        solved, assessed = vars(origin.whole), origin.assessment
        shared = {each.name: solved[each.name] for each in fields(cls) if each.name in solved}
        return cls(
            **shared | {"centers": origin.model.centers.copy() if origin.model else None},
            runner_up=assessed.runner_up,
            clarity=assessed.clarity,
            are_segments=assessed.are_segments,
            beats_chance=assessed.beats_chance,
            other_ks=assessed.other_ks,
            stability=assessed.stability,
            cluster_stability=assessed.cluster_stability,
            model=origin.model,
            unit_names=origin.instance.table.unit_names,
            origin=origin,
        )

    @property
    def sizes(self) -> Ints:
        """(k,), the number of rows in each cluster."""
        return np.bincount(self.labels)

    def describe(self) -> "DataFrame":
        """A DataFrame of each cluster's size, stability, means, and what sets it apart.

        For one column it also has each cluster's `lowest` and `highest` value, and in every row
        the share of the `variance_explained` by them all. If the table has a column of text, it has
        each cluster's telling `words` and a few `examples`, in place of any vector's means.
        """
        return self._answer().as_frame()

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """A Matplotlib figure of the clusters and the choice of k. With a `path`, it is saved."""
        return self._answer().plot(None if path is None else Path(path))

    def report(self, path: str | PathLike[str]) -> None:
        """Write the web page that `clusterbench cluster --report` does."""
        self._answer().report(Path(path), [])

    def __repr__(self) -> str:
        sizes = first_few(list(map(str, self.sizes.tolist())), 12)
        facts = [f"k={self.k}", f"sizes=[{sizes}]", f"objective={self.objective:.6g}"]
        if self.clarity:
            facts.append(f"clarity={self.clarity!r}")
        if self.stability is not None:
            facts.append(f"stability={self.stability:.2f}")
        flags = {"are_segments": self.are_segments, "timed_out": self.timed_out}
        flags["optimal"] = self.optimal and self.k > 1
        facts += [f"{name}=True" for name, is_set in flags.items() if is_set]
        return f"Result({', '.join(facts)})"

    def _repr_html_(self) -> str | None:
        return self._answer().as_html() if self.origin else None

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the user's data out."""
        return self.__dict__ | {"origin": None}

    def _answer(self) -> "Answer":
        from clusterbench.solving.describing import answer_of

        if self.origin is None:
            raise InputError("this result has lost its data, as a pickled one does. Cluster again.")
        return answer_of(self.origin)

    def predict(self, rows: ArrayLike) -> Ints:
        """The nearest centre of each new row, which is scaled as the data was.

        After a dissimilarity matrix, a new row has its dissimilarities to all n fitted rows.
        """
        return self.required_model().predict(rows)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as JSON, for `load_model` and `clusterbench assign`."""
        self.required_model().save(path)

    def required_model(self) -> Model | MatrixModel:
        if self.model is None and self.medoids is not None:
            return MatrixModel(self.medoids, len(self.labels), self.unit_names)
        if self.model is None:
            raise InputError("a clustering of a dissimilarity matrix has no centres to label by.")
        return self.model
