"""Files whose names could shift or whose rows could vanish. Most are made from `shoppers.csv`."""

import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from experiments import rows, write_config
from in_parts import small_limits
from shoppers import HEADER, INPUTS, ROWS, SHOPPERS, assert_is_shoppers, read
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score


@pytest.mark.parametrize(
    "name",
    ["shoppers.csv", "trailing_comma.csv", "relational.arff", "comments.arff", "hidden_sheet.xlsx"],
)
def test_it_reads_as_the_plain_file(cli, name):
    assert_is_shoppers(read(cli, INPUTS / name))
    ages = read(cli, INPUTS / name, "--columns", "age")
    assert np.dot(ages["sizes"], ages["centers"]) == pytest.approx(SHOPPERS.age.sum())


@pytest.mark.parametrize("way", ["plain", "quick", "in parts"])
@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("delimiter", [",", ";", "|", "\t"])
def test_a_delimiter_at_the_end_of_each_row_makes_no_column(cli, delimiter, count, way, set_limits):
    if way != "plain":
        set_limits(**small_limits(1200, 10**9 if way == "quick" else 1000))
    text = "\r\n".join([f"full name,{HEADER}", *(f"A. B,{row}{',' * count}" for row in ROWS)])
    text = text.replace(",", delimiter)
    Path("data.csv").write_text(text.replace(".", ",") if delimiter == ";" else text)
    assert_is_shoppers(found := read(cli, "data.csv", "-o", "out.tsv"))
    assert "each row ends with a delimiter" in found["said"]
    assert pd.read_csv("out.tsv", sep="\t").columns[1:].tolist() == [*SHOPPERS, "cluster"]


@pytest.mark.parametrize(
    "lines",
    [
        [HEADER, *(row + "," * (i % 4 > 0) for i, row in enumerate(ROWS))],
        ["Shoppers, 2020", "", HEADER, *(f"{row}, " for row in ROWS)],
        [f"{HEADER},", *(f"{row}," for row in ROWS)],
        [f"{HEADER},note", *(f"{row},," for row in ROWS)],
        [HEADER, *(row + (",late" if i == 40 else ",") for i, row in enumerate(ROWS))],
        [
            f"tag,{HEADER}",
            *(f"# {i},{row}," if i % 9 == 5 else f"t,{row}," for i, row in enumerate(ROWS)),
        ],
    ],
)
def test_less_regular_endings_shift_no_name(cli, lines):
    Path("data.csv").write_text("\n".join(lines))
    assert_is_shoppers(read(cli, "data.csv"))


def test_one_column_and_a_header_of_years_may_have_such_endings(cli):
    Path("data.csv").write_text("\n".join(["age", *(f"{age}," for age in SHOPPERS.age)]))
    assert [read(cli, "data.csv")[key] for key in ("columns", "n")] == [["age"], 90]
    Path("data.csv").write_text("\n".join(["2019,2020,2021", *(f"{row}," for row in ROWS[:20])]))
    assert [read(cli, "data.csv")[key] for key in ("columns", "n")] == [
        ["2019", "2020", "2021"],
        20,
    ]


@pytest.mark.parametrize("is_quick", [False, True])
def test_a_late_cell_behind_such_an_ending_is_refused(cli, is_quick, set_limits):
    if is_quick:
        set_limits(**small_limits(whole_bytes=10**9))
    Path("data.csv").write_text("\n".join([HEADER, *(f"{row}," for row in ROWS * 15), "1,2,3,4"]))
    assert "row 1352: 4 cells" in cli("cluster", "data.csv", code=2).stderr


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (HEADER, '"{0}",{1}'),
        (HEADER, "{0},{1}"),
        (HEADER, "shopper {0},{1}"),
        (f"{HEADER},note", '"{0}",{1},'),
    ],
)
def test_the_files_of_r_still_read(cli, header, row):
    Path("data.csv").write_text(
        "\n".join([header, *(row.format(*each) for each in enumerate(ROWS, 1))])
    )
    assert_is_shoppers(found := read(cli, "data.csv"))
    assert "fewer cells" not in found["said"]


def test_row_names_that_repeat_are_a_guess_that_is_told(cli):
    Path("data.csv").write_text("\n".join([HEADER, *(f"{row},a" for row in ROWS)]))
    assert "the first column is taken to have no name" in read(cli, "data.csv")["said"]


def test_a_comment_in_arff_starts_only_outside_quotes(cli):
    head = "@relation r\n@attribute 'a %' numeric%years\n@attribute b {'5%',x} % kinds\n"
    head += "@attribute c numeric\n@data % here\n"
    Path("data.arff").write_text(f"{head}1,'5%',2 % it's, 7\n{{0 3, 2 4}}%\n5,x,6\n")
    found = read(cli, "data.arff", "-o", "out.csv")
    assert sorted(found["centers"]) == [[1, 2], [3, 4], [5, 6]]
    assert pd.read_csv("out.csv").b.tolist() == ["5%", "5%", "x"]
    for text, message in (
        (f"{head}1,5%,2\n", "line 6: % starts a comment, which leaves 2 of 3 values"),
        ("@relation r\n@attribute a\n@data\n1\n", "line 2: write this as @attribute NAME TYPE"),
        ("@attribute a relational\n@attribute b real\n@data\n1\n", "line 1: this relational"),
    ):
        Path("data.arff").write_text(text)
        assert message in cli("cluster", "data.arff", code=2).stderr


def workbook(change, stored=b"<v />"):
    """`stored` takes the place of each formula's empty value."""
    book = openpyxl.Workbook()
    for row in [SHOPPERS.columns.tolist(), *SHOPPERS.to_numpy().tolist()]:
        book.active.append(row)
    change(book.active)
    book.save("draft.xlsx")
    with zipfile.ZipFile("draft.xlsx") as draft, zipfile.ZipFile("data.xlsx", "w") as final:
        for name in draft.namelist():
            final.writestr(
                name, draft.read(name).replace(b"<v></v>", b"<v />").replace(b"<v />", stored)
            )
    return "data.xlsx"


def test_a_formula_with_no_stored_value_is_refused(cli):
    def add_column(sheet):
        for line in range(2, 92):
            sheet[f"D{line}"] = f"=A{line}*2"

    mend = "its formula has no stored value. Open the workbook in a spreadsheet, and save it."
    assert f"cell A92: {mend}" in cli("cluster", INPUTS / "formula_rows.xlsx", code=2).stderr
    assert f"cell D2: {mend}" in cli("cluster", workbook(add_column), code=2).stderr
    worked = read(cli, workbook(add_column, b"<v>7</v>"))
    assert (worked["centers"][0][3], "formula" in worked["said"]) == (7, False)
    assert (
        "every formula has the stored value 0"
        in read(cli, workbook(add_column, b"<v>0</v>"))["said"]
    )


def test_hidden_rows_and_columns_are_read_with_a_notice(cli):
    def hide(sheet):
        sheet.row_dimensions[5].hidden = sheet.row_dimensions[500].hidden = True
        sheet.column_dimensions["B"].hidden = sheet.column_dimensions["Z"].hidden = True

    assert_is_shoppers(found := read(cli, workbook(hide)))
    assert "hidden row(s) 5 are read" in found["said"]
    assert "hidden column(s) B are read" in found["said"]
    assert read(cli, INPUTS / "hidden_sheet.xlsx", "--sheet", "Rates")["columns"] == [
        "year",
        "rate",
    ]


def test_rows_without_a_class_are_clustered_and_not_scored(cli):
    options = "-k", 3, "--label-column", "kind"
    shown = cli("cluster", INPUTS / "some_labels.csv", *options).stdout
    assert "purity     1, on the 30 rows that have a class" in shown
    frame = pd.read_csv(INPUTS / "some_labels.csv")
    frame.to_parquet("data.parquet")
    frame.to_csv("r.csv", index=False, na_rep="NA")
    for name in ("data.parquet", "r.csv"):
        found = read(cli, name, *options[2:])
        assert (found["n"], found["purity"], found["rows_with_class"]) == (90, 1, 30)
    for names in (["+", "-", "none"], ["EU", "NA", "AS"]):
        frame.assign(kind=names * 30).to_csv("data.csv", index=False)
        assert read(cli, "data.csv", *options[2:])["rows_with_class"] == 90
    frame.assign(kind="").to_csv("data.csv", index=False)
    found = read(cli, "data.csv", *options[2:])
    assert found["purity"] is None and "has no classes in it" in found["said"]


def test_runs_are_scored_on_the_rows_that_have_a_class(cli):
    path = INPUTS / "some_labels.csv"
    settings = {"dataset": str(path), "label_column": "kind", "keep": "labels", "repeats": 1}
    done = cli("run", write_config(algorithm="pnn", k=[3, 5], sample=[None, 40], **settings))
    assert "30 of 90 rows have a class" in done.stderr
    kinds = pd.read_csv(path).kind.dropna()
    for row in rows():
        assert (row["true_k"], row["purity"]) == ("3", "1.0")
        assert int(row["centroid_index"]) == int(row["k"]) - 3
        if not row["sample"]:
            labels = np.array(json.loads(row["labels"]))[kinds.index]
            expected = (
                adjusted_rand_score(kinds, labels),
                normalized_mutual_info_score(kinds, labels),
            )
            assert (float(row["ari"]), float(row["nmi"])) == pytest.approx(expected, abs=1e-5)
