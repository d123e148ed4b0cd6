import errno
import json
import shutil
import types
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from experiments import edit_runs, rows, write_config
from oracles import distances
from sklearn.datasets import load_iris

from clusterbench import cluster
from clusterbench.common.files import PAPER_RUNS
from clusterbench.common.parameters import Parameter
from clusterbench.experiment.pools import processes
from clusterbench.results import provenance
from clusterbench.results.columns import FORMAT_VERSION
from clusterbench.solving.registry import ALGORITHMS

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_row_can_be_recomputed_from_its_seed(cli):
    cli("run", write_config(metric="l1", keep="centers"))
    points = load_iris().data
    assert len({row["seed"] for row in rows()}) == 3
    for row in rows():
        result = cluster(points, 3, "kmeans", metric="l1", seed=int(row["seed"]))
        assert (row["status"], row["k"], row["true_k"]) == ("ok", "3", "3")
        assert float(row["objective"]) == result.objective
        assert float(row["mse"]) == pytest.approx(
            ((points - result.centers[result.labels]) ** 2).sum() / 150
        )
        assert json.loads(row["centers"]) == result.centers.tolist()
    provenance = json.loads(Path("results/small/provenance.json").read_text("utf-8"))
    assert provenance["format_version"] == FORMAT_VERSION
    assert "numba" in provenance["environments"][0]["versions"]


def test_results_do_not_depend_on_jobs_or_on_the_rest_of_the_grid(cli):
    np.savetxt("square.txt", [[0, 0], [0, 1], [1, 0], [1, 1]])
    grid = {"dataset": ["iris", "square.txt"], "keep": "centers", "repeats": 6}
    cli("run", write_config(k=[2, 3], **grid), "--jobs", 1, "--out", "one")
    cli("run", write_config(k=[2, 3], **grid), "--jobs", 2, "--out", "two")
    cli("run", write_config(k=[4, 3, 2], params={"iterations": 1000}, **grid), "--out", "more")
    assert rows(out="one", timings=False) == rows(out="two", timings=False)
    assert all(row in rows(out="more", timings=False) for row in rows(out="one", timings=False))


def test_running_again_does_only_what_is_missing(cli):
    assert "6 runs in" in cli("run", write_config(k=[2, 3])).stdout
    first = rows()
    assert "0 runs in" in cli("run", write_config(k=[3, 2])).stdout
    assert "2 runs in" in cli("run", write_config(k=[2, 3], repeats=4)).stdout
    assert "4 runs in" in cli("run", write_config(k=[2, 3, 4], repeats=4)).stdout
    assert "0 runs in" in cli("run", "small.yaml", "--repeats", 1).stdout
    assert len(rows()) == 12
    assert all(row in rows() for row in first)
    assert "12 runs in" in cli("run", "small.yaml", "--force").stdout
    assert len(rows()) == 12


def test_a_dry_run_lists_and_changes_nothing(cli):
    listing = cli("run", write_config(k=[2, 3]), "--dry-run").stdout
    assert "6 of 6 runs would run" in listing
    assert "k_asked=3" in listing
    assert not Path("results").exists()


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"params": {"iterations": 2}}, {"scale": "zscore"}, {"time_limit": 99}]
)
def test_a_changed_setting_sets_old_rows_aside_and_gets_them_back(cli, change):
    cli("run", write_config())
    first = rows()
    result = cli("run", write_config(**change))
    assert "3 runs in" in result.stdout
    assert "superseded.csv" in result.stderr
    assert not {row["cell"] for row in first} & {row["cell"] for row in rows()}
    assert "0 runs in" in cli("run", write_config()).stdout
    assert rows() == first


def test_changed_data_is_run_again_but_the_same_data_saved_anew_is_not(cli):
    path = write_config("sub/small", dataset="data.csv", k=1)
    for text, runs in (("1,2\n3,5\n", 3), ("x;y\n1;2\n3;5\n", 0), ("1,2\n3,6\n", 3)):
        Path("sub/data.csv").write_text(text)
        assert f"{runs} runs in" in cli("run", path).stdout
    assert {row["objective"] for row in rows()} == {"10.0"}


def test_two_configs_of_one_name_do_not_overwrite_each_other(cli):
    first, second = write_config("a/small"), write_config("b/small", k=4)
    assert "same folder" in cli("run", first, second, code=2).stderr
    cli("run", first)
    before = rows()
    assert "another config with the same name" in cli("run", second, code=2).stderr
    assert rows() == before


def test_a_list_of_k_is_one_run_of_inca(cli):
    cli("run", write_config(algorithm="inca", k=[4, 2, 3], repeats=1))
    by_k = sorted(rows(), key=lambda row: row["k"])
    assert len({row["seed"] for row in by_k}) == 1
    assert np.diff([int(row["distance_evaluations"]) for row in by_k]).min() > 0


def test_all_algorithms_get_the_same_sample(cli):
    cli("run", write_config(algorithm=["merge-bb", "exact"], sample=9, resample=True))
    objectives = [float(row["objective"]) for row in rows()]
    assert objectives[:3] == pytest.approx(objectives[3:])
    assert len(set(objectives[:3])) == 3


def test_the_first_config_works_without_any_data(cli):
    result = cli("run", "dls_a1", "--repeats", 1)
    assert "stand-in a1-synthetic" in result.stderr
    assert {row["dataset"] for row in rows("dls_a1")} == {"a1-synthetic"}
    report = cli("report", "results").stdout
    assert "not compared with published values" in report
    assert "(80)" not in report
    cli("run", "dls_a1", "--no-stand-ins", code=2)


def test_an_optional_data_set_is_reported_as_not_run(cli):
    table = {"table": "T", "measure": "objective", "rows": ["dataset", "k"], "columns": "metric"}
    table |= {"published": "published/inca_tables2-5.csv"}
    cli("run", write_config(dataset=["iris", "kegg"], optional="kegg", report=table))
    assert "kegg was not run: its file was not at hand" in cli("report", "results").stdout


def test_a_function_of_ones_own_is_run_and_scored(cli):
    shutil.copytree(EXAMPLES, "mine", ignore=shutil.ignore_patterns("__pycache__"))
    cli("run", "mine/farthest_first.yaml", "--repeats", 2)
    own = [row for row in rows("farthest_first") if ":" in row["algorithm"]]
    assert [row["steps"] for row in own] == ["0", "0", "10", "10"]
    assert float(own[-1]["objective"]) == pytest.approx(78.85, abs=0.01)


def test_a_scikit_learn_estimator_is_run_and_scored(cli):
    params = {"n_init": 10, "algorithm": "elkan", "tol": "1e-6"}
    cli("run", write_config(algorithm="sklearn.cluster:KMeans", params=params))
    assert [float(row["objective"]) for row in rows()] == pytest.approx([78.8514] * 3, abs=1e-2)
    assert rows()[0]["param_algorithm"] == "elkan"
    path = write_config(algorithm="sklearn.cluster:KMeans", params={"n_inti": 1})
    assert "Did you mean 'n_init'" in cli("run", path, code=2).stderr


def test_distortion_is_per_coordinate_with_each_point_at_its_nearest_centre(cli):
    cli("run", write_config(algorithm="pnn", k=6, repeats=1, keep="centers"))
    [row] = rows()
    nearest = distances(load_iris().data, np.array(json.loads(row["centers"]))).min(axis=1)
    assert float(row["distortion"]) == pytest.approx(nearest.sum() / 600)
    assert float(row["distortion"]) < 0.99 * float(row["mse"]) / 4


def test_drop_isolated_takes_out_the_rows_farthest_from_any_other(cli):
    Path("data.csv").write_text("0\n500\n2\n90\n1000\n1001\n")
    cli("run", write_config(dataset="data.csv", k=1, repeats=1, drop_isolated=[0, 1, 2]))
    kept = ([0, 500, 2, 90, 1000, 1001], [0, 2, 90, 1000, 1001], [0, 2, 1000, 1001])
    assert [float(row["mse"]) for row in rows()] == pytest.approx(list(map(np.var, kept)))
    path = write_config(dataset="data.csv", k=1, drop_isolated=6)
    assert "needs more than that many points" in cli("run", path, code=2).stderr


def test_a_new_parameter_at_its_default_reruns_nothing(cli, monkeypatch):
    cli("run", write_config())
    before, entry = rows(), ALGORITHMS["kmeans"]
    parameters = {**entry.parameters, "novelty": Parameter(int, 7)}
    monkeypatch.setitem(ALGORITHMS, "kmeans", replace(entry, parameters=parameters))
    for params, runs in (({}, 0), ({"novelty": 7}, 0), ({"novelty": 8}, 3)):
        assert f": {runs} of 3" in cli("run", write_config(params=params), "--dry-run").stdout
    cli("run", write_config())
    assert rows() == [row | {"novelty": "7"} for row in before]


def test_no_committed_run_would_run_again(cli, data_dir):
    configs = [folder.name for folder in PAPER_RUNS.iterdir() if folder.name != "bounds_p_median"]
    listing = cli("run", *configs, "--out", PAPER_RUNS, "--data-dir", data_dir, "--dry-run").stdout
    assert listing.count(": 0 of ") == len(configs)


def test_nor_would_one_of_the_p_median_problems(cli, data_dir):
    if not (folder := data_dir.parent / "pmedian").is_dir():
        pytest.skip("needs the OR-Library's files beside the data")
    done = cli("run", "bounds_p_median", "--out", PAPER_RUNS, "--data-dir", folder, "--dry-run")
    assert ": 0 of 80" in done.stdout


def test_a_config_that_has_no_data_leaves_no_folder(cli):
    assert "nothing can be run" in cli("run", "dls_table1", "--skip-unavailable").stdout
    assert not Path("results").exists()


def test_force_with_fewer_repeats_keeps_the_other_rows_and_a_copy_of_all(cli):
    cli("run", write_config(repeats=20))
    first, content = rows(), Path("results/small/runs.csv").read_bytes()
    result = cli("run", "small.yaml", "--force", "--repeats", 2)
    assert "2 runs in" in result.stdout
    assert "replaced-1.csv" in result.stderr
    assert rows()[2:] == first[2:]
    assert Path("results/small/replaced-1.csv").read_bytes() == content
    assert "0 runs in" in cli("run", "small.yaml").stdout
    Path("results/small/runs.csv").write_text("damaged\n")
    cli("run", "small.yaml", "--force")
    assert Path("results/small/replaced-2.csv").read_text("utf-8") == "damaged\n"


def test_rows_of_two_revisions_do_not_mix_unmarked(cli, monkeypatch):
    cli("run", write_config())
    edit_runs("small", lambda runs: runs.drop(columns=["revision", "distortion", "noise"]))
    assert "revision" not in cli("run", "small.yaml", "--repeats", 4).stderr
    assert "revision" not in cli("report", "results").stdout
    monkeypatch.setitem(ALGORITHMS, "kmeans", replace(ALGORITHMS["kmeans"], revision=2))
    assert (
        "revision 1 of kmeans, which is now at 2" in cli("run", "small.yaml", "--repeats", 5).stderr
    )
    assert [row["revision"] for row in rows()] == ["", "", "", "1", "2"]
    assert "mixes revisions 1 and 2" in cli("report", "results").stdout
    cli("run", "small.yaml", "--repeats", 5, "--force")
    assert "revision" not in cli("report", "results").stdout


def test_a_config_on_another_drive_is_recorded_by_its_whole_path(cli, monkeypatch):
    def relpath(*_, **__):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    paths = types.SimpleNamespace(relpath=relpath, normpath=provenance.os.path.normpath)
    monkeypatch.setattr(provenance, "os", types.SimpleNamespace(path=paths))
    path, folder = write_config().resolve(), Path("results/small")
    assert provenance.source_path(provenance.source_of(path, folder), folder) == path


def test_on_windows_a_worker_gets_its_own_group_and_is_killed_with_its_children(monkeypatch):
    calls = []
    fake = types.SimpleNamespace(PIPE=-1, CREATE_NEW_PROCESS_GROUP=512)
    fake.Popen = fake.run = lambda command, **options: calls.append((command, options))
    monkeypatch.setattr(processes, "subprocess", fake)
    monkeypatch.setattr(processes, "sys", types.SimpleNamespace(platform="win32", executable="py"))
    processes.start("-V")
    processes.kill_tree(7)
    assert calls[0][1] == {"stdin": -1, "creationflags": 512}
    assert calls[1][0] == ["taskkill", "/F", "/T", "/PID", "7"]


def test_cosine_runs_from_a_config_on_a_float32_file(cli):
    np.save("x.npy", load_iris().data.astype(np.float32))
    cli(
        "run", write_config(algorithm="auto", dataset=["iris", "x.npy"], metric="cosine", repeats=1)
    )
    expected = cluster(load_iris().data, 3, metric="cosine").objective
    assert [float(row["objective"]) for row in rows()] == pytest.approx([expected] * 2, rel=1e-4)
    assert rows()[0]["mse"] == ""


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_a_file_system_without_locks_draws_a_warning(cli, monkeypatch, code):
    def flock(*_):
        raise OSError(code, "no locks here")

    cli("run", write_config(repeats=1))
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    assert "has no locks" in cli("run", write_config(repeats=2)).stderr
    assert len(rows()) == 2
