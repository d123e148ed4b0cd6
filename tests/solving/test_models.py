"""Saving a clustering, and labelling new rows with it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import blobs, distances
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from clusterbench import InputError, cluster, load_model

VERSION_1 = Path(__file__).parents[1] / "model1" / "model.json"
FRAME = pd.DataFrame(blobs(0, d=3) * [1, 50, 3000] + [0, 7, -9], columns=["a", "b", "c"])


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1", "linf", "cosine"])
@pytest.mark.parametrize(
    ("scale", "scaler"), [("zscore", StandardScaler), ("minmax", MinMaxScaler)]
)
def test_a_saved_model_labels_as_the_clustering_did(tmp_path, metric, scale, scaler):
    result = cluster(FRAME, 6, metric=metric, scale=scale)
    result.save(tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    assert np.array_equal(model.predict(FRAME[["c", "a", "b"]].assign(d="x")), result.labels)

    new, fitted = FRAME.to_numpy()[::3] * 1.1, scaler().fit(FRAME.to_numpy())
    centers = result.centers if metric == "cosine" else fitted.transform(result.centers)
    expected = distances(fitted.transform(new), centers, metric).argmin(axis=1)
    assert result.predict(new).tolist() == model.predict(new).tolist() == expected.tolist()


def test_first_centres_are_in_the_datas_units_and_give_k():
    result = cluster(FRAME, 6, scale="zscore")
    again = cluster(FRAME, algorithm="kmeans", scale="zscore", init=result.centers)
    assert np.array_equal(again.labels, result.labels)
    assert again.centers == pytest.approx(FRAME.groupby(result.labels).mean().to_numpy())


def test_rounding_noise_is_not_scaled_up():
    points = np.column_stack([[0, 0.1, 0.2, 9, 9.1, 9.2], [1, 1 - 2**-53] * 3])
    for scale in ("minmax", "zscore"):
        assert sorted(cluster(points, 2, scale=scale).centers[:, 0]) == pytest.approx([0.1, 9.1])


def test_rows_that_do_not_fit_are_refused():
    result = cluster(FRAME, 6, scale="zscore")
    with pytest.raises(InputError, match=r"lacks the column\(s\) 'a', 'c'"):
        result.predict(FRAME[["b"]])
    with pytest.raises(InputError, match=r"shape \(n, 3\)"):
        result.predict([[1, 2]])
    with pytest.raises(InputError, match="no centres"):
        cluster(1 - np.eye(3), 2, "convex-dp", metric="precomputed").predict([[1, 2, 3]])


def test_assign_finds_columns_by_name_and_counts_far_rows(cli):
    FRAME.to_csv("old.csv")
    saving = ("--scale", "zscore", "--save", "model.json", "--json")
    labels = json.loads(cli("cluster", "old.csv", "-k", 6, *saving).stdout)["labels"]
    new = pd.concat([FRAME[:20], FRAME[:2].add([0, 500, 0])])[["c", "b", "a"]].assign(note="=x")
    new.to_csv("new.csv", sep=";", decimal=",", index=False)
    answer = json.loads(cli("assign", "model.json", "new.csv", "--json", "-o", "out.csv").stdout)
    assert (answer["labels"][:20], answer["far"], answer["far_points"]) == (
        labels[:20],
        2,
        [20, 21],
    )
    assert pd.read_csv("out.csv", sep=";")["cluster"].tolist() == answer["labels"]
    assert (
        "2 row(s) lie far from every centre: row 22, 23"
        in cli("assign", "model.json", "new.csv").stdout
    )
    lacking = cli("assign", "model.json", "-", stdin="b,x\n1,2\n", code=2)
    assert "lacks the column(s) 'a', 'c'" in lacking.stderr


def test_a_name_that_is_a_number_is_not_taken_for_a_place(cli):
    cli("cluster", "-", "-k", 2, "--header", "--save", "m.json", stdin="2,1\n0,5\n9,0\n")
    assert "'2'" in cli("assign", "m.json", "-", stdin="1,7\n0,5\n", code=2).stderr


def test_columns_without_names_go_by_their_places(cli):
    rows = "a,0,7\nb,1,7\nc,9,0\n"
    found = cli("cluster", "-", "-k", 2, "--columns", 2, "--save", "m.json", "--json", stdin=rows)
    cluster([0, 1, 9], 2).save("array.json")
    assert (
        json.loads(cli("assign", "m.json", "-", "--json", stdin=rows).stdout)["labels"]
        == json.loads(cli("assign", "array.json", "-", "--json", stdin="0\n1\n9\n").stdout)[
            "labels"
        ]
        == json.loads(found.stdout)["labels"]
    )


def test_a_model_of_version_1_opens():
    model = load_model(VERSION_1)
    assert model.centers.tolist() == [[10, 150], [0, 50]]
    labels, is_far = model.assign(pd.DataFrame({"grams": [40, 190, 900], "cm": [1, 9, 10]}))
    assert (labels.tolist(), is_far.tolist()) == ([1, 0, 0], [False, False, True])


def test_a_model_of_version_2_opens():
    model = load_model(VERSION_1.parents[1] / "model2" / "model.json")
    days = pd.to_datetime(["1970-01-01 01:00", "1970-01-02 00:00"]).as_unit("ns")
    frame = pd.DataFrame({"town": "Ur", "day": days, "": [1, 9]})
    assert model.predict(frame).tolist() == [0, 1]
    with pytest.raises(InputError, match="4 columns where there were 3"):
        model.predict(frame.reset_index())


def test_a_model_that_repeats_a_column_or_passes_the_limit_is_not_saved(cli, set_limits):
    command = ("cluster", "-", "-k", 1, "--save", "m.json", "--columns")
    assert "name 'x' twice" in cli(*command, "x,x", stdin="x\n1\n", code=2).stderr
    set_limits(json_bytes=50)
    assert "a model may have up to" in cli(*command, "x", stdin="x\n1\n", code=2).stderr
    with pytest.raises(InputError, match="a model may have up to"):
        load_model(VERSION_1)
    assert not Path("m.json").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "Upgrade"),
        ({"version": True}, "version is True, not a whole number"),
        ({"reach": float("nan")}, "reach: a number is missing"),
        ({"reach": -1}, "reach: -1 is below 0"),
        ({"reach": "9"}, "reach is '9', not a number"),
        ({"columns": ["cm", "cm"]}, "'cm' twice"),
        ({"columns": [0, 1]}, "numbers from 1"),
        ({"format": "other"}, "its format is another"),
        ({"metric": "l7"}, "metric: 'l7' is none of"),
        ({"columns": ["cm"]}, "differ in length"),
        ({"columns": [["cm"], 2]}, "not names or numbers"),
        ({"scaled_centers": [[0, None]]}, "finite"),
        ({"scaling": {"kind": "minmax", "shift": [0, 0], "factor": [1, 0]}}, "not positive"),
        ({"scaling": {}}, "lacks 'kind'"),
    ],
)
def test_a_spoiled_model_is_refused(tmp_path, change, message):
    (tmp_path / "m.json").write_text(json.dumps(json.loads(VERSION_1.read_text("utf-8")) | change))
    with pytest.raises(InputError, match=f"m.json.*{message}"):
        load_model(tmp_path / "m.json")
