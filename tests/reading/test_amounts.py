"""Money, brackets, percent and limits; rows of units, repeated headers and merged cells."""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from in_parts import small_limits
from shoppers import HEADER, INPUTS, ROWS, SHOPPERS, assert_is_shoppers, read

from clusterbench import InputError, cluster
from clusterbench.reading.amounts import notation_of, parse_amount


@pytest.fixture(params=["plain", "quick", "in parts"])
def any_way(request, set_limits):
    if request.param != "plain":
        set_limits(**small_limits(400, 10**9 if request.param == "quick" else 1000, 30))


def with_column(cells, name="data.csv", **options):
    SHOPPERS.assign(spend=cells).to_csv(name, index=False, **options)
    return name


@pytest.mark.parametrize(
    ("cells", "value", "unit"),
    [
        (["$1,234.5", "$ 1234.50", "1234.5$", "US$1234.5", "USD 1,234.5", "+$1234.5"], 1234.5, "$"),
        (["-$5", "$-5", "- $ 5", "−$5", "($5)", "$(5.00)", "$ (5)", "-5$", "$5-"], -5, "$"),
        (["(804.12)", "( 804.12 )", "804.12-"], -804.12, ""),
        (["5 €", "€5", "5\u00a0€", "5 EUR", "EUR5"], 5, "€"),
        (["CHF 1'200"], 1200, "CHF"),
        (["Rs. 5", "Rs 5"], 5, "Rs"),
        (["5%", "5 %", "%5", "5.0％", "<5%"], 5, "%"),
        (["-.5%", "(0.5%)", "(0.5)%"], -0.5, "%"),
        (["<10", "< 10", "≤10", ">10", ">=10", "<1e1"], 10, ""),
        (["$-", " $ -   "], 0, "$"),
    ],
)
def test_an_amount_has_its_value_and_unit(cells, value, unit):
    found = {(amount.value("."), amount.notation.unit) for amount in map(parse_amount, cells)}
    assert found == {(value, unit)}


@pytest.mark.parametrize(
    "cell",
    [
        *("(5", "5)", "-(5)", "(-5)", "--5", "$5€", "$5%", "2-", "3+", "5 kg", "ABC 123", "$"),
        *(
            "$5-$6",
            "1-2",
            "(555) 123",
            "2020-01-01",
            "<<5",
            "5<",
            "$1.2M",
            "<=50K",
            "#5",
            "$1,23,4",
        ),
    ],
)
def test_anything_else_is_none(cell):
    assert notation_of(cell) is None


@pytest.mark.parametrize(
    ("name", "cell"), [("dollars.csv", "'$205.53'"), ("euros.csv", "'205,53 €'")]
)
def test_money_and_percent_are_numbers_with_one_notice_each(cli, name, cell, any_way):
    assert_is_shoppers(found := read(cli, INPUTS / name, "-o", "out.parquet"))
    assert f"column 'spend': read {cell} as 205.53; 90 such cell(s) in all." in found["said"]
    assert [found["said"].count(f"column {c!r}: read") for c in SHOPPERS] == [0, 1, 1]
    assert repr(pd.read_parquet("out.parquet").spend[0]) == cell
    assert read(cli, INPUTS / name, "--prepare")["columns"] == list(SHOPPERS)


def test_brackets_are_negative(cli, any_way):
    found = json.loads(cli("cluster", INPUTS / "brackets.csv", "--prepare", "--json").stdout)
    assert sorted(center[1] for center in found["centers"])[0] == pytest.approx(-801, abs=3)
    assert "read '(794.47)' as -794.47" in read(cli, INPUTS / "brackets.csv")["said"]


@pytest.mark.parametrize("name", ["brackets.csv", "below_limit.csv", "dollars.csv"])
def test_the_three_groups_are_found(cli, name):
    found = json.loads(cli("cluster", INPUTS / name, "--prepare", "--json").stdout)
    assert found["sizes"] == [30] * 3 and "filled" not in str(found["preparation"])


def test_a_limit_counts_only_in_a_prepared_table(cli, any_way):
    found = read(cli, INPUTS / "below_limit.csv", "--prepare")
    assert min(center[2] for center in found["centers"]) == 10
    assert "column 'discount': read '<10' as 10" in found["said"]
    said = cli("cluster", INPUTS / "below_limit.csv", code=2).stderr
    assert (
        "row 2, column 'discount': '<10' is a limit" in said and "--prepare counts it as 10" in said
    )


@pytest.mark.parametrize("bands", [["<18", "18-64", ">65"], ["<=50", ">50"], ["1", "2", "3", ">3"]])
def test_bands_stay_categories(cli, bands):
    found = read(cli, with_column(np.resize(bands, 90)), "--prepare")
    assert f"encoded the categories of spend ({len(bands)})" in found["preparation"]


@pytest.mark.parametrize(
    ("lines", "columns", "n"),
    [
        (["region,<18,18-64,>65", "a,1,2,3", "b,4,5,7", "c,2,9,4"], ["<18", "18-64", ">65"], 3),
        (["25%,50%,75%", "1.5,2,3", "4,5,7", "2,9,4"], ["25%", "50%", "75%"], 3),
        (["25%,50%", "1%,2%", "4%,5%"], ["1", "2"], 3),
        (["<10", "12", "<10", "15", *map(str, range(20, 60, 2))], ["1"], 24),
        (["CHF 5;CHF 7", "CHF 1;CHF 2", "CHF 3;CHF 9"], ["1", "2"], 3),
        (["$5\t$1,234.50", "1\t2", "3\t9"], ["1", "2"], 3),
    ],
)
def test_a_header_is_told_from_a_row_of_amounts(cli, lines, columns, n):
    Path("data.csv").write_text("\n".join(lines))
    found = read(cli, "data.csv", "--prepare")
    assert (found["columns"], found["n"]) == (columns, n)


@pytest.mark.parametrize(("first", "later"), [("$5", "5 €"), ("5", "5 €"), ("$5", "5%")])
def test_two_units_in_a_column_are_an_error(cli, first, later, any_way):
    cells = ["$7", *[first] * 87, later, "5"]
    for options in ([], ["--prepare"], ["--drop-missing"]):
        said = cli("cluster", with_column(cells), "-k", 3, *options, code=2).stderr
        assert f"row 90, column 'spend': {later!r} and the earlier '$" in said
    cli("cluster", INPUTS / "shoppers.csv", "-k", 3, "--save", "m.json")
    assert "different units" in cli("assign", "m.json", "data.csv", "-o", "o.csv", code=2).stderr
    assert not Path("o.csv").exists()


def test_percent_beside_plain_numbers_draws_a_warning(cli):
    assert "not shares of 1" in read(cli, with_column(["5%", "0.07"] * 45))["said"]
    assert "not shares of 1" not in read(cli, with_column(["5%", "0"] * 45))["said"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["$1,234", "$2,000", "$3"], [3, 1234, 2000]),
        (["1.234 €", "2,5 €", "3 €"], [2.5, 3, 1234]),
        (["(1,234.50)", "1,000.25", "3"], [-1234.5, 3, 1000.25]),
        (["1.234 €", "2.000 €", "3 €"], "the mark may set off decimals or thousands"),
        (["1,234%", "2%", "3%"], "the mark may set off decimals or thousands"),
        (["1.5 €", "2,5 €", "3 €"], "2,5 €"),
    ],
)
@pytest.mark.parametrize("form", ["text", "pandas", "polars", "JSON"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_column_of_amounts_tells_its_own_decimal_mark(cli, cells, expected, form):
    frame = pd.DataFrame({"name": [*"abc"], "x": cells})
    frame.to_csv("text", sep="\t", index=False)
    frame.to_json("JSON", orient="records")
    data = {"pandas": frame, "polars": pl.from_pandas(frame)}.get(form, form)
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            cluster(data, 3)
    else:
        assert sorted(cluster(data, 3).centers[:, 0]) == expected


def test_a_cell_that_cannot_be_read_is_shown_before_it_is_filled(cli, any_way):
    cells = SHOPPERS.spend.astype(str).tolist()
    cells[3], cells[50], cells[51], cells[88] = "12 kg", "#DIV/0!", "", "inf"
    said = read(cli, with_column(cells), "--prepare")["said"]
    assert said.count("cannot be read") == 1 and "'spend': 3 cell(s) cannot be read" in said
    assert all(cell in said for cell in ("'12 kg'", "'#DIV/0!'", "'inf'"))


def test_so_is_one_in_any_column_of_a_wide_table_and_in_a_vector():
    frame = pd.DataFrame(np.random.default_rng(0).random((40, 30))).add_prefix("c").astype(object)
    frame.iloc[5], frame["v"] = (
        [f"odd {n}" for n in range(30)],
        [[1.0, n] for n in range(39)] + [[7]],
    )
    with pytest.warns(UserWarning) as caught:
        cluster(frame, 2, prepare=True)
    said = " ".join(str(each.message) for each in caught)
    assert all(f"'odd {n}'" in said for n in range(30)) and "'[7]'" in said


@pytest.mark.parametrize(
    "units",
    [
        *(["years,USD,%"], ["[a],[$],[-]"], [",€,"], ["cm,cm,cm"], ["Jahre,Franken,Prozent"]),
        *([",mg/L,-"], ["years,USD,%", "Avg,Tot,Smp"]),
    ],
    ids=str,
)
@pytest.mark.parametrize("options", [[], ["--prepare"]], ids=" ".join)
def test_a_row_of_units_is_skipped_with_a_notice(cli, units, options, any_way):
    Path("data.csv").write_text("\n".join([HEADER, *units, *ROWS]), "utf-8")
    found = read(cli, "data.csv", *options)
    assert (found["n"], found["columns"], found["sizes"]) == (90, list(SHOPPERS), [30] * 3)
    assert "row 2: skipped, as a row of units" in found["said"]


@pytest.mark.parametrize(
    ("first", "options"),
    [
        *(("n.d.,n.d.,n.d.", []), ("n/a,,?", []), ("old,rich,7", []), ("abc,,", [])),
        ("refused,unknown,refused", ["--missing", "refused,unknown"]),
    ],
)
def test_a_first_row_of_gaps_is_data(cli, first, options):
    Path("data.csv").write_text("\n".join([HEADER, first, *ROWS]))
    assert read(cli, "data.csv", "--prepare", *options)["n"] == 91


@pytest.mark.parametrize("above", [[HEADER], ["Shoppers of 2020", "", HEADER, "years,USD,%"]])
@pytest.mark.parametrize("start", ["", "\ufeff"])
def test_files_that_were_joined_are_one_table(cli, above, start, any_way):
    files = (start + "\n".join([*above, *ROWS[n : n + 30], ""]) for n in (0, 30, 60))
    Path("data.csv").write_text("".join(files), "utf-8")
    assert_is_shoppers(found := read(cli, "data.csv", "-o", "out.csv"))
    assert "repeat the header" in found["said"] and len(pd.read_csv("out.csv")) == 90
    assert read(cli, "data.csv", "--prepare")["n"] == 90


@pytest.mark.parametrize("name", ["units_row.csv", "repeated_header.csv"])
def test_python_is_told_of_a_row_that_is_skipped(name):
    with pytest.warns(UserWarning) as caught:
        assert cluster(INPUTS / name, 3).objective == pytest.approx(2_283_444.5)
    assert any("skipped" in str(each.message) for each in caught)


def test_a_header_in_another_order_is_refused(cli, any_way):
    Path("data.csv").write_text("\n".join([HEADER, *ROWS, "spend,age,discount", *ROWS]))
    said = cli("cluster", "data.csv", "--prepare", code=2).stderr
    assert "row 92: the header comes again, with its columns in another order" in said


@pytest.mark.parametrize(
    ("lines", "n"),
    [
        (["0,1,2", "1,1,0", "0,1,2", "2,0,1"], 3),
        (["0,1,2", "1.5,1.5,0.5", "0,1,2", "2.5,0.5,1.5"], 2),
        (["red,fig", "red,nut", "red,fig", "tan,fig", "tan,nut"], 4),
        (["hue,crop", "red,nut", "red,fig", "hue,crop", "tan,fig", "tan,nut"], 4),
    ],
)
def test_a_row_like_the_header_is_skipped_only_if_it_cannot_be_data(cli, lines, n):
    Path("data.csv").write_text("\n".join(lines))
    done = cli("cluster", "data.csv", "-k", 2, "--header", "--prepare", "--json")
    assert json.loads(done.stdout)["n"] == n


def workbook(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save("data.xlsx")
    return "data.xlsx"


def test_merged_cells_take_their_value(cli):
    assert "filled" not in str(read(cli, INPUTS / "merged_cells.xlsx", "--prepare")["preparation"])
    rows = [["Title"], ["x", "y", "z"], [1, 2, 3], [None, 5, None], [7, 8, 9]]
    found = read(cli, workbook(rows, "A1:C1", "A3:A4", "B4:C4"))
    assert (found["columns"], sorted(found["centers"])) == (
        [*"xyz"],
        [[1, 2, 3], [1, 5, 5], [7, 8, 9]],
    )
    assert "merged cells each take their range's value; the first are in row 3" in found["said"]


@pytest.mark.parametrize("header", [[], [["Order date"]]])
def test_a_workbook_of_dates_is_read_as_parquet_is(cli, header):
    days = [dt.datetime(2020, month, day) for month in (1, 5, 9) for day in range(1, 11)]
    pd.DataFrame({"day": pd.array(days, "datetime64[us]")}).to_parquet("data.parquet")
    found = read(cli, workbook(header + [[day] for day in days]))
    assert (found["n"], found["centers"]) == (30, read(cli, "data.parquet")["centers"])
    assert read(cli, workbook([["day", "x"], *zip(days, [1, 5, 9] * 10, strict=True)]))[
        "columns"
    ] == ["x"]
