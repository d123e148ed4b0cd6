"""What commit 9b5bf05 pickled, and what it made from untidy files. Never make these again."""

import json
import pickle
import shutil
from pathlib import Path

import pandas as pd
import pytest

from clusterbench import load_model, load_results
from clusterbench.solving.registry import ALGORITHMS

HERE = Path(__file__).parent
PICKLED = json.loads((HERE / "pickles1" / "expected.json").read_text("utf-8"))
LABELS = json.loads((HERE / "untidy1" / "labels.json").read_text("utf-8"))


@pytest.mark.filterwarnings("ignore::UserWarning")  # of columns, and of scikit-learn's version
@pytest.mark.parametrize("name", PICKLED)
def test_a_pickle_loads_and_predicts(name, tmp_path):
    loaded, expected = (
        pickle.loads((HERE / "pickles1" / f"{name}.pickle").read_bytes()),
        PICKLED[name],
    )
    new, result = pd.read_csv(HERE / "pickles1" / "new.csv"), getattr(loaded, "result_", loaded)
    assert (result.sizes.tolist(), result.objective) == (expected["sizes"], expected["objective"])
    assert repr(result).startswith("Result(k=3")
    result.save(tmp_path / "m.json")
    for each in (loaded, pickle.loads(pickle.dumps(loaded)), load_model(tmp_path / "m.json")):
        assert each.predict(new).tolist() == expected["predicted"]
    if loaded is not result:
        assert loaded.transform(new).argmin(axis=1).tolist() == expected["predicted"]
        assert loaded.fit(new).n_clusters_ == 3


def test_the_imports_in_released_docs_work():
    from clusterbench.parameters import Parameter

    from clusterbench.algorithms.lloyd import engine_solution, lloyd  # noqa: F401
    from clusterbench.algorithms.problem import Problem, Solution  # noqa: F401
    from clusterbench.algorithms.seeding import random_centers  # noqa: F401
    from clusterbench.kernels.engine import new_engine  # noqa: F401
    from clusterbench.solving.entry import Algorithm

    entry = Algorithm("a", "b:c", "d", parameters={"starts": Parameter(int, 10, "Runs", low=1)})
    assert type(entry.parameters["starts"]) is type(ALGORITHMS["auto"].parameters["effort"])


@pytest.fixture
def untidy(cli):
    for folder in ("inputs", "untidy1"):
        shutil.copytree(HERE / folder, ".", dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("trailing_comma", "trailing_comma.csv"),
        ("trailing_comma", "shoppers.csv"),
        ("comments", "comments.arff"),
        ("hidden_sheet", "hidden_sheet.xlsx --sheet Rates"),
        ("some_labels", "some_labels.csv"),
        ("priced", "priced.csv"),
        ("priced_prepared", "priced.csv"),
    ],
)
def test_a_model_labels_its_file_as_it_did(cli, untidy, name, arguments):
    found = json.loads(cli("assign", f"{name}.model.json", *arguments.split(), "--json").stdout)
    assert " ".join(map(str, found["labels"])) == LABELS[name]


def test_a_model_also_labels_the_rows_whose_amounts_it_had_to_drop(cli, untidy):
    found = cli("assign", "some_priced.model.json", "some_priced.csv", "--drop-missing", "--json")
    labels = pd.Series(json.loads(found.stdout)["labels"])
    is_plain = ~pd.read_csv("some_priced.csv").spend.str.startswith("$")
    assert " ".join(map(str, labels[is_plain])) == LABELS["some_priced"] and len(labels) == 90


def test_a_certificate_that_left_out_a_column_of_amounts_holds(cli, untidy):
    frame = pd.read_csv("priced.csv")
    frame.to_parquet("priced.parquet")
    frame.drop(columns="price").to_parquet("as_it_was_read.parquet")
    cli("cluster", "as_it_was_read.parquet", "-k", 3, "--certificate", "c.json")
    assert "left out price" in cli("verify", "priced.parquet", "c.json").stdout


def test_a_model_of_a_misread_file_is_not_used_without_a_word(cli, untidy):
    said = cli("assign", "trailing_comma_age.model.json", "trailing_comma.csv").stderr
    assert "misread files with a delimiter at the end of each row" in said
    said = cli("assign", "hidden_sheet.model.json", "hidden_sheet.xlsx", code=2).stderr
    assert "misread files with a hidden sheet" in said
    Path("other.csv").write_text("age,x,spend\n1,2,3\n")
    assert (
        "also takes by name"
        in cli("assign", "trailing_comma.model.json", "other.csv", code=2).stderr
    )


@pytest.mark.parametrize(
    ("name", "file", "obstacle"),
    [
        ("trailing_comma", "trailing_comma.csv", ""),
        ("some_labels", "some_labels.csv", ""),
        ("priced", "priced.csv", ""),
        ("some_priced", "some_priced.csv", ""),
        ("trailing_comma_age", "trailing_comma.csv", "a delimiter at the end of each row"),
        ("comments", "comments.arff", "a comment after a row"),
        ("hidden_sheet", "hidden_sheet.xlsx", "a hidden sheet"),
    ],
)
def test_a_certificate_holds_or_says_why_it_cannot_be_checked(cli, untidy, name, file, obstacle):
    verdict = cli("verify", file, f"{name}.certificate.json", code=2 if obstacle else 0).stdout
    assert (f"misread files with {obstacle}" if obstacle else " holds. ") in verdict


def test_a_results_folder_opens_and_loses_no_row_to_a_new_run(cli, untidy):
    stored = pd.read_csv("own/runs.csv")
    assert load_results("own").objective.tolist() == pytest.approx(stored.objective.tolist())
    done = cli("report", "own")
    assert "92.2534" in done.stdout.partition("Prepared")[2] and "has changed" not in done.stderr
    Path("own.yaml").write_text(Path("own.yaml").read_text("utf-8").replace("Errors", "Losses"))
    assert "Losses" in cli("report", "own").stdout
    assert "stored runs no longer match" in cli("run", "own.yaml", "--out", ".").stderr
    now, shelved = pd.read_csv("own/runs.csv"), pd.read_csv("own/superseded.csv")
    assert set(shelved.dataset) == {
        "comments.arff",
        "hidden_sheet.xlsx",
        "some_labels.csv",
        "priced.csv",
        "some_priced.csv",
    }
    kept = pd.concat([now, shelved]).merge(stored[["cell", "repeat", "objective", "seconds"]])
    assert len(kept) == len(stored) == len(now)
