import re
from pathlib import Path

import pytest
from experiments import edit_runs, records, rows, write_config
from scipy.special import stirling2
from scipy.stats import binomtest

from clusterbench.report.papers import merge_counts
from clusterbench.report.runs.significance import sign_test


@pytest.fixture
def verdict(cli):
    """Of a claim about auto, kmeans and random on Iris, with k of 2 to 4."""
    grid = {"algorithm": ["auto", "kmeans", "random"], "k": [2, 3, 4], "repeats": 20}

    def decide(*flags, code=None, **claim):
        cli("run", write_config(**grid, report={"claim": "C"} | claim), *flags)
        if code is not None:
            cli("report", "results", "--check", code=code)
        return records(cli)[0]["verdict"]

    return decide


AUTO = {"measure": "objective", "subject": {"algorithm": "auto"}, "within": "k"}


def missing(runs, which):
    """Those runs misplace a cluster, and no others do."""
    return runs.assign(centroid_index=which.astype(int))


def test_a_claim_holds_in_all_cases_and_partly_in_half(verdict):
    # At k=2 every run of k-means finds the optimum, and a tie is no win.
    assert verdict(**AUTO, test="lower", against={"algorithm": "random"}) == "holds"
    assert verdict(**AUTO, test="lower") == "partly"
    assert verdict(**AUTO, test="higher") == "does not hold"
    assert verdict(**AUTO, test="lower", where={"k": 2}) == "does not hold"
    assert verdict(**AUTO, test="lower", where={"k": 2}, each_rival=True) == "partly"
    assert verdict(**AUTO, test="lower", tolerance=0.9) == "does not hold"


def test_near(verdict):
    kmeans = AUTO | {"subject": {"algorithm": "kmeans"}, "test": "near"}
    assert verdict(**kmeans, tolerance=0.5) == "holds"
    assert verdict(**kmeans, tolerance=1e-6) == "does not hold"


def test_at_least_and_constant(verdict):
    auto = {"subject": {"algorithm": "auto"}}
    assert verdict(**auto, test="at-least", measure="k", value=3) == "partly"
    assert verdict(**auto, test="at-least", measure="k", value=3, mean_over="k") == "holds"
    assert verdict(where={"k": 3}, test="constant") == "does not hold"
    assert verdict(**auto, test="constant") == "holds"


def test_a_rate_must_lead_by_more_than_chance(verdict, cli):
    claim = {"test": "higher", "subject": {"algorithm": "auto"}, "where": {"k": 3}}
    claim |= {"against": {"algorithm": "kmeans"}}
    verdict(**claim)
    # By Fisher's test, 20 against 16 of 20 has p=0.053, and against 15 p=0.024.
    for misses, expected in ((4, "does not hold"), (5, "holds")):

        def miss(runs, misses=misses):
            return missing(runs, (runs.algorithm == "kmeans") & (runs.repeat.astype(int) < misses))

        edit_runs("small", miss)
        assert records(cli)[0]["verdict"] == expected


def test_a_tie_at_100_percent_is_no_loss_and_no_lead(verdict, cli):
    claim = {"test": "higher", "subject": {"algorithm": "auto"}, "where": {"k": 3}}
    verdict(**claim)
    edit_runs("small", lambda runs: runs.assign(centroid_index=0))
    assert verdict(**claim, code=1) == "not reproduced"
    assert "a tie at 100%" in cli("report", "results", "--summary").stdout
    verdict(**claim, expected="does not hold", code=0)

    def outcome(*beaten):
        """Rivals that never succeed on those of three data sets, and always on the others."""
        grid = {"algorithm": ["auto", "kmeans"], "dataset": "iris", "sample": [50, 60, 70]}
        report = claim | {"claim": "C", "within": "sample"}
        cli("run", write_config("ties", **grid, repeats=9, report=report), "--force")
        edit_runs(
            "ties", lambda r: missing(r, (r.algorithm == "kmeans") & r["sample"].isin(beaten))
        )
        return records(cli, "results/ties")[0]["verdict"]

    assert (outcome("50", "60"), outcome("50")) == ("holds", "not reproduced")


@pytest.mark.parametrize(
    ("if_not", "when_partly"), [("not reproduced", "partly"), ("not comparable", "not comparable")]
)
def test_a_failure_that_may_be_ours_is_not_called_one_of_the_papers(
    verdict, cli, if_not, when_partly
):
    claim = AUTO | {"if_not": if_not, "reason": "ours differs", "expected": if_not}
    assert verdict(**claim, test="lower", against={"algorithm": "random"}) == "holds"
    assert "ours differs" not in cli("report", "results", "--summary").stdout
    assert verdict(**claim, test="lower") == when_partly
    assert verdict(**claim, test="higher", code=0) == if_not
    assert "ours differs" in cli("report", "results", "--summary").stdout


def test_a_variant_is_a_remark_that_is_still_checked(cli):
    main = AUTO | {"claim": "Main", "id": "main", "place": "Section 9", "test": "lower"}
    variant = AUTO | {"claim": "Variant", "remark_on": "main", "test": "higher"}
    grid = {"algorithm": ["auto", "random"], "k": [2, 3]}
    cli("run", write_config(**grid, report=[main, variant]))
    assert "Variant: in" not in cli("report", "results", "--summary").stdout
    text = " ".join(cli("report", "results").stdout.split())
    assert "holds Main (Section 9). In both cases." in text and "Variant. In 0 of 2 cases." in text
    assert "Variant: expected 'holds'" in cli("report", "results", "--check", code=1).stderr


def test_sometimes_lower_pairs_the_subsets(cli):
    def found(subject, rival):
        claim = {"claim": "C", "test": "sometimes-lower", "measure": "objective"}
        claim |= {"subject": {"algorithm": subject}, "against": {"algorithm": rival}}
        grid = {"algorithm": ["exact", "pnn"], "sample": 15, "resample": True, "repeats": 12}
        cli("run", write_config(**grid, report=claim))
        return cli("report", "results", "--summary").stdout

    text = found("exact", "pnn")
    best, greedy = (
        [float(r["objective"]) for r in rows() if r["algorithm"] == a] for a in ("exact", "pnn")
    )
    wins = sum(a < b * (1 - 1e-9) for a, b in zip(best, greedy, strict=True))
    assert f"holds          C: better in {wins} of 12 cases, worse in 0" in text
    assert f"does not hold  C: better in 0 of 12 cases, worse in {wins}" in found("pnn", "exact")


def test_the_sign_test_is_scipys():
    for wins, losses in ((52, 20), (16, 12), (3, 3), (0, 5)):
        assert sign_test(wins, losses) == pytest.approx(binomtest(wins, wins + losses).pvalue)


@pytest.mark.parametrize(
    ("test", "value", "seconds", "expected"),
    [
        ("polynomial", 3, lambda n: n**2.9, "holds"),
        ("polynomial", 3, lambda n: n**3.1, "does not hold"),
        ("exponential", 2, lambda n: 2.1**n, "holds"),
        ("exponential", 2, lambda n: n**5.0, "does not hold"),
    ],
)
def test_growth(cli, test, value, seconds, expected):
    claim = {"claim": "C", "test": test, "value": value, "measure": "seconds", "x": "sample"}
    cli("run", write_config(sample=[10, 15, 20, 25], repeats=1, report=claim))
    edit_runs("small", lambda runs: runs.assign(seconds=seconds(runs["sample"].astype(float))))
    assert records(cli)[0]["verdict"] == expected


def test_the_merge_papers_counts(cli):
    # The paper's own example: 5 points make 10 * 6 * 3 sequences, and 15 clusterings of two.
    assert (merge_counts.sequences(5, 2), merge_counts.clusterings(5, 2)) == (180, 15)
    assert merge_counts.clusterings(15, 9) == stirling2(15, 9, exact=True)
    claim = {"claim": "C", "test": "merge-counts", "measure": "iterations_done"}
    for bound, expected in (("none", "holds"), ("simple", "does not hold")):
        grid = {"algorithm": "merge-bb", "sample": [6, 9], "params": {"bound": bound}}
        cli("run", write_config(**grid, repeats=1, report=claim))
        assert records(cli)[0]["verdict"] == expected


def test_work_is_interpolated_and_judged_where_the_claim_is_made(cli):
    def rates(name, percents):
        def edit(runs):
            misses = runs["repeat"].astype(int) >= runs["iterations"].map(percents)
            return missing(runs, misses).assign(iterations_done=runs["iterations"])

        edit_runs(name, edit)

    def found(**fields):
        claim = {"claim": "C", "test": "work", "include": "rival", "against": {"iterations": 600}}
        cli(
            "run", write_config(repeats=100, params={"iterations": [10, 40]}, report=claim | fields)
        )
        rates("small", {"10": 40, "40": 80})
        return cli("report", "results/small", "--summary").stdout

    cli("run", write_config("rival", repeats=100, params={"iterations": [50, 600]}))
    rates("rival", {"50": 10, "600": 60})
    # 60% lies midway between our two runs, at 20 trials.
    low, high = map(
        int, re.search(r"holds +C: 30 times .* (\d+) to (\d+)", found(value=29.9)).groups()
    )
    assert 15 < low < 26 and 35 < high < 60
    assert "holds  " in found(value=33, tolerance=0.2)
    assert "partly  " in found(value=33)
    assert "does not hold" in found(value=61, tolerance=0.9)


def test_a_claim_can_pair_data_sets_and_be_held_against_the_papers_own_figures(cli):
    Path("paper.csv").write_text("dataset,objective\niris,9\nbreast_cancer,5\n")
    claim = {"claim": "C", "test": "higher", "measure": "objective", "published": "paper.csv"}
    claim |= {"subject": {"dataset": "breast_cancer"}, "pairs": {"breast_cancer": "iris"}}
    for of_published, expected in ((False, "holds"), (True, "does not hold")):
        report = claim | {"of_published": of_published}
        cli("run", write_config(dataset=["iris", "breast_cancer"], report=report))
        assert records(cli)[0]["verdict"] == expected


def test_a_value_can_be_given_as_its_percent_above_a_published_one(cli):
    Path("best.csv").write_text("dataset,objective\niris,50\n")
    table = {"table": "T", "measure": "objective", "above": "best.csv"}
    cli("run", write_config(algorithm="exact", report=table))
    assert float(records(cli)[0]["value"]) == pytest.approx(100 * (78.851441 / 50 - 1))


def test_the_check_wants_the_expected_verdict(verdict, cli):
    verdict(**AUTO, test="lower", code=1)
    verdict(**AUTO, test="lower", expected="partly", code=0)
    verdict(**AUTO, test="lower", expected="partly", against={"algorithm": "random"}, code=1)
    assert verdict(**AUTO, test="lower", against={"algorithm": "pnn"}, code=1) == "undecided"
    reduced = verdict("--repeats", 2, **AUTO, test="higher", needs_full_run=True, code=0)
    assert reduced == "undecided"
    verdict("--repeats", 2, **AUTO, test="higher", code=1)
    assert "[a reduced run]" in cli("report", "results", "--summary").stdout


def test_a_stand_in_decides_no_claim(cli):
    claim = {"claim": "C", "test": "at-least", "measure": "purity", "value": 0}
    cli("run", write_config(dataset="a1", stand_ins=True, report=claim))
    assert records(cli)[0]["verdict"] == "undecided"


def test_failed_runs_leave_a_claim_undecided(verdict, cli):
    verdict(**AUTO, test="lower", against={"algorithm": "random"})
    edit_runs("small", lambda runs: runs.assign(status=["timeout", *runs["status"][1:]]))
    assert records(cli)[0]["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"claim": "C"}, "a claim needs a `test`"),
        ({"claim": "C", "test": "lowr"}, "Did you mean 'lower'"),
        ({"claim": "C", "test": "lower"}, "needs a `subject`"),
        ({"claim": "C", "test": "at-least"}, "needs `value`"),
        ({"claim": "C", "test": "work", "value": 3}, "needs `include`"),
        ({"claim": "C", "test": "constant", "measure": "mse"}, "needs a rate"),
        ({"claim": "C", "test": "lower", "subject": {"algoritm": "x"}}, "Did you mean 'algorithm'"),
        ({"claim": "C", "test": "constant", "if_not": "not reproduced"}, "needs a `reason`"),
        ({"claim": "C", "test": "constant", "of_published": True}, "needs a `published` file"),
        ({"table": "T", "expected": "holds"}, "belongs to a claim"),
        ({"table": "T", "compare": "spread"}, "each run's own figure"),
    ],
)
def test_a_faulty_claim_is_refused_before_anything_runs(cli, item, message):
    error = cli("run", write_config(report=item), code=2).stderr
    assert "small.yaml, line" in error
    assert message in error
