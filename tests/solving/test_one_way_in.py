"""The command, `cluster()` and `Clusterer` agree, on every kind of table."""

import json
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from oracles import blobs, distances
from scipy import sparse
from sklearn.preprocessing import StandardScaler

from clusterbench import Clusterer, InputError, cluster, cluster_each, load_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LIBRARIES = {
    "pandas": lambda frame: frame,
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "record batch": pa.RecordBatch.from_pandas,
}
FRAME = pd.DataFrame(blobs(0, n=90, d=3, k=3) * [1, 50, 3000], columns=["a", "b", "c"])
each_library = pytest.mark.parametrize("wrap", LIBRARIES.values(), ids=LIBRARIES)


def some_table(rng, n_rows):
    dimensions = rng.integers(1, 5)
    values = blobs(int(rng.integers(1000)), n=n_rows, d=dimensions, k=4)
    frame = pd.DataFrame(values * 10.0 ** rng.integers(0, 4, dimensions) + 3).add_prefix("x")
    extras = {
        "id": rng.permutation(n_rows) + 100,
        "town": rng.choice(["Ur", "Uruk", "=1"], n_rows),
        "zip": rng.choice(["01067", "80331"], n_rows),
        "count": rng.integers(0, 40, n_rows),
        "vector": rng.normal(size=(n_rows, 3)).tolist(),
    }
    frame = frame.assign(**{name: each for name, each in extras.items() if rng.random() < 0.5})
    return frame[rng.permutation(frame.columns)]


def some_options(rng, frame):
    options = {
        "k": [2, 4, "auto", "2..6"][rng.integers(4)],
        "metric": str(rng.choice(["sqeuclidean", "sqeuclidean", "l1", "linf", "cosine"])),
        "scale": [None, "zscore", "minmax"][rng.integers(3)],
        "seed": int(rng.integers(100)),
    }
    if options["metric"] == "cosine" and ("x1" not in frame or options["scale"] == "minmax"):
        options["metric"] = "l1"
    if isinstance(options["k"], int):
        options["algorithm"] = str(rng.choice(["auto", "kmeans"]))
        if options["metric"] != "linf" and rng.random() < 0.5:
            frame["w"] = rng.integers(*rng.choice([(0, 2), (0, 4), (1, 4)]), len(frame))
    if "x2" in frame and rng.random() < 0.5:
        options["exclude"] = "x0"
    return options


@pytest.mark.parametrize("seed", range(40))
def test_the_three_faces_give_the_same_labels_at_fit_and_at_predict(cli, seed):
    rng = np.random.default_rng(seed)
    both = some_table(rng, 100)
    options = some_options(rng, both)
    old, new = both[:70], both[70:][rng.permutation(both.columns)]
    suffix, wrap = rng.choice(["csv", "parquet"]), rng.choice(list(LIBRARIES.values()))
    for name, frame in (("old", old), ("new", new)):
        getattr(frame, f"to_{suffix}")(f"{name}.{suffix}", index=False)

    flags = [f"--{name}={value}" for name, value in options.items() if value and name != "k"]
    flags += ["-k", options["k"], *["--weight-column=w"] * ("w" in old)]
    found = json.loads(cli("cluster", f"old.{suffix}", *flags, "--save=m.json", "--json").stdout)
    assigned = json.loads(cli("assign", "m.json", f"new.{suffix}", "--json").stdout)

    weights = old.get("w")
    result = cluster(wrap(old), weights=weights, **options)
    estimator = Clusterer(
        options.pop("k"),
        random_state=options.pop("seed"),
        params={"exclude": options.pop("exclude", None)},
        **options,
    ).fit(wrap(old), sample_weight=weights)

    assert found["labels"] == result.labels.tolist() == estimator.labels_.tolist()
    assert found["columns"] == result.model.columns
    assert found["objective"] == result.objective == estimator.inertia_
    for model in (result, estimator, load_model("m.json")):
        assert model.predict(wrap(new)).tolist() == assigned["labels"]


@each_library
def test_columns_go_by_name_and_identifiers_and_text_are_left_out(wrap):
    with pytest.warns(UserWarning) as caught:
        result = cluster(wrap(FRAME.assign(id=range(90), town="Ur")), 3, scale="zscore")
    assert [
        text in str(each.message) for text, each in zip(("'town'", "'id'"), caught, strict=True)
    ] == [True] * 2
    assert result.model.columns == ["a", "b", "c"]
    assert (result.predict(wrap(FRAME[["c", "a", "b"]].assign(d="x"))) == result.labels).all()


@each_library
def test_a_gap_is_named_by_its_row_and_column(wrap):
    with pytest.raises(InputError, match="row 1, column 'y': the number is missing"):
        cluster(wrap(pd.DataFrame({"x": [1.5, 2, 7], "y": [1, None, 3]})), 2)


@pytest.mark.parametrize("way", [{"scale": "zscore"}, {"params": {"scale": "zscore"}}])
def test_a_scaled_estimator_predicts_its_own_labels_and_scores_in_scaled_units(way):
    fitted = Clusterer(6, time_limit=60, **way).fit(FRAME.to_numpy())
    assert (fitted.predict(FRAME.to_numpy()) == fitted.labels_).all()
    assert fitted.score(FRAME.to_numpy()) == pytest.approx(-fitted.inertia_)
    scale = StandardScaler().fit(FRAME.to_numpy()).transform
    expected = distances(scale(FRAME.to_numpy()), scale(fitted.cluster_centers_)) ** 0.5
    assert fitted.transform(FRAME.to_numpy()) == pytest.approx(expected)


def test_an_estimator_keeps_the_names_and_takes_the_same_table_as_an_array(tmp_path):
    frame = FRAME.assign(id=range(90))
    fitted = Clusterer(3).fit(frame)
    fitted.result_.save(tmp_path / "m.json")
    assert (load_model(tmp_path / "m.json").predict(FRAME[["c", "b", "a"]]) == fitted.labels_).all()
    assert fitted.feature_names_in_.tolist() == ["a", "b", "c", "id"]
    assert (fitted.predict(frame.to_numpy()) == fitted.labels_).all()


DAYS = np.array(["2020-01-01", "2020-01-03", "2022-06-01", "2022-06-02"], "datetime64[D]")
TIMES = {
    "array": lambda unit: DAYS.astype(f"datetime64[{unit}]"),
    "Series": lambda unit: pd.Series(DAYS.astype(f"datetime64[{unit}]")),
    "pandas": lambda unit: pd.DataFrame({"day": DAYS.astype(f"datetime64[{unit}]")}),
    "a zone": lambda unit: TIMES["pandas"](unit).apply(lambda day: day.dt.tz_localize("UTC")),
    "polars": lambda unit: pl.DataFrame({"day": DAYS.astype(f"datetime64[{unit}]")}),
    "dates": lambda unit: pa.table({"day": DAYS}),
}


@pytest.mark.parametrize("fitted", TIMES)
def test_times_get_the_same_labels_in_any_unit(tmp_path, fitted):
    result = cluster(TIMES[fitted]("us"), 2)
    result.save(tmp_path / "m.json")
    for times in TIMES.values():
        for unit in ("ms", "us", "ns"):
            assert load_model(tmp_path / "m.json").predict(times(unit)).tolist() == [0, 0, 1, 1]


@each_library
def test_first_centres_go_by_name(wrap):
    centers = FRAME.groupby(labels := cluster(FRAME, 3).labels).mean()[::-1]
    for algorithm in ("auto", "kmeans"):
        start = wrap(centers[["c", "a", "b"]].reset_index(drop=True))
        assert (cluster(FRAME, algorithm=algorithm, init=start).labels == 2 - labels).all()
    assert (cluster(FRAME, init=pd.DataFrame(centers.to_numpy())).labels == 2 - labels).all()
    with pytest.raises(InputError, match="the centres have the columns a, b, z"):
        cluster(FRAME, init=wrap(centers.reset_index(drop=True).rename(columns={"c": "z"})))


def test_poor_first_centres_number_the_clusters_in_their_order():
    assert cluster([10, 11, 30, 31, 60, 61], init=[2, 0, 1]).labels.tolist() == [1, 1, 2, 2, 0, 0]


@each_library
def test_a_column_that_holds_the_weights_is_left_out(wrap):
    table = wrap(FRAME.assign(w=np.arange(90) % 4 + 0.5))
    with pytest.warns(UserWarning, match="'w', which holds the weights"):
        assert cluster(table, 3, weights=table["w"]).model.columns == ["a", "b", "c"]
    assert cluster(table, 3, weights=table["w"], columns=["a", "w"]).model.columns == ["a", "w"]


@pytest.mark.parametrize("wrap", [LIBRARIES["pandas"], LIBRARIES["arrow"]])
def test_a_category_of_numbers_is_left_out_unless_it_is_named(wrap):
    table = wrap(FRAME.assign(shop=pd.Categorical(np.arange(90) % 3 * 100)))
    with pytest.warns(UserWarning, match="categories: 'shop'"):
        assert cluster(table, 3).model.columns == ["a", "b", "c"]
    assert cluster(table, 3, columns="shop").centers.ravel().tolist() == [0, 100, 200]


def test_other_types_of_column_give_their_values():
    columns = {
        "decimal": [Decimal("1.5"), Decimal("2.5")],
        "flag": [True, False],
        "digits": ["3", "4.5"],
        "day": [date(2024, 1, 1), date(2024, 1, 2)],
        "pair": [[5, 6], [7, 8]],
    }
    for make in (pd.DataFrame, pl.DataFrame, pa.table):
        assert cluster(make(columns), 1).centers.tolist() == [[2, 0.5, 3.75, 6, 7]]
    twins = pd.DataFrame([[1.5, 2, 3], [2.5, 4, 9]], columns=["x", "x", 7])
    assert cluster(twins, 1).model.columns == [1, 2, "7"]
    assert cluster(pd.Series(columns["pair"]), 1).centers.tolist() == [[6, 7]]
    with pytest.raises(InputError, match="complex"):
        cluster(pd.DataFrame({"z": [1j, 2j]}), 1)
    with pytest.raises(InputError, match="collect"):
        cluster(pl.DataFrame(columns).lazy(), 1)


@pytest.mark.parametrize("scale", ["zscore", "minmax"])
def test_weights_scale_as_repeated_rows_do(scale):
    counts = np.arange(90) % 3 * (1 + 9 * (FRAME["a"] > FRAME["a"].median()))
    weighted = cluster(FRAME, 3, weights=counts, scale=scale)
    repeated = cluster(FRAME.loc[FRAME.index.repeat(counts)], 3, scale=scale)
    assert weighted.objective == pytest.approx(repeated.objective)
    assert np.sort(weighted.centers, axis=0) == pytest.approx(np.sort(repeated.centers, axis=0))


def test_each_k_can_be_scaled():
    for result in cluster_each(FRAME, [2, 3], "pnn", scale="zscore", exclude="b"):
        alone = cluster(FRAME, result.k, "pnn", scale="zscore", exclude="b")
        assert (result.objective, result.centers.tolist()) == (
            alone.objective,
            alone.centers.tolist(),
        )


def test_a_sparse_matrix_works_if_it_fits_when_dense(set_limits):
    points = blobs(0, d=4).clip(0.5) - 0.5
    result = cluster(sparse.csr_array(points), 4)
    assert result.objective == cluster(points, 4).objective
    assert (result.predict(sparse.coo_matrix(points)) == result.labels).all()
    set_limits(dense_values=1000)
    with pytest.raises(InputError, match=r"limit of 1,000\. Reduce the columns"):
        cluster(sparse.csr_array(points), 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "while k is being chosen. Give -k"),
        (["-k", "2..3"], "with a range of k. Give -k one number"),
        (["-k", 2, "--metric", "linf"], "under linf. Give --metric another value"),
        (["-k", 2, "--criterion", "dbi"], "with a criterion. Leave out --criterion"),
    ],
)
def test_weights_are_refused_for_the_reason_that_applies(cli, options, message):
    refusal = cli("cluster", "-", "--weight-column=w", *options, stdin="x,w\n1,1\n2,3\n", code=2)
    assert (
        refusal.stderr == f"Error: auto takes no weights {message}, or leave out --weight-column.\n"
    )


def test_the_estimator_counts_given_columns_and_refuses_the_name_of_a_start():
    frame = pd.DataFrame({"id": range(12), "x": [0.5, 9.5] * 6, "y": [1.5, 2.5, 3.5] * 4})
    with pytest.warns(UserWarning, match="left out column 'id'"):
        fitted = Clusterer(2).fit(frame)
    assert (fitted.n_features_in_, fitted.cluster_centers_.shape) == (3, (2, 2))
    assert fitted.result_.model.columns == ["x", "y"]
    with pytest.raises(InputError, match=r"init must be the first centres.*not 'k-means\+\+'"):
        Clusterer(2, init="k-means++").fit(frame)
