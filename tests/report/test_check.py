"""Each way in which `--check` must fail, shown on the committed runs."""

import json
import shutil
from pathlib import Path

import pytest
import yaml
from experiments import edit_runs, records, write_config

from clusterbench.common.files import CONFIGS, PAPER_RUNS


@pytest.fixture
def spoil(cli):
    """Copies a folder that passes, changes its rows, and gives what the failed check says."""

    def run(name, change, beside=None):
        for each in filter(None, (name, beside)):
            shutil.copytree(PAPER_RUNS / each, f"results/{each}")
        cli("report", f"results/{name}", "--summary", "--check")
        edit_runs(name, change)
        return cli("report", f"results/{name}", "--summary", "--check", code=1).stderr

    return run


def times(factor, column, **only):
    def change(runs):
        chosen = (runs[list(only)] == list(only.values())).all(axis=1)
        runs.loc[chosen, column] = (factor * runs.loc[chosen, column].astype(float)).astype(str)
        return runs

    return change


def test_a_folder_with_no_rows(spoil):
    assert "no run has finished" in spoil("convex_time", lambda runs: runs[:0])


def test_a_folder_that_lost_its_runs_or_its_provenance(cli):
    for name, lost in (("a", "runs.csv"), ("b", "provenance.json")):
        cli("run", write_config(name))
        Path("results", name, lost).unlink()
    faults = cli("report", "results", "--check", code=1).stderr
    assert "a: 3 of 3 runs are missing" in faults
    assert "b: provenance.json is missing" in faults


def test_a_missing_run(spoil):
    assert "1 of 96 runs are missing" in spoil("convex_time", lambda runs: runs[:-1])


def test_missing_runs_are_not_made_up_for_by_others(cli):
    cli("run", write_config(k=[2, 3], repeats=6))
    cli("run", write_config(k=[2, 3], repeats=3))
    edit_runs("small", lambda runs: runs[runs["k"] == "2"])
    assert "3 of 9 runs are missing" in cli("report", "results", "--check", code=1).stderr


def test_every_run_an_error(spoil):
    faults = spoil("convex_time", lambda runs: runs.assign(status="error", error="it broke"))
    assert "96 of 96 runs ended in an error: it broke" in faults


@pytest.mark.parametrize("status", ["error", "timeout"])
def test_a_mean_from_2_of_50_runs(cli, status):
    table = {"table": "T", "measure": "objective", "where": {"k": 2}}
    table |= {"published": "published/inca_tables2-5.csv"}
    cli("run", write_config(algorithm="auto", k=2, repeats=50, report=table))
    cli("report", "results", "--check")
    edit_runs("small", lambda runs: runs.assign(status=["ok"] * 2 + [status] * 48))
    faults = cli("report", "results", "--check", code=1).stderr
    assert "Faulty runs" in faults
    assert "48 of 50 failed" in faults
    assert [record["verdict"] for record in records(cli)] == ["incomplete"]


def test_nothing_proven(spoil):
    faults = spoil("merge_proofs", lambda runs: runs.assign(optimal="False"))
    assert "expected 'holds', found 'does not hold'" in faults


def test_a_proof_that_its_bound_does_not_bear_out(spoil):
    assert "27 run(s) are called optimal" in spoil("merge_proofs", times(0.99, "lower_bound"))


@pytest.mark.parametrize("name", ["inca_tables", "inca_best"])
def test_every_objective_halved(spoil, name):
    """inca_best has its centres, and those of the bundled sets show the values to be false."""
    faults = spoil(name, times(0.5, "objective")).splitlines()
    assert any(line.startswith("Far better") and "iris 3, l1" in line for line in faults)


def test_every_objective_a_little_better(spoil):
    assert "inca, over all its cells: -3" in spoil("inca_tables", times(0.965, "objective"))


def test_a_far_better_value_passes_with_its_centres_or_a_reason(cli):
    Path("paper.csv").write_text("k,objective\n3,100.00\n")
    table = {"table": "T", "measure": "objective", "published": "paper.csv"}

    def check(code, report=table, **changes):
        cli("run", write_config(algorithm="auto", report=report, **changes))
        cli("report", "results", "--check", code=code)
        return records(cli)[0]["verdict"]

    assert check(1) == "differs, unlisted"
    assert check(0, keep="centers") == "better"
    for measured, code in (("78.85", 0), ("90.00", 1)):
        Path("known.csv").write_text(f"k,measured,reason\n3,{measured},A misprint.\n")
        check(code, table | {"known_differences": "known.csv"})


def test_merge_table_4_up_by_a_fifth(spoil):
    faults = spoil("merge_table4", times(1.2, "distortion"))
    assert all(
        f"postal zones: {row}," in faults for row in ("pnn", "gais", "piecewise 2", "random")
    )


def test_seven_points_lost_in_every_cell_of_table_2(spoil):
    def lose(runs):
        hits = runs[runs["k"] == runs["true_k"]]
        runs.loc[hits.groupby("cell").head(7).index, "k"] = "2"
        return runs

    [claim, pooled, _] = spoil("dls_table2", lose).splitlines()
    assert "A verdict changed" in claim
    assert "dls, over all its cells: -6." in pooled


def test_a_claim_whose_verdict_changed(spoil):
    faults = spoil("merge_figures9-11", times(1e-4, "seconds", bound="simple"))
    assert "k=5 and 9: expected 'not reproduced', found 'holds'" in faults


def test_a_claim_whose_rival_is_gone(cli):
    shutil.copytree(PAPER_RUNS / "dls_work", "results/dls_work")
    assert "found 'undecided'" in cli("report", "results", "--check", code=1).stderr


def test_a_rival_far_better_than_published_differs_and_must_be_listed(spoil, cli):
    def perfect(runs):
        return runs.assign(k=runs["k"].mask(runs["algorithm"] == "stepwise-gla", runs["true_k"]))

    assert "a3, f-test, stepwise-gla: 100" in spoil("dls_table4", perfect)
    verdicts = {r["verdict"] for r in records(cli) if r["algorithm"] == "stepwise-lbgu"}
    assert verdicts == {"reproduced", "differs"}


RATE_TABLES = [
    *((f"dls_table{number}", "dls") for number in (2, 3, 4)),
    ("dls_table1", "brute-force"),
    *(("dls_table4", f"stepwise-{name}") for name in ("gla", "lbgu")),
    ("dls_table4", "competitive-agglomeration"),
]


@pytest.mark.parametrize(("name", "algorithm"), RATE_TABLES)
def test_at_the_quick_size_an_algorithm_that_never_succeeds_fails(cli, name, algorithm):
    repeats = yaml.safe_load((CONFIGS / f"{name}.yaml").read_text("utf-8"))["quick"].get(
        "repeats", 100
    )
    shutil.copytree(PAPER_RUNS / name, f"results/{name}")
    Path("results", name, "provenance.json").write_text(
        json.dumps({"format_version": 2, "reduced": True})
    )
    edit_runs(name, lambda runs: runs[runs["repeat"].astype(int) < repeats])
    cli("report", "results", "--summary", "--check")
    edit_runs(name, lambda runs: runs.assign(k=runs["k"].mask(runs["algorithm"] == algorithm, "2")))
    faults = cli("report", "results", "--summary", "--check", code=1).stderr
    assert f"{algorithm}, over all its cells" in faults
