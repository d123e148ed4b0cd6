"""A matrix of dissimilarities as people save it, its medoids' names, and new units."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import rows, write_config
from scipy.spatial.distance import cdist, squareform
from sklearn.model_selection import cross_val_score

from clusterbench import Clusterer, InputError, cluster

POINTS = np.array([0, 1, 3, 20, 22, 23, 50, 51.5, 54])[:, None]
MATRIX, MEDOIDS, OBJECTIVE = cdist(POINTS, POINTS), [1, 4, 7], 10
NAMES = ["Aachen", "Bonn", "Celle", "Dover", "Essex", "Frome", "Graz", "Hall", "Imst"]
NAMED = pd.DataFrame(MATRIX, NAMES, NAMES)


def lines(cells_of, names=None, delimiter=",", first=""):
    each = ([*([names[i]] if names else []), *(f"{v:g}" for v in cells_of(i))] for i in range(9))
    return first + "\n".join(delimiter.join(cells) for cells in each) + "\n"


def masked(offset):
    return NAMED.where(np.tri(9, k=offset, dtype=bool))


WITH_NAMES = {
    "square": NAMED.to_csv(),
    "only a header": NAMED.to_csv(index=False),
    "only a first column": NAMED.to_csv(header=False),
    "R's table": NAMED.to_csv(sep=" ", index_label=False),
    "German": NAMED.to_csv(sep=";", decimal=","),
    "empty above": masked(0).to_csv(),
    "empty above and on the diagonal": masked(-1).to_csv(),
    "empty below": masked(0).T.to_csv(na_rep="-"),
    "an empty diagonal": NAMED.mask(np.eye(9, dtype=bool)).to_csv(),
    "dashes on the diagonal": NAMED.mask(np.eye(9, dtype=bool)).to_csv(na_rep="-"),
    "columns in another order": NAMED[NAMES[::-1]].to_csv(),
    "PHYLIP's triangle": lines(lambda i: MATRIX[i, :i], NAMES, " ", "    9\n"),
    "PHYLIP's square": lines(lambda i: MATRIX[i], NAMES, " ", "    9\n"),
    "a triangle below its names": lines(
        lambda i: MATRIX[i, : i + 1], NAMES, ",", f",{','.join(NAMES)}\n"
    ),
    "an upper triangle": lines(lambda i: MATRIX[i, i:], NAMES, "\t"),
}
WITHOUT_NAMES = {
    "bare": lines(lambda i: MATRIX[i]),
    "pandas's numbers": pd.DataFrame(MATRIX).to_csv(),
    "a triangle": lines(lambda i: MATRIX[i, : i + 1], delimiter=" "),
    "a triangle with no diagonal": lines(lambda i: MATRIX[i, :i]),
    "an upper one with no diagonal": lines(lambda i: MATRIX[i, i + 1 :]),
    "zeros above": lines(lambda i: np.tril(MATRIX)[i]),
    "condensed": "\n".join(map(str, squareform(MATRIX))),
    "condensed in a row": " ".join(map(str, squareform(MATRIX))),
}


@pytest.mark.parametrize("form", WITH_NAMES | WITHOUT_NAMES)
def test_it_is_read_by_the_command_verify_and_a_config(cli, form):
    Path("data").write_text((WITH_NAMES | WITHOUT_NAMES)[form])
    arguments = "cluster", "data", "-k", 3, "--metric", "precomputed"
    found = json.loads(cli(*arguments, "--json", "--certificate", "c.json", "-o", "out.tsv").stdout)
    assert (found["medoids"], found["objective"]) == (MEDOIDS, OBJECTIVE)
    assert pd.read_csv("out.tsv", sep="\t").cluster.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2]
    if form in WITH_NAMES:
        assert (
            found["medoid_names"] == ["Bonn", "Essex", "Hall"] and "Essex" in cli(*arguments).stdout
        )
    assert " holds. " in cli("verify", "data", "c.json").stdout
    cli(
        "run", write_config(dataset="data", algorithm="exact", metric="precomputed", k=3, repeats=1)
    )
    assert float(rows()[0]["objective"]) == OBJECTIVE


@pytest.mark.parametrize(
    "data",
    [MATRIX, MATRIX.astype(np.float32), squareform(MATRIX), NAMED, masked(-1), MATRIX.tolist()],
)
def test_python_takes_each_form(data, tmp_path):
    result = cluster(data, 3, metric="precomputed")
    assert (result.medoids.tolist(), result.objective, result.centers) == (MEDOIDS, OBJECTIVE, None)
    names = (
        ["Bonn", "Essex", "Hall"] if isinstance(data, pd.DataFrame) else ["row 1", "row 4", "row 7"]
    )
    assert result.describe().medoid.tolist() == names
    result.report(tmp_path / "page.html")
    assert (
        names[1] in (tmp_path / "page.html").read_text("utf-8") and names[1] in result._repr_html_()
    )


def test_medoids_of_points_are_named_by_the_tables_labels(cli):
    pd.DataFrame({"town": NAMES, "x": POINTS[:, 0]}).to_csv("data.csv", index=False)
    found = cli(
        "cluster", "data.csv", "-k", 3, "--algorithm", "medoids", "--metric", "euclidean", "--json"
    )
    assert json.loads(found.stdout)["medoid_names"] == ["Bonn", "Essex", "Hall"]
    assert cluster(POINTS, 3).medoids is None


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (lines(lambda i: MATRIX[i, : i + 1]).replace("54,53", "54"), [], "row 9: 8 cells, where"),
        (NAMED.to_csv().replace("19.0", "", 1), [], "row 3, column 'Dover': the number is missing"),
        (NAMED.to_csv(), ["--drop-missing"], "a matrix cannot lose a row"),
        (NAMED[:7].to_csv(), [], "no row for the column(s) 'Hall', 'Imst'. Add the rows, or"),
        (NAMED.assign(people=range(9)).to_csv(), [], "leave the columns out with --exclude"),
        (NAMED[:5].to_csv(index=False), [], "must be square, a triangle or a condensed vector"),
        ((54 - NAMED).to_csv(), [], "If they are similarities"),
        (NAMED[::-1].to_csv(index=False), [], "zero on the diagonal"),
        (NAMED[::-1].to_csv(index=False), [], "Give its columns the order of its rows"),
        (NAMED.replace(19, np.inf).to_csv(), [], "'inf' is infinite. Give it a number; a pair"),
        (NAMED.stack()[1:].to_csv(), [], "If each row is one pair, pivot the table."),
    ],
    ids=range(11),
)
def test_a_fault_is_named(cli, text, options, message):
    Path("data").write_text(text)
    assert (
        message
        in cli("cluster", "data", "-k", 3, "--metric", "precomputed", *options, code=2).stderr
    )


@pytest.mark.parametrize("data", [MATRIX, NAMED], ids=["array", "frame"])
def test_a_missing_cell_is_not_sent_to_options_that_a_matrix_refuses(data):
    with pytest.raises(InputError, match=r"missing\. Give it a number; .* a large one\.$"):
        cluster(data, 3, metric="precomputed", missing=[19])


def test_columns_are_matched_to_rows_by_names_but_not_by_numbers_that_only_count():
    zones = pd.DataFrame(MATRIX, range(101, 110), range(101, 110))
    for frame in (NAMED, zones):
        with pytest.warns(UserWarning, match="put in the order of its rows"):
            result = cluster(frame.iloc[:, ::-1], 3, metric="precomputed")
        assert (result.medoids.tolist(), result.objective) == (MEDOIDS, OBJECTIVE)
        assert result.unit_names == list(map(str, frame.index))
    counted = cluster(pd.DataFrame(MATRIX, index=range(8, -1, -1)), 3, metric="precomputed")
    assert (counted.medoids.tolist(), counted.unit_names) == (MEDOIDS, None)


def test_new_units_are_matched_by_the_names_of_their_columns():
    new = pd.DataFrame(cdist([[52], [2], [19]], POINTS), columns=NAMES)
    model = Clusterer(3, metric="precomputed", random_state=0).fit(NAMED)
    for fitted in (model, pickle.loads(pickle.dumps(model.result_))):
        for rows_ in (new[NAMES[::-1]].assign(age=3), pd.DataFrame(new.to_numpy())):
            assert fitted.predict(rows_).tolist() == [2, 0, 1]
    with pytest.raises(InputError, match=r"no column for the fitted row\(s\) 'Bonn'"):
        model.predict(new.rename(columns={"Bonn": "Bern"}))


def test_one_that_is_not_symmetric_is_from_each_row_to_its_medoid():
    matrix = np.array([[0, 1, 9], [8, 0, 9], [8, 1, 0]])
    with pytest.warns(UserWarning, match=r"not symmetric.*cost of row i when j is its medoid"):
        assert cluster(matrix, 1, metric="precomputed").medoids.tolist() == [1]
    with pytest.raises(InputError, match="must be symmetric"):
        cluster(matrix, 1, "convex-dp", metric="precomputed")


def test_new_units_come_as_their_distances_to_the_fitted_rows():
    new = cdist([[52], [2], [19]], POINTS)
    model = Clusterer(3, metric="precomputed", random_state=0).fit(MATRIX)
    assert model.medoid_indices_.tolist() == MEDOIDS
    for fitted in (model, model.result_, pickle.loads(pickle.dumps(model))):
        assert fitted.predict(new).tolist() == [2, 0, 1]
    assert model.predict(pd.DataFrame(new).assign(name="a")).tolist() == [2, 0, 1]
    assert (model.transform(new) == new[:, MEDOIDS]).all() and model.score(new) == -4.5
    with pytest.raises(InputError, match="each of the 9 fitted rows"):
        model.result_.predict(new[:, :3])
    folds = [(np.delete(np.arange(9), row), [row]) for row in (0, 3)]
    assert (cross_val_score(model, MATRIX, cv=folds) >= -3).all()
