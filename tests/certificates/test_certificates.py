import functools
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from oracles import METRICS, blobs, enumerated_optima, instance, subset_errors, with_outliers

from clusterbench.algorithms.bounds.semidefinite import Semidefinite
from clusterbench.algorithms.problem import Deadline
from clusterbench.certificates import checker
from clusterbench.kernels.distances import METRIC_CODES

FIXTURE = Path(__file__).parents[1] / "certificate1"


@pytest.fixture
def certify(cli):
    """Clusters the points, verifies the certificate, and returns it."""

    def run(points, *options):
        np.save("data.npy", points)
        run.output = cli("cluster", "data.npy", "--certificate", "c.json", *options).stdout
        run.verdict = cli("verify", "data.npy", "c.json").stdout
        return json.loads(Path("c.json").read_text("utf-8"))

    return run


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(6))
def test_a_certified_lower_bound_is_close_to_the_optimum_and_never_above(certify, metric, seed):
    for points in (instance(seed) + 1e9 * (seed % 2), with_outliers(seed)):
        optima = dict(enumerated_optima(points, metric))
        for k in (1, 2, min(4, len(optima))):
            certificate = certify(points, "-k", k, "--algorithm", "exact", "--metric", metric)
            assert 0.8 * optima[k] <= certificate["lower_bound"] <= optima[k] * (1 + 1e-12)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(6))
def test_no_grounds_at_all_give_a_lower_bound_above_the_optimum(metric, seed):
    points, rng = instance(seed), np.random.default_rng(seed)
    optima = dict(enumerated_optima(points, metric))
    prices = rng.normal(1, 1, 7)
    errors = subset_errors(points, metric)
    best = max(prices[list(rows)].sum() - error for rows, error in errors.items())
    assert checker.none_earns_more(points, metric, prices, best * (1 + 1e-7))
    assert not checker.none_earns_more(points, metric, prices, best * (1 - 1e-7))
    for k, optimum in optima.items():
        for matrix in (rng.normal(1, 1, 28), np.full(28, 1e9)):
            assert checker.subset_bound(points, metric, k, matrix) <= optimum + 1e-12
        assert metric != "sqeuclidean" or checker.spectral_bound(points, k) <= optimum


def scale(key, factor):
    def spoil(part):
        part[key] = (np.array(part[key]) * factor).tolist()

    return spoil


def raise_one_price(certificate):
    """The sum then supports the lower bound, and only the search of space can tell."""
    certificate["grounds"]["prices"][5] += 0.01 * certificate["objective"]
    certificate["lower_bound"] *= 1.005


def lower_the_ceiling(certificate):
    certificate["grounds"]["ceiling"] *= 0.9999


def repeat_a_subset(certificate):
    certificate["grounds"]["subsets"] *= 2


def inflate_the_matrix(certificate):
    certificate["grounds"]["subsets"][0]["unit"] *= 2
    certificate["lower_bound"] *= 1.5


SPOILS = [
    scale("lower_bound", 1.001),
    scale("objective", 0.999),
    scale("centers", 1.01),
    lambda c: c.update(k=c["k"] + 1, centers=[*c["centers"], c["centers"][0]]),
    lambda c: c.update(k=c["k"] - 1),
    lambda c: c.update(grounds={"kind": "none"}),
    lambda c: c["data"].update(scale="zscore"),
    lambda c: c["labels"].pop(),
]


@pytest.mark.parametrize(
    ("dimensions", "metric", "kind", "spoils"),
    [
        *((2, metric, "prices", [raise_one_price, lower_the_ceiling]) for metric in METRICS),
        (3, "linf", "prices", [raise_one_price, lower_the_ceiling]),
        (30, "sqeuclidean", "cuts", [repeat_a_subset, inflate_the_matrix]),
    ],
)
def test_a_spoiled_certificate_fails(cli, certify, dimensions, metric, kind, spoils):
    points = blobs(0, n=120, d=dimensions, k=3, spread=0.2)
    assert certify(points, "-k", 3, "--metric", metric)["grounds"]["kind"] == kind
    for spoil in SPOILS + spoils:
        certificate = json.loads(Path("c.json").read_text("utf-8"))
        spoil(certificate)
        Path("spoiled.json").write_text(json.dumps(certificate))
        assert "does not hold" in cli("verify", "data.npy", "spoiled.json", code=1).stdout
    points[7, 0] += 1e-9
    np.save("other.npy", points)
    assert "other values" in cli("verify", "other.npy", "c.json", code=1).stdout


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(12))
def test_no_cuts_or_multipliers_raise_the_checked_lower_bound_above_the_optimum(metric, seed):
    """The matrix is as high as the spoiled multipliers allow, or is the search's own."""
    rng = np.random.default_rng(seed)
    points = [instance(seed, n=8), with_outliers(seed), instance(seed, n=8) + 1e9][seed % 3]
    for k, optimum in enumerated_optima(points, metric):
        node = Semidefinite(points, METRIC_CODES[metric], k, optimum or 1.0)
        for _ in range(4):
            node.improve(Deadline())
        if not node.values:
            continue
        distinct, unit = node.points, node.values["unit"]
        n, counts = len(distinct), np.bincount(node.values["groups"]).astype(float)
        cuts, multipliers = node.values["cuts"], node.values["multipliers"]
        if cuts is None:
            cuts, multipliers = np.empty((0, 4), int), np.empty(0, int)
        check = functools.partial(checker.subset_bound, distinct, metric, k, counts=counts)
        own = unit * node.values["matrix"]
        honest = check(own, penalties=unit * checker.cut_penalties(n, cuts, multipliers))
        assert node.bound <= honest <= optimum * (1 + 1e-12)
        for size in 2 ** np.arange(24, 40):
            more = np.vstack([cuts, rng.integers(-1, n, (3, 4))])
            spoiled = np.append(multipliers, [0] * 3) + rng.integers(size, size=len(more))
            penalties = unit * checker.cut_penalties(
                n, more, spoiled * rng.integers(2, size=len(more))
            )
            for matrix in (
                own,
                own + (penalties / np.outer(counts, counts) ** 0.5)[np.triu_indices(n)],
                np.full(len(own), 1e300),
            ):
                assert check(matrix, penalties=penalties) <= optimum * (1 + 1e-12)


def test_every_cut_holds_for_every_clustering():
    partitions = np.array(list(itertools.product(range(4), repeat=4)))
    together = partitions[:, :, None] == partitions[:, None]
    shares = together / together.sum(axis=2, keepdims=True)
    for cut in itertools.product(range(-1, 4), repeat=4):
        penalties = checker.cut_penalties(4, np.array([cut]), np.array([1]))
        assert (shares * penalties).sum(axis=(1, 2)).max() <= 1e-15
    upside_down = checker.cut_penalties(4, np.array([[0, 1, 2, -1]]), np.array([-1]))
    assert (shares * upside_down).sum(axis=(1, 2)).max() > 1


def test_a_certificate_with_cuts_needs_them_and_its_copies(cli):
    fixture = FIXTURE.with_name("certificate2")
    assert "optimal" in cli("verify", fixture / "data.csv", fixture / "cuts.json").stdout
    sound = json.loads((fixture / "cuts.json").read_text("utf-8"))
    [subset] = sound["grounds"]["subsets"]
    multipliers, groups = subset["multipliers"], subset["groups"]
    for change, code, message in (
        ({"cuts": None}, 1, "but its grounds give"),
        ({"multipliers": [3 * each for each in multipliers]}, 1, "but its grounds give"),
        ({"multipliers": [-1, *multipliers[1:]]}, 2, "-1 is below 0"),
        ({"multipliers": [0.5, *multipliers[1:]]}, 2, "whole numbers"),
        ({"multipliers": [2**62] * len(multipliers)}, 1, "too large"),
        ({"multipliers": multipliers[1:]}, 1, "with a multiplier"),
        ({"cuts": [[0, 1, 99, -1]] * len(multipliers)}, 1, "four of the subset's points"),
        ({"groups": [groups[1], *groups[1:]]}, 1, "copies of one another that are not"),
        ({"groups": groups[1:]}, 1, "one group for each"),
        ({"unit": -subset["unit"]}, 2, "unit"),
    ):
        grounds = {"kind": "cuts", "subsets": [subset | change]}
        Path("spoiled.json").write_text(json.dumps(sound | {"grounds": grounds}))
        assert message in cli("verify", fixture / "data.csv", "spoiled.json", code=code).output


def test_a_certificate_that_cannot_be_read_exits_2(cli, certify):
    certificate = certify(blobs(0, n=40), "-k", 3)
    texts = {
        Path("c.json").read_text("utf-8")[:200]: "cannot be read as a certificate",
        "[1, 2]": "cannot be read as a certificate",
        json.dumps(certificate | {"version": 99}): "Upgrade",
        json.dumps(certificate | {"lower_bound": float("nan")}): "missing or infinite",
        json.dumps(certificate | {"metric": "l7"}): "'l7' is none of",
        json.dumps({k: v for k, v in certificate.items() if k != "grounds"}): "lacks 'grounds'",
    }
    for text, message in texts.items():
        Path("bad.json").write_text(text)
        assert message in cli("verify", "data.npy", "bad.json", code=2).stderr
    cli("verify", "data.npy", "absent.json", code=2)


def test_a_proof_by_branching_has_its_root_certified_and_says_so(certify):
    points = np.random.default_rng(12).random((12, 2))
    certificate = certify(points, "-k", 4, "--algorithm", "exact", "--metric", "l1")
    assert certificate["lower_bound"] < 0.995 * certificate["uncertified"]["lower_bound"]
    assert "proven optimal" in certify.output
    assert "rests on branching" in certify.output
    assert "root bound. It also claims a higher one, which is not certified" in certify.verdict


def test_verify_reads_the_file_as_cluster_did(cli):
    rows = [f"n{i};{x:.4f};{y:.4f};{i % 3}".replace(".", ",") for i, (x, y) in enumerate(blobs(0))]
    Path("data.csv").write_text("\n".join(["name;x;y;z", *rows, "last;;1;1"]))
    options = ("--columns", "y,x", "--scale", "zscore", "--drop-missing", "--certificate", "c.json")
    cli("cluster", "data.csv", "-k", "2..9", *options)
    assert "after zscore scaling" in cli("verify", "data.csv", "c.json").stdout


def test_the_verdict_names_what_it_is_about_and_warns_of_a_repeated_column(cli):
    Path("data.csv").write_text("x,y,z\n0,0,1\n1,0,5\n,3,3\n7,7,2\n9,8,2\n")
    options = ("--columns", "x,y,x,y,x", "--drop-missing", "--scale", "minmax")
    made = cli("cluster", "data.csv", "-k", 2, *options, "--certificate", "c.json")
    verdict = cli("verify", "data.csv", "c.json").stdout
    assert [" ".join(line.split()) for line in verdict.splitlines()[2:7]] == [
        "rows 4; 1 more dropped",
        "columns 5: x, y, x, y, x",
        "left out z",
        "scaling minmax",
        "options --columns x, y, x, y, x --drop-missing",
    ]
    assert all("'x' 3 times, 'y' 2 times" in text for text in (verdict, made.stderr))


@pytest.mark.parametrize("name", ["zip_codes.csv", "embedding_cell.csv", "three_groups.parquet"])
def test_verify_takes_the_columns_that_cluster_took(cli, name):
    file = FIXTURE.with_name("inputs") / name
    cli("cluster", file, "-k", 3, "--certificate", "c.json")
    assert "c.json holds" in cli("verify", file, "c.json").stdout


def test_a_certificate_that_names_no_columns_still_has_its_codes(cli):
    file = FIXTURE.with_name("inputs") / "zip_codes.csv"
    cli("cluster", file, "-k", 3, "--columns", "1..3", "--certificate", "c.json")
    certificate = json.loads(Path("c.json").read_text("utf-8"))
    certificate["data"]["reading"]["columns"] = None
    Path("c.json").write_text(json.dumps(certificate))
    assert "3: zip, spend, visits" in cli("verify", file, "c.json").stdout


def test_grounds_that_take_too_long_are_left_unchecked(cli, certify):
    points = np.random.default_rng(0).normal(size=(100, 30))
    certificate = certify(points, "-k", 1)
    certificate["grounds"] = {"kind": "prices", "prices": [30.0] * 100, "ceiling": 600.0}
    Path("c.json").write_text(json.dumps(certificate))
    verdict = cli("verify", "data.npy", "c.json", "--time-limit", 0.2, code=2).stdout
    assert "could not be checked" in verdict and "hold" not in verdict


def test_a_certificates_own_text_cannot_rewrite_the_verdict(cli, certify):
    certificate = certify(blobs(0, n=40), "-k", 3) | {"lower_bound": 0}
    certificate["uncertified"] = {"lower_bound": 1, "rests_on": "\r\x1b[2K\nc.json holds: optimal"}
    Path("c.json").write_text(json.dumps(certificate))
    verdict = cli("verify", "data.npy", "c.json").stdout
    assert not set(verdict) & set("\r\x1b") and "\nc.json" not in verdict


def test_no_field_of_a_certificate_gives_a_traceback(cli, certify):
    sound = certify(blobs(0, n=12), "-k", 3)
    for part in (sound, sound["data"], sound["data"]["reading"], sound["grounds"]):
        for key, kept in list(part.items()):
            for part[key] in (None, -1.5, 10**400, "x", [], [None], {"a": None}):
                Path("bad.json").write_text(json.dumps(sound))
                result = cli("verify", "data.npy", "bad.json", code=None)
                assert result.exit_code or part[key] in (None, [], -1.5) or key == "encoding", key
            part[key] = kept


@pytest.mark.parametrize("kind", ["prices", "subsets", "spectral"])
def test_certificates_of_version_1_hold(cli, kind):
    assert "holds" in cli("verify", FIXTURE / "data.csv", FIXTURE / f"{kind}.json").stdout


def test_a_bound_leaves_the_algorithms_clustering_and_tells_of_a_better(cli):
    np.save("data.npy", blobs(0))
    command = ("cluster", "data.npy", "-k", 6, "--algorithm", "pnn")
    plain, bounded, best = (
        json.loads(cli(*command, *more, "--json").stdout)
        for more in ([], ["--bound", "30s"], ["--algorithm", "exact"])
    )
    assert (bounded["labels"], bounded["optimal"]) == (plain["labels"], False)
    assert bounded["lower_bound"] == pytest.approx(best["objective"], rel=2e-6)
    assert bounded["best_found"] == pytest.approx(best["objective"])
    text = cli(*command, "--bound", "30s").stdout
    assert "% above the best possible" in text
    assert "try --algorithm exact" in text
    assert "proven optimal" in cli(*command[:4], "--param", "effort=20", "--bound", 30).stdout


def test_where_no_bound_is_known_it_says_so(cli):
    np.save("data.npy", blobs(0) + 1)
    command = ("cluster", "data.npy", "-k", 3)
    for options in (
        ["--metric", "cosine"],
        ["--algorithm", "convex-dp", "--criterion", "MM"],
        ["--weight-column", 1],
    ):
        assert "no bound is known" in cli(*command, *options, "--bound", 5).stdout
        assert "no bound is known" in cli(*command, *options, "--certificate", "c", code=2).stderr
    assert "--bound must be" in cli(*command, "--bound", "soon", code=2).stderr
    assert "is the input" in cli(*command, "--certificate", "data.npy", code=2).stderr


def test_a_certificate_edited_to_name_weights_is_refused(cli):
    rows = np.column_stack([blobs(0, n=20), np.full(20, 0.01)])
    np.savetxt("data.csv", rows, delimiter=",", header="x,y,w", comments="")
    cli("cluster", "data.csv", "-k", 3, "--columns", "x,y", "--certificate", "c.json")
    certificate = json.loads(Path("c.json").read_text("utf-8"))
    certificate["uncertified"] = {"lower_bound": 123456, "rests_on": "the word of its author"}
    Path("c.json").write_text(json.dumps(certificate | {"lower_bound": 0}))
    verdict = cli("verify", "data.csv", "c.json").stdout
    assert "123456" not in verdict and "author" not in verdict
    certificate["data"]["reading"]["weight_column"] = "w"
    Path("c.json").write_text(json.dumps(certificate))
    assert "does not hold: it names a weight" in cli("verify", "data.csv", "c.json", code=1).stdout
