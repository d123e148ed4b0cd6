import pytest
from experiments import edit_runs, records, write_config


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
    assert verdict(**auto, test="constant") == "does not hold"
    assert verdict(where={"k": 3}, test="constant") == "holds"


def test_a_rate_must_lead_by_more_than_chance(verdict, cli):
    claim = {"test": "higher", "subject": {"algorithm": "auto"}, "where": {"k": 3}}
    claim |= {"against": {"algorithm": "kmeans"}}
    verdict(**claim)
    # By Fisher's test, 20 against 16 of 20 has p=0.053, and against 15 p=0.024.
    for misses, expected in ((4, "does not hold"), (5, "holds")):

        def miss(runs, misses=misses):
            first = (runs["algorithm"] == "kmeans") & (runs["repeat"].astype(int) < misses)
            return runs.assign(k=runs["k"].mask(first, "2"))

        edit_runs("small", miss)
        assert records(cli)[0]["verdict"] == expected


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
        ({"claim": "C", "test": "at-least"}, "needs a `value`"),
        ({"claim": "C", "test": "work", "value": 3}, "needs `include`"),
        ({"claim": "C", "test": "constant", "measure": "mse"}, "needs a rate"),
        ({"claim": "C", "test": "lower", "subject": {"algoritm": "x"}}, "Did you mean 'algorithm'"),
        ({"table": "T", "expected": "holds"}, "belongs to a claim"),
        ({"table": "T", "compare": "spread"}, "each run's own figure"),
    ],
)
def test_a_faulty_claim_is_refused_before_anything_runs(cli, item, message):
    error = cli("run", write_config(report=item), code=2).stderr
    assert "small.yaml, line" in error
    assert message in error
