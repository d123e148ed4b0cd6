"""`--missing` and `--categorical`, the warning that names the first, and what `--prepare` says."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import rows, write_config
from in_parts import small_limits
from shoppers import INPUTS, SHOPPERS, read

from clusterbench import Clusterer, InputError, cluster, load_model
from clusterbench.preparing import missing_codes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CODED = pd.read_csv(INPUTS / "minus_999.csv")
BLANK = CODED.replace(-999, np.nan)
STORES = pd.read_csv(INPUTS / "store_codes.csv")
RNG = np.random.default_rng(0)
AGES, RATINGS = RNG.integers(18, 71, 500), RNG.integers(1, 6, 500)


def test_the_warning_names_the_value_and_the_option(cli):
    done = cli("cluster", INPUTS / "minus_999.csv", "--prepare")
    assert f"-999 ({BLANK.age.isna().sum()} times) in 'age'" in done.stderr
    assert "--missing -999." in done.stderr
    done = cli("cluster", INPUTS / "minus_999.csv", "--prepare", "--missing", -999, "--json")
    assert json.loads(done.stdout)["k"] == 3 and "far from all others" not in done.stderr
    with pytest.warns(UserWarning, match=r"missing=\[-999\]"):
        cluster(CODED, 3, columns=["age"])


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        *((AGES, [code]) for code in (-999, -1, 99, 999, 9999, -999.25, 32767, 1e20)),
        (AGES - 18, [-1]),
        (AGES, [-999, 9999]),
        (RATINGS, [9]),
        (RATINGS % 2, [-999]),
        (RATINGS, [-1]),
        (RATINGS, [98, 99]),
        (RNG.normal(0, 10, 500), [-999.9]),
    ],
    ids=lambda each: str(each[:2]),
)
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_code_for_missing_is_noticed(values, codes, kind):
    points = np.append(values, codes * 2).astype(kind)[:, None]
    said = missing_codes.warning(points, ["x"], [0])
    assert list(map(float, said.rpartition("[")[2].rstrip("].").split(","))) == codes


@pytest.mark.parametrize(
    "values",
    [
        np.append(AGES * 1000 + 10**6, [0] * 50),
        np.minimum(RNG.normal(90, 10, 500).round(), 99),
        np.minimum(RNG.lognormal(8, 1, 500), 9999),
        RNG.integers(-1, 6, 500),
        RNG.integers(-9, 10, 500),
        RNG.integers(0, 10, 500),
        np.append(AGES, -999),
        RNG.choice([-1, 1], 500),
    ],
    ids=["zero", "cap at 99", "cap at 9999", "scale", "signed", "digits", "once", "flag"],
)
def test_a_real_value_draws_no_warning(values):
    assert missing_codes.warning(values.astype(float)[:, None], ["x"], [0]) == ""


def test_a_rare_code_among_many_rows_is_noticed():
    points = np.random.default_rng(0).normal(size=(300_001, 4))
    points[[7, 300_000], 2] = -200
    assert "-200 (2 times) in 'c'" in missing_codes.warning(points, [*"abcd"], [0, 1, 2, 3])


@pytest.mark.parametrize("spelling", ["-999", "-999.00", "($999)", "Unknown"])
@pytest.mark.parametrize("option", ["--prepare", "--drop-missing"])
@pytest.mark.parametrize("is_in_parts", [False, True])
def test_such_a_value_is_an_empty_cell(cli, spelling, option, is_in_parts, set_limits):
    BLANK.to_csv("blank.csv", index=False)
    BLANK.to_csv("coded.csv", index=False, na_rep=spelling)
    if is_in_parts:
        set_limits(**small_limits(400, 1000, 100))
    found, blank = (
        read(cli, "coded.csv", option, "--missing", "-999,unknown"),
        read(cli, "blank.csv", option),
    )
    for key in ("n", "labels", "objective", "preparation"):
        assert found[key] == blank[key]
    said = cli("cluster", "coded.csv", "--missing", "-999,unknown", code=2).stderr
    assert f"row 2, column 'age': {spelling} means that the number is missing" in said
    assert "--missing -999,unknown --prepare" in said


def test_a_column_of_words_is_one_though_a_number_marks_its_gaps(cli):
    SHOPPERS.assign(a=[f"w{n % 20}" if n % 3 else -9 for n in range(90)]).to_csv(
        "a.csv", index=False
    )
    assert read(cli, "a.csv", "--missing", -9)["columns"] == list(SHOPPERS)
    assert "of a (20)" in str(read(cli, "a.csv", "--missing", -9, "--prepare")["preparation"])


def test_it_is_so_in_categories_classes_and_weights(cli):
    SHOPPERS.assign(a=["x", "y", "-9"] * 30, w=[1, 1, -9] * 30).to_csv("data.csv", index=False)
    found = read(cli, "data.csv", "--missing", -9, "--prepare", "--exclude", "w")
    assert "encoded the categories of a (2)" in found["preparation"]
    found = read(cli, "data.csv", "--missing", -9, "--label-column", "a", "--exclude", "w")
    assert found["rows_with_class"] == 60
    assert (
        read(cli, "data.csv", "--missing", -9, "--weight-column", "w", "--drop-missing")["n"] == 60
    )


@pytest.mark.parametrize("data", [CODED, CODED.to_numpy(), CODED.to_numpy(np.float32)])
def test_the_function_and_the_estimator_take_it(data):
    expected = cluster(BLANK, 3, prepare=True)
    before = data.copy()
    fitted = Clusterer(3, prepare=True, missing=[-999], random_state=0).fit(data)
    for result in (cluster(data, 3, prepare=True, missing=-999), fitted.result_):
        assert result.objective == pytest.approx(expected.objective)
    assert fitted.transform(data) == pytest.approx(expected.model.distances(BLANK), abs=1e-5)
    assert np.array_equal(data, before)
    with pytest.raises(InputError, match=r"row 0, .*means that the number is missing"):
        cluster(data, 3, missing=[-999])


def test_a_config_takes_both(cli):
    CODED.assign(store=STORES.store).to_csv("data.csv", index=False)
    options = {"missing": [-999], "categorical": "store", "prepare": True}
    cli("run", write_config(dataset="data.csv", algorithm="pnn", k=3, repeats=1, **options))
    expected = cluster(BLANK.assign(store=STORES.store.map("s{}".format)), 3, "pnn", prepare=True)
    assert float(rows()[0]["objective"]) == pytest.approx(expected.objective)


@pytest.mark.parametrize("option", ["--prepare", "--drop-missing"])
def test_a_model_remembers_it(cli, option):
    found = read(cli, INPUTS / "minus_999.csv", option, "--missing", -999, "--save", "m.json")
    assert json.loads(Path("m.json").read_bytes())["version"] == 4
    BLANK.to_csv("other.csv", index=False, na_rep="9999")
    dropping = [option] if option != "--prepare" else []
    for arguments in ([INPUTS / "minus_999.csv"], ["other.csv", "--missing", 9999]):
        new = json.loads(cli("assign", "m.json", *arguments, *dropping, "--json").stdout)
        assert (new["labels"], new["far"]) == (found["labels"], 0)


def test_a_certificate_checks_both(cli):
    CODED.assign(store=STORES.store).to_csv("data.csv", index=False)
    options = "--missing", -999, "--drop-missing", "--categorical", "store"
    assert read(cli, "data.csv", *options, "--certificate", "c.json")["columns"] == list(SHOPPERS)
    assert "--missing -999 --categorical store" in cli("verify", "data.csv", "c.json").stdout
    for key in ("missing", "categorical"):
        changed = json.loads(Path("c.json").read_bytes())
        changed["data"]["reading"][key] = []
        Path("changed.json").write_text(json.dumps(changed))
        assert "other values" in cli("verify", "data.csv", "changed.json", code=1).stdout


def test_the_stored_model_4_and_certificate_3_open(cli):
    """Never make these again."""
    shutil.copytree(Path(__file__).parents[1] / "missing1", ".", dirs_exist_ok=True)
    labels = load_model("prepared.model.json").predict(CODED.assign(store=STORES.store))
    assert labels.reshape(3, 30).std(axis=1).max() == 0 and len(set(labels)) == 3
    with pytest.raises(InputError, match="-999 means that the number is missing"):
        load_model("plain.model.json").predict(CODED)
    assert " holds. " in cli("verify", INPUTS / "minus_999.csv", "certificate.json").stdout


def test_numbers_that_are_codes_become_levels(cli):
    arguments = INPUTS / "store_codes.csv", "--categorical", "store"
    found = read(cli, *arguments, "--prepare", "--save", "m.json")
    assert "encoded the categories of store (3)" in found["preparation"]
    model = load_model("m.json")
    for stores in (STORES.store.astype(float), STORES.store.map("{:.6f}".format)):
        assert (model.distances(STORES.assign(store=stores)) == model.distances(STORES)).all()
    fitted = Clusterer(3, prepare=True, categorical=["store"], random_state=0).fit(STORES)
    assert fitted.inertia_ == pytest.approx(found["objective"])
    assert "left out the column(s) of codes: 'store'" in read(cli, *arguments)["said"]
    said = cli("cluster", *arguments, "--columns", "age,store", code=2).stderr
    assert "is in --columns and in --categorical" in said
    with pytest.raises(InputError, match="names columns of a DataFrame"):
        cluster(STORES.to_numpy(), 3, prepare=True, categorical=[3])
    with pytest.raises(InputError, match="holds lists, which cannot be codes"):
        cluster(INPUTS / "vectors.jsonl", 3, prepare=True, categorical="embedding")


@pytest.mark.parametrize(
    ("others", "n_levels"), [(["ZA", "BW"], 3), (["EMEA", "APAC"], 3), (["red", "tan"], 2)]
)
def test_na_is_a_level_among_codes(cli, others, n_levels):
    assert "country (3)" in str(read(cli, INPUTS / "country_na.csv", "--prepare")["preparation"])
    SHOPPERS.assign(c=["NA", *others] * 30).to_csv("data.csv", index=False)
    found = read(cli, "data.csv", "--prepare", "--save", "m.json")
    assert f"encoded the categories of c ({n_levels})" in found["preparation"]
    assert ("filled 30" in str(found["preparation"])) == (n_levels == 2)
    model = load_model("m.json")
    assert model.nearest("data.csv")[1].sum() == pytest.approx(found["objective"])
    assert "c (2)" in str(read(cli, "data.csv", "--prepare", "--missing", "NA")["preparation"])


@pytest.mark.parametrize("n_rows", [200, 2000])
def test_prepare_says_what_it_did_with_each_column(cli, n_rows):
    row, days = np.arange(n_rows), pd.date_range("2020-01-01", periods=n_rows)
    columns = {
        "x": np.where(row < 4, np.nan, row % 50),
        "flag": row % 2,
        "shop": [f"s{n}" if n < 5 else f"t{n % 30}" for n in row],
        "iso": days,
        "german": days.strftime("%d.%m.%Y %H:%M"),
        "spelt": days.strftime("%b %d, %Y"),
        "mass": [f"{n} kg" for n in row],
        "note": [f"note {n}" for n in row],
    }
    pd.DataFrame(columns).to_csv("data.csv", index=False)
    assert read(cli, "data.csv", "--prepare")["preparation"] == [
        "scaled 1 column(s) of numbers to the same spread",
        "encoded the categories of shop (30)",
        "took two values as two categories in flag",
        "gave the average to 5 value(s) that are not among the 30 commonest levels, in shop",
        "filled 4 missing value(s) with the average, in x",
        "left out iso, german, spelt (times)",
        "left out mass (mostly no numbers, such as '0 kg')",
        "left out note (too many different values)",
    ]
