"""One column gets the breaks of its classes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from clusterbench import cluster

VALUES = [1.0, 2, 3, 1234567.25, 1234568.25, 1234569.25]


def test_the_command_prints_breaks_in_full(cli):
    Path("one.csv").write_text("\n".join(map(str, ["price", *VALUES])))
    text = cli("cluster", "one.csv", "-k", 2).stdout
    assert "explained  99.99% of the variance" in text
    assert "lowest" in text and " 1234567.25 " in text and " 1234569.25 " in text
    found = json.loads(cli("cluster", "one.csv", "-k", 2, "--json").stdout)
    assert sorted(found["ranges"]) == [[1, 3], [1234567.25, 1234569.25]]
    assert found["variance_explained"] == pytest.approx(1 - 4 / (6 * np.var(VALUES)), abs=1e-15)


@pytest.mark.parametrize("how", [{}, {"metric": "l1"}, {"scale": "zscore"}, {"prepare": True}])
def test_describe_equals_pandas(how):
    values = pd.Series(np.random.default_rng(0).lognormal(size=200), name="size")
    result = cluster(values.to_frame(), 4, **how)
    found, classes = result.describe(), values.groupby(result.labels)
    assert found.lowest.tolist() == classes.min().tolist()
    assert found.highest.tolist() == classes.max().tolist()
    share = classes.transform("mean").var() / values.var()
    assert found.variance_explained.tolist() == pytest.approx([share] * 4)
    assert "lowest" in result._repr_html_()


def test_a_weight_counts_as_copies_and_a_gap_not_at_all():
    values, weights = np.array([0.0, 1, 5, 7]), np.array([1, 3, 2, 1])
    weighted, copied = cluster(values, 2, weights=weights), cluster(values.repeat(weights), 2)
    share = copied.describe().variance_explained[0]
    assert weighted.describe().variance_explained[0] == pytest.approx(share)
    gappy = pd.DataFrame({"x": [*values.repeat(weights * 5), np.nan]})
    found = cluster(gappy, 2, prepare=True).describe()
    assert found.variance_explained[0] == pytest.approx(share)
    assert sorted(found.highest) == [1, 7]


def test_equal_values_and_several_columns_have_no_share():
    assert cluster([3.0, 3.0], 1).describe().variance_explained.isna().all()
    assert "lowest" not in cluster([[0, 1], [2, 3], [9, 9]], 2).describe()


def test_a_column_named_lowest_keeps_its_means():
    found = cluster(pd.DataFrame({"lowest": [1.0, 3, 10, 14]}), 2).describe()
    assert sorted(found.lowest) == [2, 12] and sorted(found.lowest_value) == [1, 10]
