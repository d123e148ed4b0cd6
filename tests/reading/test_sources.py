import numpy as np
import pandas as pd
import pytest

from clusterbench.reading.opening import open_data
from clusterbench.reading.options import ReadOptions


@pytest.mark.parametrize("form", ["array", "frame", "file"])
@pytest.mark.parametrize("field", ["name", "extent", "vector_lengths", "kinds", "width"])
def test_a_source_does_not_change_once_it_is_opened(tmp_path, form, field):
    (frame := pd.DataFrame(np.eye(2), columns=["x", "y"])).to_csv(tmp_path / "data.csv")
    given = {"array": np.eye(2), "frame": frame, "file": tmp_path / "data.csv"}[form]
    with open_data(given, "points", ReadOptions()) as (source, _):
        with pytest.raises(AttributeError, match="does not change"):
            setattr(source, field, None)


def test_the_words_in_a_cell_do_not_change_the_advice(cli):
    said = cli("cluster", "-", stdin="x\n" + "1\n" * 9 + "it is missing\n", code=2).stderr
    assert "is not a number" in said and "would fill" not in said


def test_a_missing_vector_is_a_missing_value(cli):
    text = "id,v\n" + "".join(f'a{i},"[{i}, 1]"\n' for i in range(12)) + "b,\n"
    assert (
        "row 14, column 'v': the number is missing"
        in cli("cluster", "-", stdin=text, code=2).stderr
    )
