"""Work: a stand-in for time that is the same on every machine, so that a seed's result is too."""

from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import L1, LINF

PACE = 1e10  # the work that a usual core does in a second


def row_work(dimensions: int) -> float:
    """To read a row, and do a little with it."""
    tuned = tuning()
    return tuned.axis_work * (dimensions + tuned.row_axes)


def pass_work(n_rows: int, dimensions: int, k: int, metric: int) -> float:
    """To find each row's nearest among k centres, in float32."""
    instructions = 2 if metric in (L1, LINF) else 1  # a product and a sum are fused into one
    for_each_center = instructions * tuning().product_work * (dimensions + 2)
    return n_rows * (row_work(dimensions) + k * for_each_center)


def scan_work(n_rows: int, dimensions: int, k: int, metric: int) -> float:
    """To find each row's best few. They are read out of order, and a list is written."""
    return pass_work(n_rows, dimensions, k, metric) + 2 * n_rows * row_work(dimensions)


def median_work(dimensions: int, metric: int) -> float:
    """To fit a centre to one more row. Under L∞ that takes a flow, except in the plane."""
    tuned = tuning()
    is_by_flow = metric == LINF and dimensions > 2
    return (dimensions + 2) * (tuned.flow_work if is_by_flow else tuned.median_work)
