from pathlib import Path

import pytest
from experiments import rows, write_config

from clusterbench.experiment.config import load_config, shipped_configs

BASE = "algorithm: dls\ndataset: iris\nk: 2..5\n"
BOMB = "a0: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 8)}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize("name", shipped_configs())
def test_every_shipped_config_is_valid_whole_and_reduced(name):
    whole, quick = (load_config(shipped_configs()[name], quick=quick) for quick in (False, True))
    assert whole.description
    assert whole.specs
    assert 0 < sum(c.repeats for c in quick.cells) <= sum(c.repeats for c in whole.cells)


def test_blocks_inherit_and_lists_are_axes(cli):
    runs = [{"params": {"partitions": [2, 3]}}, {"algorithm": ["pnn", "kmeans"], "k": 9}]
    path = write_config(algorithm="rls", k=[2, 3], params={"iterations": "1e2"}, runs=runs)
    cells = [
        (c.request.algorithm.name, *c.request.ks, *c.request.params.values())
        for c in load_config(path).cells
    ]
    assert cells == [
        *(("rls", k, 100, partitions) for k in (2, 3) for partitions in (2, 3)),
        ("pnn", 9),
        ("kmeans", 9, 100, "random", 1),
    ]


def test_a_number_that_yaml_reads_as_text_is_a_number(cli):
    Path("c.yaml").write_text(BASE + "time_limit: 10m\nparams: {threshold: 1e-5}")
    request = load_config(Path("c.yaml")).cells[0].request
    assert (request.params["threshold"], request.time_limit) == (1e-5, 600)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_may_be_saved_as_windows_does(cli, encoding):
    Path("c.yaml").write_bytes(f"description: Größe\n{BASE}".replace("\n", "\r\n").encode(encoding))
    assert load_config(Path("c.yaml")).description == "Größe"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "repeat: 3", "c.yaml, line 4: unknown key 'repeat'. Did you mean 'repeats'?"),
        (BASE + "params:\n  alpa: 3", "line 5: unknown parameter 'alpa'. Did you mean 'alpha'?"),
        (BASE + "params:\n  alpha:\n  - 1\n  - much", "line 7: alpha must be a number"),
        (BASE + "params: {stop: statik}", "line 4: unknown stop 'statik'. Did you mean 'static'?"),
        (BASE + "criterion: db", "line 4: unknown dls criterion 'db'. Did you mean 'dbi'?"),
        (BASE + "metric: l1", "line 4: dls does not work with the metric l1"),
        (
            BASE + "runs:\n- {algorithm: rsl}",
            "line 5: unknown algorithm 'rsl'. Did you mean 'rls'?",
        ),
        (BASE + "repeats: 0", "line 4: repeats must be at least 1"),
        (BASE + "repeats: [1, 2]", "line 4: repeats must be a whole number"),
        (BASE + "scale: []", "line 4: this list is empty"),
        (BASE + "sample: 151", "sample is 151, but it has 150 rows"),
        (BASE + "k: 3", "line 4: 'k' is given twice"),
        (BASE + "params: 3", "line 4: params must be lines of"),
        (BASE + "report: {table: T, rows: alhpa}", "line 4: unknown setting 'alhpa'"),
        (BASE + "report: {table: T, published: no.csv}", "line 4: there is no file"),
        (BASE + "report: {rows: k}", "needs either `table: TITLE`"),
        (BASE.replace("iris", "irsi"), "line 2: there is no file irsi; unknown data set"),
        (BASE.replace("iris", "a1"), "a1.data.gz is not on this machine"),
        (BASE.replace("2..5", "150"), "line 3: on iris, k=150 is more than the 149 distinct"),
        (BASE.replace("dls", "nowhere:Thing"), "line 1: cannot import the algorithm"),
        (BASE + "\tseed: 1", "line 4: not valid YAML"),
        (BASE + "seed: !!python/object/apply:os.getpid []", "line 4: seed must be"),
        ("", "the key 'algorithm' is missing"),
        ("- a list", "must be lines of"),
        (BASE + "repeats: 2000000", "the limits are"),
        (BASE + f"params: {{alpha: &r {list(range(1, 400))}, settle: *r}}", "the limits are"),
        (BOMB, "expands to more than"),
        ("a: &a [*a]", "expands to more than"),
        ("a: " + "[" * 100_000, "nest"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_config_is_refused_before_anything_runs(cli, text, message):
    Path("c.yaml").write_text(text)
    assert message in cli("run", write_config(), "c.yaml", code=2).stderr
    assert not Path("results").exists()


def test_an_unknown_config_name_gets_the_nearest(cli):
    assert "Did you mean 'dls_table2'" in cli("run", "dls_tabel2", code=2).stderr


def test_yaml_reads_numbers_and_words_as_they_are_written(cli):
    Path("mine.py").write_text(
        "def halves(points, k, country, fast=True, flag=None):\n"
        "    assert (country, fast, flag) == ('NO', False, 'no'), (country, fast, flag)\n"
        "    return [i % k for i in range(len(points))]\n"
    )
    text = (
        "algorithm: mine:halves\ndataset: iris\nk: 010\ntime_limit: 1:30\nanytime: yes\n"
        "resample: no\nparams: {country: NO, fast: no, flag: no}\n"
    )
    Path("small.yaml").write_text(text)
    said = cli("run", "small.yaml").stderr
    assert "flag gets the text 'no'" in said and "country gets" not in said
    [row] = rows()
    found = [row[name] for name in ("k", "time_limit", "anytime", "country")]
    assert found == ["10", "90.0", "True", "NO"]
    cli("run", "results/small/config.yaml", "--out", "again")
    assert rows("config", "again")[0]["cell"] == row["cell"]
    Path("small.yaml").write_text(text.replace("010", "2:10"))
    error = cli("run", "small.yaml", code=2).stderr
    assert "small.yaml, line 3" in error and "For a range, write 2..10." in error
