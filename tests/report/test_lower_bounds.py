import json
from pathlib import Path

import pytest
from experiments import edit_runs, records, write_config


def lower(name, factor):
    edit_runs(name, lambda runs: runs.assign(objective=runs["objective"].astype(float) * factor))


@pytest.mark.parametrize("kind", ["lower-bounds", "floors"])
def test_the_table_has_the_published_value_ours_and_the_lower_bound(cli, kind):
    Path("paper.csv").write_text("dataset,k,objective\niris,2,152.4\niris,3,78.9\n")
    table = {"table": "Lower bounds", "kind": kind, "published": "paper.csv"}
    cli("run", write_config(algorithm="exact", k=[2, 3, 4], repeats=1, report=table))
    text = cli("report", "results", "--check").stdout
    assert "iris sqeuclidean 2 152.4 152.348 152.348 proven" in " ".join(text.split())
    assert "3 of 3 proven" in text
    lower_bounds = [float(r["value"]) for r in records(cli) if r["measure"] == "lower_bound"]
    assert lower_bounds == pytest.approx([152.348, 78.8514, 57.2285], rel=1e-5)

    Path("paper.csv").write_text("dataset,k,objective\niris,2,152.2\n")
    cli("run", "small.yaml")
    assert (
        "the published 152.2 is under 152.3" in cli("report", "results", "--check", code=1).stderr
    )


@pytest.mark.parametrize("is_older", [False, True])
def test_an_objective_below_another_folders_lower_bound_fails_the_check(cli, is_older):
    cli("run", write_config("proof", algorithm="exact", repeats=1, scale="minmax"))
    cli("run", write_config(algorithm="auto", scale="minmax"))
    for path in Path("results").glob("*/provenance.json") if is_older else ():
        provenance = json.loads(path.read_text("utf-8"))
        provenance["datasets"][0].pop("cells")
        path.write_text(json.dumps(provenance))
    cli("report", "results", "--check")
    lower("small", 0.9999)
    fault = cli("report", "results", "--check", code=1).stderr
    assert (
        "Below a lower bound: small: auto on iris (scale=minmax), sqeuclidean, k=3 has 6.98"
        in fault
    )
    assert "proof holds the lower bound 6.98" in fault


def test_a_lower_bound_says_nothing_of_another_instance(cli):
    Path("two.csv").write_text("a,b\n" + "".join(f"{i % 7},{i * i}\n" for i in range(20)))
    runs = [
        {"algorithm": "exact"},
        *({"scale": "minmax"}, {"k": 4}, {"metric": "linf"}, {"drop_isolated": 3}),
        {"algorithm": "convex-dp", "criterion": "MM"},
        {"algorithm": "exact", "sample": 12, "seed": 1, "resample": True},
        {"algorithm": "exact", "sample": 12, "seed": 2, "resample": True},
        *({"algorithm": "exact", "dataset": "two.csv", "columns": name} for name in "ab"),
    ]
    cli("run", write_config(algorithm="auto", runs=runs))
    cli("report", "results", "--check")
