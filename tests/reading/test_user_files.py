import gzip
import io
import logging
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from clusterbench import InputError
from clusterbench.reading.options import ReadOptions

POINTS = [[1.5, -20], [3.25, 4000], [5, 60.5], [7.125, 8]]
BARE = "1.5,-20\n3.25,4000\n5,60.5\n7.125,8\n"
CLEAN = "x,y\n" + BARE
NAMED = 'name,x,y\nÄrla,1.5,-20\n"b, c",3.25,4000\n"two\nlines",5,60.5\nd,7.125,8\n'
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ARFF = "@relation r\n@attribute x real\n@attribute y real\n@data\n"
NODES = "".join(f"  {i}   {x:e}  {y}\n" for i, (x, y) in enumerate(POINTS, start=1))


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx():
    return workbook(Data=[["Survey of 2024"], [], ["name", "x", "y"], *(["a", *p] for p in POINTS)])


FORMS = {
    "clean": CLEAN,
    "no header": BARE,
    "no final newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": "  " + CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "bars": CLEAN.replace(",", "|"),
    "n d": "4 2\n" + BARE.replace(",", " "),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "blank rows": "\n" + CLEAN.replace("\n5", "\n\n,\n5") + ",\n\n",
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "title": "Survey of 2024\n\n" + CLEAN,
    "Markdown fences": f"```csv\n{CLEAN}```\n",
    "padded title": "Survey,\n" + CLEAN,
    "title with a comma": "Survey, spring\n\n" + CLEAN,
    "comments": "# made by savetxt\n" + BARE.replace(",", " ").replace("\n5", "\n# half\n5"),
    "text column": NAMED,
    "row names as R writes them": '"x" "y"\n' + "".join(f'"r{x}" {x} {y}\n' for x, y in POINTS),
    "decimal commas": EUROPEAN,
    "decimal commas and blanks": EUROPEAN.replace(";", " "),
    "quoted decimal commas": '"' + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands": CLEAN.replace("4000", '"4,000"'),
    "European thousands": EUROPEAN.replace("4000", "4.000"),
    "typeset": EUROPEAN.replace("4000", "4\u00a0000").replace("-", "−"),
    "full-width digits": CLEAN.replace("60.5", "６０．５"),
    "sep line": "sep=;\n" + EUROPEAN,
    "BOM": BARE.encode("utf-8-sig"),
    "UTF-16": NAMED.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": NAMED.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "TSPLIB": f"NAME: t\nDIMENSION : 4\nNODE_COORD_SECTION:\n{NODES}EOF",
    "ARFF": "% hi\n@RELATION r\n@attribute 'a b' REAL\n@ATTRIBUTE y numeric\n@attribute c {0,1}\n"
    "@DATA\n" + BARE.replace("\n", ",1\r\n"),
    "ARFF with blanks": ARFF + BARE.replace(",", " \t"),
    "sparse ARFF": ARFF + "".join(f"{{1 {y}, 0 {x}}}\n" for x, y in POINTS),
    "a row of group headings": "Size,,Place\nx,y,town\n" + BARE.replace("\n", ",Ur\n"),
    "a column with no values": CLEAN.replace("\n", ",?\n").replace("?", "z", 1),
    "npy": npy(np.array(POINTS, np.float32)),
    "xlsx": xlsx(),
}


@pytest.fixture(params=["plain", "quick"])
def read(tmp_path, request, set_limits, read_table):
    if request.param == "quick":
        set_limits(quick_from_bytes=0)

    def run(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options))

    return run


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_points(read, form):
    assert read(FORMS[form]).points.tolist() == POINTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("4000", ""), r"data.csv, row 3, column 'y': the number is missing"),
        (CLEAN.replace("4000", "NaN"), "row 3, column 'y': the number is missing"),
        (CLEAN.replace("4000", "-inf"), "row 3, column 'y': '-inf' is infinite"),
        (CLEAN.replace("4000", "4OOO"), "row 3, column 'y': '4OOO' is not a number"),
        (CLEAN.replace("4000", "4_000"), "'4_000' is not a number"),
        (CLEAN.replace(",4000", ""), "row 3, column 'y'"),
        (CLEAN.replace("4000", "4,000"), "row 3: 3 cells"),
        (CLEAN.replace("4000", '"4000') + BARE, "line 3: a quoted cell runs on"),
        (BARE.replace("1.5", "1.5x"), "row 1, column '1'.*--header"),
        (BARE.replace("1.5,-20", "NA,NA"), "row 1, column '1'"),
        ("1.5x\n2\n3\n", "row 1"),
        ("x,y\n1,a\n2,b\n3,7\n", "row 2, column 'y'"),
        ("x,y\n1,5 kg\n2,6 kg\n", "'5 kg' is not a number"),
        ("x;y\n1,500;2\n2,250;3\n", "row 2: in '1,500' .* --decimal"),
        ("height\n1,5\n2,25\n", "one number with a decimal comma, or two columns"),
        ("1,5\n2,05\n", "one number with a decimal comma, or two columns"),
        ("9 3\n1 2 3\n4 5 7\n", "announces 9 rows, but 2 follow"),
        (f"DIMENSION: 9\nNODE_COORD_SECTION\n{NODES}", "DIMENSION is 9, but 4 nodes"),
        ("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", "no coordinates"),
        (CLEAN.replace("60.5", "").replace("8", "?"), "--drop-missing would drop 2 of 4 rows"),
        ("x,y\n,mass\n" + BARE, "row 2, column 'x'.* a second header row"),
        (ARFF.replace("real", "{0,1}") + "0,1\n1,0\n", "all nominal"),
        (ARFF + "{2 1}\n", "line 5: a sparse row .* from 0 to 1"),
        (workbook(Data=[["x"], ["1,5"], ["2,5"]]), "'1,5' is not a number .* --decimal ,"),
        ("", "no data"),
        ("x,y\n", "no column holds numbers|no rows"),
        ("a,b\nc,d\n", "no column holds numbers"),
        (bytes(range(256)) + bytes(50), "not text"),
        (CLEAN.replace("x", "x\0"), "NUL bytes"),
        (gzip.compress(CLEAN.encode())[:-9], "gzip data is damaged"),
        (npy(np.array([[1, 2], [3, np.nan]])), "row 2, column '2'"),
        (npy(np.array([{}], object)), "allow_pickle"),
        (xlsx()[:500], "not a readable .xlsx"),
    ],
    # Packed bytes hold the time of day, and the workers must agree on every id.
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:30],
)
def test_a_fault_is_named_with_its_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    assert read("x;y\n1,500;2\n", decimal=",").points.tolist() == [[1.5, 2]]
    assert read("x;y\n1,500;2\n", decimal=".").points.tolist() == [[1500, 2]]
    assert read("height\n1,5\n2,25\n", delimiter=";").points.tolist() == [[1.5], [2.25]]
    assert read("2023,2024\n" + BARE, header=True).names == ["2023", "2024"]
    assert read("ширина\n1\n".encode("cp1251"), encoding="cp1251").names == ["ширина"]


def test_a_short_csv_file_does_not_lose_a_first_row_that_could_be_its_size(read):
    assert len(read("2,2\n3,5\n8,1\n").points) == 3


def test_columns_are_chosen_by_name_or_number(read):
    table = read(NAMED, columns=("y", "2"), label_column="name")
    assert table.points.tolist() == [point[::-1] for point in POINTS]
    assert len(set(table.classes)) == 4
    with pytest.raises(InputError, match="Did you mean 'name'"):
        read(NAMED, label_column="nme")


@pytest.mark.parametrize(
    ("content", "options", "notice"),
    [
        (NAMED, {}, "left out the text column(s) 'name'"),
        (CLEAN.replace("4000", "?"), {"drop_missing": True}, "Dropped 1 of 4 rows"),
        ("n,x\n" + "".join(f"{i},{i * i % 7}\n" for i in range(9)), {}, "'n' looks like a row ID"),
        (FORMS["thousands"], {}, "row 3: read '4,000' as 4000"),
        ("2023,2024\n" + BARE, {}, "pass --header"),
        ("400,410,420\n1,2,4\n5,3,1\n7,7,2\n", {}, "pass --header"),
        (FORMS["a column with no values"], {}, "with no values: 'z'"),
        (CLEAN + "16.875,4048.5\n", {}, "looks like a total"),
    ],
)
def test_what_was_assumed_is_said(read, caplog, content, options, notice):
    caplog.set_level(logging.INFO)
    read(content, **options)
    assert notice in caplog.text


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("land,1990,2000\nA,5100000,5300000\nB,82000,91000\nC,70000,70100\n", ["1990", "2000"]),
        ("400,410,425\n.1,.2,.3\n.4,.2,.1\n.5,.5,.6\n", ["400", "410", "425"]),
        (",0,1\n0,1.5,1.6\n1,1.4,1.5\n2,8,9\n", ["unnamed 1", "0", "1"]),
        ("0,1\n" + "0.5,0.25\n" * 10, ["0", "1"]),
        ("1,2\n1.5,2.5\n3.5,4.5\n", None),
        ("0,1,2\n3,4,5\n6,7,8\n", None),
        ("1990,2000\n1985,1999\n1993,2004\n", None),
        ("100,200,900\n1,2,4\n2,1,4\n", None),
    ],
)
def test_numbers_name_the_columns_only_where_they_cannot_be_data(read, content, names):
    table = read(content)
    assert (table.names if table.source.has_header else None) == names
    assert len(table.points) == content.count("\n") - bool(names)
    if names and content[0].isdigit():
        assert len(read(content, header=False).points) == content.count("\n")


def test_a_workbook_gives_its_table_or_the_sheet_that_is_named(read, caplog):
    caplog.set_level(logging.INFO)
    book = workbook(Notes=[["Exported"], ["by hand"], [2024]], First=POINTS, Second=[[7], [9]])
    assert read(book).points.tolist() == POINTS
    assert "read the sheet 'First'" in caplog.text
    assert read(book, sheet="Second").points.tolist() == read(book, sheet="3").points.tolist()
    with pytest.raises(InputError, match="Did you mean 'Second'"):
        read(book, sheet="Secnd")
    with pytest.raises(InputError, match="no sheets"):
        read(CLEAN, sheet="First")


def test_a_decimal_comma_in_a_workbook_leaves_its_true_numbers_alone(read):
    book = workbook(Data=[["x", "y"], ["1,5", 1.234], ["2,5", 7]])
    assert read(book, decimal=",").points.tolist() == [[1.5, 1.234], [2.5, 7]]


def test_ranges_and_exclusions(read):
    content = "a,b,c,2-3,e\n1,2,3,4,5\n"
    assert read(content, columns=("1..2", "4-5")).names == ["a", "b", "2-3", "e"]
    assert read(content, columns=("b..e",), exclude=("2-3",)).names == ["b", "c", "e"]
    assert read(content, exclude=("a..c",)).names == ["2-3", "e"]
    for options, message in [
        ({"columns": ("c..a",)}, "Write a..c"),
        ({"columns": ("2..9",)}, "unknown column '9'"),
        ({"exclude": ("1..5",)}, "no column of numbers is left"),
    ]:
        with pytest.raises(InputError, match=message):
            read(content, **options)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_for_packed_files_too(read, pack, set_limits):
    set_limits(whole_bytes=1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(pack(b"1,2\n" * 1000))


@pytest.mark.parametrize(
    ("name", "n"), [("att48", 48), ("ulysses16", 16), ("gr17", 0), ("bays29", 29)]
)
def test_real_tsplib_samples(data_dir, name, n, read_table):
    path = Path(data_dir.parent, "tsplib-samples", f"{name}.tsp")
    if not path.exists():
        pytest.skip("needs the TSPLIB samples beside the data")
    if n:
        assert read_table(path, ReadOptions()).points.shape == (n, 2)
    else:
        with pytest.raises(InputError, match="no coordinates"):
            read_table(path, ReadOptions())
