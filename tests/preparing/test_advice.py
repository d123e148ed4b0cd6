"""A file and a DataFrame get the same help with their columns."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from oracles import grid_blobs

from clusterbench import InputError, cluster

POINTS = grid_blobs(2, 10)
COUNT, SHUFFLED = np.arange(40), np.random.default_rng(0).permutation(40)


@pytest.fixture(params=["file", "frame"])
def clustered(request, cli):
    """Gives the columns that were clustered, and what was said."""

    def run(extra, **options):
        frame = pd.DataFrame(POINTS, columns=["x", "y"]).assign(**extra)
        if request.param == "file":
            frame.to_csv("data.csv", index=False)
            flags = [word for pair in options.items() for word in (f"--{pair[0]}", pair[1])]
            result = cli("cluster", "data.csv", "-k", 4, "--json", *flags)
            return json.loads(result.stdout)["columns"], result.stderr
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            columns = cluster(frame, 4, **options).model.columns
        assert all(each.filename == __file__ for each in caught)
        return columns, " ".join(str(each.message) for each in caught)

    return run


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("n", COUNT + 1),
        ("CustomerID", SHUFFLED * 37 + 5000),
        ("Unnamed: 0", COUNT * 2),
        ("order_no", COUNT + 9000),
    ],
)
def test_a_plain_identifier_is_left_out_unless_it_is_named(clustered, name, values):
    columns, said = clustered({name: values})
    assert columns == ["x", "y"]
    assert f"left out column {name!r}" in said
    assert clustered({name: values}, columns="1..3")[0] == ["x", "y", name]


@pytest.mark.parametrize(
    ("name", "values", "doubt"),
    [
        ("year", COUNT + 1980, "a row ID"),
        ("shop_id", COUNT % 7 * 10, "a row ID"),
        ("rank", SHUFFLED, "a row ID"),
        ("species", COUNT % 3, "a class"),
        ("last", COUNT % 2, "a class"),
    ],
)
def test_a_doubtful_column_is_clustered_with_a_warning(clustered, name, values, doubt):
    columns, said = clustered({name: values})
    assert name in columns
    assert f"{name!r} looks like {doubt}" in said
    assert clustered({name: values}, exclude=name) == (["x", "y"], "")


@pytest.mark.parametrize("name", ["width", "humid", "price_index", "no_of_rooms"])
def test_a_measurement_draws_no_remark(clustered, name):
    values = np.random.default_rng(1).integers(0, 16, 40)
    assert clustered({name: values}, scale="zscore") == (["x", "y", name], "")


def test_a_column_in_large_units_is_named_unless_it_is_scaled(clustered):
    extra = {"grams": POINTS[:, 0] * 1000}
    assert "'grams' holds 99.9% of the variance" in clustered(extra)[1]
    assert clustered(extra, scale="minmax")[1] == ""


def test_text_and_dates_are_left_out(clustered):
    columns, said = clustered({"town": "Ur", "day": pd.Timestamp("2024-05-06")})
    assert columns == ["x", "y"]
    assert "'town', 'day'" in said


def test_the_only_column_is_never_left_out():
    assert cluster(pd.DataFrame({"id": COUNT}), 2).centers.ravel().tolist() == [9.5, 29.5]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, np.nan, 3], "row b, column 'y': the number is missing.* 1 of 3 rows"),
        (pd.array([1, None, 3], "Int64"), "row b, column 'y': the number is missing"),
        (["1", "2", "three"], "row c, column 'y': three is no finite number"),
    ],
)
def test_a_frames_fault_is_named_by_its_labels(values, message):
    with pytest.raises(InputError, match=message):
        cluster(pd.DataFrame({"x": [1.5, 2, 7], "y": values}, list("abc")), 2)


@pytest.mark.parametrize("wrap", [np.array, pd.Series, pd.DataFrame])
def test_a_missing_time_is_refused(wrap):
    with pytest.raises(InputError, match="missing"):
        cluster(wrap(np.array(["2020-01-01", "NaT", "2024-01-01"], "datetime64[s]")), 2)
