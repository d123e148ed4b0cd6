"""Files that are easy to misread. Most hold the three groups of `three_groups.csv`."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from clusterbench import cluster

INPUTS = Path(__file__).parents[1] / "inputs"
THREE_GROUPS = 558.27013


@pytest.fixture
def found(cli):
    """The JSON of `cluster`, and its notices under `said`."""

    def run(name, *options, text=None):
        file = INPUTS / name if (INPUTS / name).is_file() else name
        result = cli("cluster", file, "--json", *options, stdin=text)
        return json.loads(result.stdout) | {"said": result.stderr}

    return run


@pytest.mark.parametrize(
    "name",
    [
        *("three_groups.csv", "hash_rows.csv", "numbers_in_text.csv", "multiline_cell.csv"),
        *("three_groups.parquet", "zip_codes.csv"),
    ],
)
def test_the_three_groups_are_found(found, name):
    answer = found(name)
    assert (answer["columns"], answer["sizes"]) == (["spend", "visits"], [20] * 3)
    assert answer["objective"] == pytest.approx(THREE_GROUPS)


@pytest.mark.parametrize("name", ["words_quote.txt", "words_header.vec", "vectors.fvecs"])
def test_word_vectors_are_read(found, name):
    answer = found(name, "-k", 1)
    lines = (INPUTS / "words_quote.txt").read_text("utf-8").splitlines()
    mean = np.array([line.split()[1:] for line in lines], float).mean(axis=0)
    assert (answer["n"], answer["centers"][0]) == (60, pytest.approx(mean, abs=1e-6))


def test_a_note_does_not_choose_the_delimiter_without_a_header_either(found):
    rows = (INPUTS / "numbers_in_text.csv").read_text("utf-8").partition("\n")[2]
    for delimiter in ",;\t":
        answer = found("-", "-k", 3, text=rows.replace(",", delimiter))
        assert answer["objective"] == pytest.approx(THREE_GROUPS)


@pytest.mark.parametrize(
    ("text", "n", "notice"),
    [
        ("x,y\n1,2\n# 3,4\n\n5,7\n# the end\n", 2, "skipped 3 blank or comment line(s)"),
        ("x\n1\n\n5\n", 2, "the first is line 3"),
        ('t,x\n"a\nb",1\n"c\n\nd",5\ne,6\n\n', 3, None),
        ("w 1 2\n# 3 4\nv 9 7\n", 3, None),
    ],
)
def test_a_line_that_is_skipped_among_the_data_is_counted(found, text, n, notice):
    answer = found("-", "-k", 1, text=text)
    assert answer["n"] == n
    assert notice in answer["said"] if notice else "skipped" not in answer["said"]


def test_two_stray_quotation_marks_do_not_swallow_the_rows_between(cli):
    text = 'size,x,y\n"5,1,2\n6,3,4\n7",5,6\n8,7,9\n'
    assert "line 2: a quoted cell runs on" in cli("cluster", "-", stdin=text, code=2).stderr


def test_codes_are_left_out_with_a_notice_unless_they_are_named(found):
    assert "codes, such as postcodes: 'zip'" in found("zip_codes.csv", "-k", 3)["said"]
    assert found("zip_codes.csv", "-k", 3, "--columns", "1..3")["dimensions"] == 3
    late = "area,hour,x\n" + "".join(f"{9999 - 6 * i:04},{i % 24:02},{i}.5\n" for i in range(1600))
    assert found("-", "-k", 1, text=late)["columns"] == ["hour", "x"]
    with pytest.warns(UserWarning, match="postcodes"):
        assert cluster(pd.read_csv(INPUTS / "zip_codes.csv")).k == 3


@pytest.mark.parametrize("kind", [pa.list_(pa.float64()), pa.list_(pa.float32(), 6), pa.string()])
def test_a_column_of_lists_is_a_vector(cli, found, kind):
    expected = found("embedding_cell.csv", "-k", 3, "--save", "m.json")
    assert (expected["n"], expected["columns"]) == (60, [f"embedding[{i}]" for i in range(6)])
    cells = pd.read_csv(INPUTS / "embedding_cell.csv")["embedding"].tolist()
    cells = cells if kind == pa.string() else list(map(json.loads, cells))
    pq.write_table(pa.table({"embedding": pa.array(cells, kind)}), "e.parquet")
    assert found("e.parquet", "-k", 3)["objective"] == pytest.approx(expected["objective"])
    assigned = cli("assign", "m.json", "e.parquet", "--json").stdout
    assert json.loads(assigned)["labels"] == expected["labels"]


def test_a_vector_of_another_length_is_named(cli, found):
    rows = ['"[1, 2, 3]"', '"[4 5 6]"', '"{7,8,8}"'] * 4
    cli("cluster", "-", "-k", 2, "--save", "m.json", stdin="\n".join(["v", *rows]))
    text = "\n".join(["v", *rows, '"[1, 2]"'])
    refusal = cli("cluster", "-", stdin=text, code=2).stderr
    assert "row 14, column 'v': the list has 2 numbers, and the others have 3" in refusal
    assert found("-", "-k", 2, "--drop-missing", text=text)["n"] == 12
    longer = cli("assign", "m.json", "-", stdin='v\n"[1, 2, 3, 4]"\n', code=2).stderr
    assert "the vectors in 'v' have 4 values" in longer


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
        bytes(range(1, 256)) * 9,
        np.arange(20, dtype=np.int16).tobytes() * 9,
    ],
    ids=["png", "no NUL", "like UTF-16"],
)
def test_another_binary_file_is_called_that(cli, content):
    refusal = cli("cluster", "-", stdin=content, code=2).stderr
    assert "a binary file" in refusal and "Parquet, Feather" in refusal


def test_a_damaged_binary_file_is_named(cli):
    for name, message in (("three_groups.parquet", "damaged"), ("vectors.fvecs", "cut short")):
        Path(name).write_bytes((INPUTS / name).read_bytes()[:-7])
        assert message in cli("cluster", name, code=2).stderr


@pytest.mark.parametrize(
    ("name", "n"), [("far_styled_cell.xlsx", 500), ("far_blank_cell.xlsx", 3000)]
)
def test_a_far_blank_cell_adds_no_columns(found, name, n):
    assert found(name, "-k", 3, "-o", "o.csv")["n"] == n
    assert pd.read_csv("o.csv").shape == (n, 3)


def test_a_far_note_adds_one_column(found):
    book = openpyxl.Workbook()
    for row in (["x", "y"], [1, 2], [3, 5], [8, 9]):
        book.active.append(row)
    book.active["XFD3"] = "a note"
    book.save("far.xlsx")
    found("far.xlsx", "-k", 1, "-o", "o.csv")
    assert Path("o.csv").read_text("utf-8").splitlines()[2] == "3,5,a note,0"


def test_a_carriage_return_stays_in_its_cell(found):
    found("carriage_return.csv", "-k", 2, "-o", "o.parquet")
    for name in ("carriage_return.csv", "o.parquet"):
        found(name, "-k", 2, "--columns", "x,y", "-o", "o.csv")
        rows = list(csv.reader(io.StringIO(Path("o.csv").read_bytes().decode(), newline="")))
        assert [row[2] for row in rows] == ["note", "a\r=1+1", "b", "c", "d"]


def test_rows_of_weight_zero_take_no_part_and_are_labelled(found):
    answer, frame = (
        found("zero_weight.csv", "-k", 3, "--weight-column", "w"),
        pd.read_csv(INPUTS / "zero_weight.csv"),
    )
    repeated = frame.loc[frame.index.repeat(frame["w"]), ["spend", "visits"]]
    assert answer["objective"] == pytest.approx(cluster(repeated, 3).objective)
    assert answer["sizes"] == [20] * 3


def test_first_centres_of_one_column_keep_their_numbers(found):
    centers = found("one_column.csv", "--init", INPUTS / "one_column_init.csv")["centers"]
    assert np.ravel(centers) == pytest.approx([60, 30, 10], abs=1)


def test_a_column_more_does_not_move_those_that_have_no_names(cli, found):
    labels = found("no_header.csv", "--save", "m.json")["labels"]
    assign = "assign", "m.json", INPUTS / "no_header_with_index.csv"
    assert "has 3 columns where there were 2" in cli(*assign, code=2).stderr
    assert (
        json.loads(cli(*assign[:2], INPUTS / "no_header.csv", "--json").stdout)["labels"] == labels
    )
    model = json.loads(Path("m.json").read_text("utf-8"))
    Path("m.json").write_text(json.dumps(model | {"version": 1}))
    assert "check that none has been added" in cli(*assign).stderr


def test_a_header_in_another_case_is_matched_unless_that_is_ambiguous(cli, found):
    labels = found("three_groups.csv", "--save", "m.json")["labels"]
    frame = pd.read_csv(INPUTS / "three_groups.csv")[["visits", "spend"]].rename(columns=str.upper)
    assigned = cli("assign", "m.json", "-", "--json", stdin=frame.to_csv(index=False)).stdout
    assert json.loads(assigned)["labels"] == labels
    twins = frame.assign(Spend=1).to_csv(index=False)
    assert (
        "two columns could be 'spend'" in cli("assign", "m.json", "-", stdin=twins, code=2).stderr
    )


def test_text_is_written_to_parquet_with_its_types_and_loses_nothing(found):
    text = 'id,zip,x,x,note,v\n9007199254740993,01067,1.5,1,=1,"[1, 2]"\n'
    text += '7,80331,,2,b,"[3, 4]"\n8,80331,3,n/k,c,"[5, 6]"\n'
    found("-", "-k", 1, "--columns", 3, "--drop-missing", "-o", "o.parquet", text=text)
    assert pq.read_table("o.parquet").to_pydict() == {
        "id": [9007199254740993, 7, 8],
        "zip": ["01067", "80331", "80331"],
        "x": [1.5, None, 3],
        "x2": ["1", "2", "n/k"],
        "note": ["=1", "b", "c"],
        "v": [[1, 2], [3, 4], [5, 6]],
        "cluster": [0, None, 0],
    }


def test_parquet_keeps_its_columns_and_its_index(found):
    days = pd.date_range("2024-01-01", periods=3, tz="UTC")
    frame = pd.DataFrame({"x": [1.5, 2, 9], "day": days, "tags": [["=a"], [], None]}, [70, 5, 900])
    frame.to_parquet("in.parquet")
    answer = found("in.parquet", "-k", 2, "-o", "out.parquet")
    assert (answer["columns"], answer["profiles"][1]["typical"]["row"]) == (["x"], 3)
    expected = pd.read_parquet("in.parquet").assign(cluster=[0, 0, 1])
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), expected)
    found("in.parquet", "-k", 2, "-o", "out.csv")
    assert pd.read_csv("out.csv")[["x", "tags"]].values[0].tolist() == [1.5, '["=a"]']


def test_a_wide_table_is_read_whole_up_to_the_limit(cli, found, set_limits):
    values = np.random.default_rng(0).integers(0, 99, (30, 9000))
    text = pd.DataFrame(values).add_prefix("gene").to_csv(index=False)
    assert found("-", "-k", 1, text=text)["centers"][0] == pytest.approx(values.mean(axis=0))
    set_limits(columns=8000)
    assert "9,000 columns, and the limit is 8,000" in cli("cluster", "-", stdin=text, code=2).stderr
