"""`--prepare`: what it does to each column, and that every way in does the same."""

import json
import pickle
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from experiments import rows, write_config
from scipy import stats
from sklearn.metrics import adjusted_rand_score

import clusterbench
from clusterbench import Clusterer, InputError, cluster, cluster_each, load_model
from clusterbench.preparing.steps import Categories, Numbers

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CUSTOMERS = Path(__file__).parents[1] / "inputs" / "customers.csv"


def mixed(seed=0, n=240):
    """Three segments, with skew, gaps, categories, a flag, and columns that tell nothing."""
    rng = np.random.default_rng(seed)
    segments = rng.integers(3, size=n)
    frame = pd.DataFrame(
        {
            "id": np.arange(1, n + 1),
            "name": [f"person {number}" for number in range(n)],
            "income": np.exp(1.5 * segments + rng.normal(0, 0.3, n)).round(3) * 1000,
            "age": np.array([25, 60, 40])[segments] + rng.integers(-4, 5, n),
            "plan": np.array(["free", "basic", "gold"])[np.where(rng.random(n) < 0.9, segments, 0)],
            "member": rng.random(n) < 0.5,
            "country": "Ur",
            "fax": np.where(rng.random(n) < 0.9, np.nan, rng.random(n)),
        }
    )
    gaps = {name: frame[name].mask(rng.random(n) < 0.03) for name in ("age", "plan")}
    return frame.assign(**gaps), segments


def summary(cli, *arguments):
    return json.loads(cli("cluster", *arguments, "--json").stdout)


def test_a_column_of_numbers_is_prepared_as_the_docs_say():
    values = np.random.default_rng(0).lognormal(size=300)
    beyond = values - values.min()
    logarithms = np.log1p(beyond / np.sort(beyond)[1:][149])
    expected = stats.zscore(logarithms).clip(-3.5, 3.5)
    assert Numbers.of(values, None).apply(values)[:, 0] == pytest.approx(expected)
    assert Numbers.of(-values, None).apply(-values)[:, 0] == pytest.approx(-expected)
    assert Numbers.of(values, None).apply(np.array([np.nan]))[0] == pytest.approx(expected.mean())


def test_wild_values_on_both_sides_do_not_flatten_the_rest():
    values = np.random.default_rng(0).normal(size=200)
    prepared = Numbers.of(wild := np.append(values, [-1e9, 1e9]), None).apply(wild)[:, 0]
    assert prepared == pytest.approx([*stats.zscore(values), -3.5, 3.5])


def test_a_gap_in_a_category_has_each_level_by_its_share():
    codes = np.array([0, 0, 1, 2, np.nan])
    encoded = Categories.of(codes, None, 3).apply(codes)
    assert encoded[3:] == pytest.approx(1.1 * np.array([[0, 0, 1], [0.5, 0.25, 0.25]]))


def test_it_finds_the_segments_and_says_what_it_did(cli):
    frame, segments = mixed()
    frame.to_csv("people.csv", index=False)
    found = summary(cli, "people.csv", "--prepare")
    assert (found["k"], found["are_segments"], found["try_next"]) == (3, False, None)
    assert adjusted_rand_score(segments, found["labels"]) > 0.9
    for words in (
        "logarithm: income",
        "plan (3)",
        "id (an ID)",
        "fax (mostly empty)",
        "country (one",
    ):
        assert words in "\n".join(found["preparation"])
    centers = pd.DataFrame(found["centers"], columns=found["center_columns"])
    groups = frame.groupby(np.array(found["labels"]))
    assert centers["age"].tolist() == pytest.approx(groups["age"].mean().tolist())
    shares = groups["plan"].value_counts(normalize=True).unstack(fill_value=0)
    assert centers["plan=gold"].tolist() == pytest.approx(shares["gold"].tolist())
    assert "plan = gold (" in cli("cluster", "people.csv", "--prepare").stdout


@pytest.mark.parametrize("seed", range(4))
def test_every_way_in_gives_the_same_labels_and_so_does_the_model(cli, seed, set_limits):
    frame, k = mixed(seed)[0], ["auto", 4][seed % 2]
    frame.to_csv("people.csv", index=False)
    frame.to_parquet("people.parquet")
    if seed > 1:
        set_limits(quick_from_bytes=0)
    labels = summary(cli, "people.csv", "-k", k, "--prepare", "--save", "m.json")["labels"]
    assert summary(cli, "people.parquet", "-k", k, "--prepare")["labels"] == labels
    for table in (frame, pl.from_pandas(frame), frame.astype({"plan": "category"})):
        result = cluster(table, k, prepare=True)
        assert result.labels.tolist() == load_model("m.json").predict(table).tolist() == labels
    estimator = Clusterer(k, prepare=True, random_state=0).fit(frame)
    assert estimator.predict(frame.iloc[:, ::-1]).tolist() == labels
    result.save("from_frame.json")
    for model in ("m.json", "from_frame.json"):
        assert json.loads(cli("assign", model, "people.csv", "--json").stdout)["labels"] == labels
    assert load_model("from_frame.json").centers == pytest.approx(result.centers)


def test_the_third_format_still_loads_and_takes_new_levels_and_gaps(cli):
    Path("new.csv").write_text("age,plan,income\n21,FREE,\n,gold,5000\n60,platinum,80\n22,,n.d.\n")
    answer = cli("assign", Path(__file__).parents[1] / "model3" / "model.json", "new.csv", "--json")
    young, old, *rest = json.loads(answer.stdout)["labels"]
    assert (young != old, rest) == (True, [old, young])
    assert "'platinum'" in answer.stderr
    assert (
        "'income': 1 cell(s) cannot be read, and count as missing, such as 'n.d.'" in answer.stderr
    )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda model: model["preparation"]["steps"][0].update(unit=0),
        lambda model: model["preparation"]["steps"][1]["levels"].pop(),
        lambda model: model["preparation"]["steps"].pop(),
        lambda model: model["preparation"].update(axes=[[1.0]]),
        lambda model: model["centers"].pop(),
    ],
    ids=["unit", "levels", "steps", "axes", "centers"],
)
def test_a_spoilt_preparation_is_refused(tmp_path, spoil):
    model = json.loads((Path(__file__).parents[1] / "model3" / "model.json").read_text("utf-8"))
    spoil(model)
    (tmp_path / "m.json").write_text(json.dumps(model))
    with pytest.raises(InputError, match="cannot be read as a model"):
        load_model(tmp_path / "m.json")


def test_weights_count_as_repeated_rows():
    frame = mixed()[0][["income", "age", "plan"]]
    weights = np.random.default_rng(0).integers(1, 4, len(frame))
    weighted = cluster(frame, 3, prepare=True, weights=weights)
    repeated = cluster(frame.loc[frame.index.repeat(weights)], 3, prepare=True)
    assert weighted.objective == pytest.approx(repeated.objective)


@pytest.mark.parametrize("algorithm", ["kmeans", "pnn", "inca", "dls", "sklearn.cluster:KMeans"])
def test_any_algorithm_gets_the_chosen_k(algorithm):
    assert cluster(mixed()[0], algorithm=algorithm, prepare=True).k == 3


def test_so_do_an_array_with_gaps_first_centres_and_each_k():
    frame = mixed()[0]
    array = frame[["income", "age"]].assign(nothing=np.nan, same=1).to_numpy(float)
    estimator = Clusterer(3, prepare=True).fit(array)
    assert (estimator.predict(array) == estimator.labels_).all()
    assert [each.k for each in cluster_each(frame, [2, 3], "pnn", prepare=True)] == [2, 3]
    firsts = frame.loc[frame.groupby("plan")["income"].idxmax()]
    assert cluster(frame, prepare=True, init=firsts).k == 3


@pytest.mark.parametrize(
    "text",
    [
        "a\nx\ny\n",
        "a,b\n1,x\n2,y\n,\n",
        "a\n1\n2\n3\n",
        "a,b\n1e300,1\n-1e300,2\n0,inf\n5,4\n7,9\n",
    ],
)
def test_a_tiny_or_odd_table_gets_an_answer(cli, text):
    answer = cli(
        "cluster", "-", "--prepare", "--header", "--report", "r.html", "--json", stdin=text
    )
    assert json.loads(answer.stdout)["k"] == 2


def test_tabs_other_spellings_and_a_total_are_understood(cli):
    frame = mixed(n=60)[0].replace("free", "fr\u00e9e")
    frame.loc[frame["plan"].eq("fr\u00e9e").idxmax(), "plan"] = "FRE\u0301E "
    frame = pd.concat([frame, pd.DataFrame([{"id": 61}, frame[["income", "age"]].sum().to_dict()])])
    frame.to_csv("people.tsv", sep="\t", index=False)
    answer = cli("cluster", "people.tsv", "--prepare", "-k", 3)
    assert "plan (3)" in answer.stdout
    assert "1 row(s) with no value at all" in answer.stdout
    assert "looks like a total" in answer.stderr


def test_numbers_among_a_few_words_are_categories():
    frame = pd.DataFrame({"rooms": ["1", "2", "3+"] * 9, "x": np.arange(27) % 5})
    assert "rooms=3+" in cluster(frame, 2, prepare=True).describe()


def test_many_levels_do_not_multiply_the_memory(tmp_path, set_limits):
    set_limits(prepared_values=10**5)
    rng = np.random.default_rng(0)
    segments = rng.integers(3, size=10_000)
    levels = 10 * segments[:, None] + rng.integers(10, size=(10_000, 20))
    frame = pd.DataFrame(levels).add_prefix("c").astype("category")
    result = cluster(frame, 3, prepare=True)
    assert result.model.scaled_centers.shape == (3, 40)  # and not 600
    assert adjusted_rand_score(segments, result.labels) == 1
    result.save(tmp_path / "m.json")
    assert (load_model(tmp_path / "m.json").predict(frame) == result.labels).all()


@pytest.mark.parametrize(
    "other", [["--scale", "minmax"], ["--metric", "precomputed"], ["--certificate", "c.json"]]
)
def test_what_cannot_go_with_it_is_named(cli, other):
    algorithm = ["--algorithm", "convex-dp", "-k", 2]
    error = cli("cluster", CUSTOMERS, "--prepare", *algorithm, *other, code=2).stderr
    assert "--prepare" in error
    assert other[0] in error


def test_a_config_prepares_its_data(cli):
    frame, segments = mixed()
    frame.assign(truth=segments).to_csv("people.csv", index=False)
    people = {"dataset": "people.csv", "label_column": "truth", "k": "auto", "prepare": True}
    runs = [people, {"prepare": [False, True]}]
    cli("run", write_config(algorithm="auto", repeats=1, runs=runs))
    prepared, plain, iris = sorted(rows(), key=lambda r: (r["dataset"] == "iris", r["prepare"]))
    assert (prepared["k"], prepared["criterion"]) == ("3", "stability")
    assert float(prepared["objective"]) == pytest.approx(cluster(frame, prepare=True).objective)
    assert plain["objective"] != iris["objective"]
    assert "iris (prepare=true)" in cli("compare", "results").stdout
    error = cli("run", write_config(prepare=True, scale="zscore"), code=2).stderr
    assert "prepare: true scales by itself" in error


def test_a_dead_end_names_the_command_that_finds_the_four_segments(cli):
    text = cli("cluster", CUSTOMERS, "--exclude", "region", "-o", "out.csv").stdout
    assert "k          1" in text
    assert "proven" not in text
    _, *command = shlex.split(text.splitlines()[-1].removeprefix("Try next: "))
    assert command == ["cluster", str(CUSTOMERS), "--exclude", "region", "--prepare"]
    for arguments in (command[1:], [CUSTOMERS, "--prepare"]):
        assert sorted(summary(cli, *arguments)["sizes"]) == [206, 384, 607, 803]


@pytest.mark.parametrize(
    ("column", "options", "is_advised"),
    [
        (np.arange(30.0) % 7, [], False),
        (["a", "b"] * 15, [], True),
        (["a", "b"] * 15, ["--label-column", "z"], False),
        ([f"name {number}" for number in range(30)], [], False),
        (np.arange(30.0) % 7 * 1000, [], True),
        ([None, *range(2, 31)], ["--drop-missing"], True),
        ([None, *range(2, 31)], [], True),
    ],
    ids=["plain", "categories", "classes", "names", "lopsided", "dropped", "gap"],
)
def test_preparing_is_advised_where_it_would_help(cli, column, options, is_advised):
    frame = pd.DataFrame(np.random.default_rng(0).normal(0, 5, (30, 2)), columns=["x", "y"])
    frame.assign(z=column).to_csv("my data.csv", index=False)
    last = cli("cluster", "my data.csv", "-k", 2, *options, code=None).output.splitlines()[-1]
    assert is_advised == (last == "Try next: clusterbench cluster 'my data.csv' -k 2 --prepare")


def test_a_result_has_what_the_command_has(tmp_path):
    frame = mixed()[0].rename(columns={"income": "<b>$x$"}).set_axis(range(1000, 1240))
    result = cluster(frame, prepare=True)
    table = result.describe()
    assert table["size"].tolist() == result.sizes.tolist() == np.bincount(result.labels).tolist()
    assert table["stability"].tolist() == result.cluster_stability
    assert table["age"].tolist() == pytest.approx(
        frame["age"].groupby(result.labels).mean().tolist()
    )
    assert result.labels[table["typical_row"] - 1000].tolist() == [0, 1, 2]
    assert repr(result).startswith("Result(k=3, sizes=[")
    assert len(repr(result)) < 120
    result.report(tmp_path / "r.html")
    for html in (result._repr_html_(), (tmp_path / "r.html").read_text("utf-8")):
        assert "&lt;b&gt;$x$" in html
        assert "<b>$x$" not in html
    assert result.plot(tmp_path / "p.svg")._repr_png_().startswith(b"\x89PNG")
    assert "<svg" in (tmp_path / "p.svg").read_text("utf-8")
    assert {"cluster", "Clusterer", "Result"} <= set(dir(clusterbench))


def test_so_has_that_of_an_array_or_a_matrix_but_a_pickle_leaves_the_data_out(tmp_path):
    points = np.random.default_rng(0).normal(size=(40, 3))
    matrix = np.abs(points[:, :1] - points[:, 0])
    for result in (cluster(points), cluster(matrix, 2, "convex-dp", metric="precomputed")):
        assert result.describe()["size"].sum() == 40
        result.report(tmp_path / "r.html")
    assert "prepare=True" in cluster(points)._repr_html_()
    restored = pickle.loads(pickle.dumps(cluster(points, 2)))
    assert restored.sizes.sum() == len(restored.predict(points)) == 40
    with pytest.raises(InputError, match="lost its data"):
        restored.describe()


@pytest.mark.parametrize(
    ("columns", "name"),
    [(["region", "customer_id"], "5001"), (["region", "name"], "n1"), (["region", "day"], "")],
)
def test_a_typical_row_is_named_by_its_id(cli, columns, name):
    others = {"region": ["North", "South"] * 6, "customer_id": range(5000, 5012)}
    others |= {"name": [f"n{i}" for i in range(12)], "day": pd.date_range("2020-01-01", periods=12)}
    frame = pd.DataFrame(others)[columns].assign(x=[1.5, 5.5, *[1.5, 9.5] * 5])
    frame.to_csv("data.csv", index=False)
    assert summary(cli, "data.csv", "-k", 1)["profiles"][0]["typical"]["name"] == name
