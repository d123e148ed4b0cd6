"""Real processes, real signals."""

import json
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import psutil
import pytest
from experiments import has_rows, rows, wait_until, write_config

FAULTY = Path(__file__).parents[1] / "faulty.py"


@pytest.fixture
def faulty(cli):
    shutil.copy(FAULTY, ".")
    return lambda **changes: write_config(algorithm="faulty:misbehave", **changes)


def workers():
    return [int(path.stem) for path in Path().glob("*.pid")]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def finish(process, code=0):
    out, err = process.communicate(timeout=300)
    assert process.returncode == code, err
    assert "Traceback" not in err
    return out + err


def test_each_fault_marks_its_own_run_and_resuming_retries_it(faulty, start):
    faults = ["raise", "exit", "none", "crash", "hang", "short", "threads"]
    path = faulty(params={"fault": faults}, repeats=1, time_limit=3)
    assert "6 failed" in finish(start("run", path), code=1)
    outcomes = {row["fault"]: (row["status"], row["error"]) for row in rows()}
    assert outcomes == {
        "raise": ("error", "RuntimeError: =it broke, badly"),
        "exit": ("error", "the worker exited with code 3"),
        "none": ("ok", ""),
        "crash": ("error", "the worker was killed by SIGSEGV"),
        "hang": ("timeout", "killed past its limit of 3 s"),
        "short": ("error", "ValueError: faulty:misbehave must return 150 labels, not shape (2,)"),
        "threads": ("error", "RuntimeError: 1 thread"),
    }
    assert finish(start("report", "results")).count("1 of 1 failed") >= 6
    Path("mended").touch()
    assert "6 runs in" in finish(start("run", path))
    assert [row["status"] for row in rows()] == ["ok"] * 7


def test_editing_ones_own_algorithm_runs_it_again(faulty, start):
    finish(start("run", faulty()))
    Path("faulty.py").write_text(FAULTY.read_text() + "# edited\n")
    assert "3 runs in" in finish(start("run", "small.yaml"))


@pytest.mark.parametrize("anytime", [False, True])
def test_a_built_in_search_keeps_its_best_at_the_limit(cli, anytime):
    path = write_config(algorithm="merge-bb", k=8, repeats=1, time_limit=0.2, anytime=anytime)
    cli("run", path, code=0 if anytime else 1)
    [row] = rows()
    assert (row["status"], row["k"], row["optimal"]) == (
        "ok" if anytime else "timeout",
        "8",
        "False",
    )


@pytest.mark.parametrize(
    ("blow", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)]
)
def test_a_stopped_run_leaves_no_workers_and_resumes_to_the_same_rows(faulty, start, blow, code):
    path = faulty(params={"seconds": 0.05}, repeats=60)
    process = start("run", path, "--jobs", 2)
    wait_until(has_rows(5))
    process.send_signal(blow)
    finish(process, code)
    wait_until(lambda: not any(map(is_running, workers())), seconds=10)
    saved = rows()
    assert 5 <= len(saved) < 60
    assert "Unfinished" in finish(start("report", "results"))
    assert f"{len(saved)} already stored" in finish(start("run", path))
    finish(start("run", path, "--out", "whole"))
    assert all(row in rows() for row in saved)
    assert rows(timings=False) == rows(out="whole", timings=False)


def test_a_killed_worker_costs_one_run(faulty, start):
    process = start("run", faulty(params={"fault": ["hang", "none"]}, repeats=1), "--jobs", 1)
    wait_until(workers)
    os.kill(workers()[0], signal.SIGKILL)
    finish(process, code=1)
    assert [row["error"] for row in rows()] == ["the worker was killed by SIGKILL", ""]


def test_a_second_process_is_turned_away_and_ctrl_c_ends_a_hung_run(faulty, start):
    first = start("run", faulty(params={"fault": "hang"}))
    wait_until(workers)
    assert "another clusterbench process" in finish(start("run", "small.yaml"), code=2)
    first.send_signal(signal.SIGINT)
    finish(first, code=130)
    assert not any(map(is_running, workers()))


@pytest.mark.parametrize("lost_bytes", [1, 2, 13, 40])
def test_a_row_torn_by_a_crash_is_run_again(cli, lost_bytes):
    cli("run", write_config())
    whole, path = rows(timings=False), Path("results/small/runs.csv")
    path.write_bytes(path.read_bytes()[:-lost_bytes])
    cli("report", "results")
    assert f"{int(lost_bytes > 1)} runs in" in cli("run", "small.yaml").stdout
    assert rows(timings=False) == whole


def test_a_full_disk_is_a_clear_error_and_leaves_whole_rows(cli, start):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    cli("run", write_config())  # also compiles, which could not be saved under the limit
    process = start("run", "small.yaml", "--repeats", 100, preexec_fn=limit_file_size)
    assert "runs.csv: File too large. Make room" in finish(process, code=2)
    assert 3 < len(rows()) < 100
    assert all(len(row["cell"]) == 12 for row in rows())
    cli("run", "small.yaml", "--repeats", 100)
    assert len(rows()) == 100


def test_a_folder_that_cannot_be_written_is_a_clear_error(cli):
    Path("file").touch()
    assert "can be written" in cli("run", write_config(), "--out", "file/below", code=2).stderr


def test_dask_gives_the_same_rows_though_a_worker_is_killed(faulty, start):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "module": "dask"}
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    start("scheduler", "--port", 0, "--scheduler-file", "scheduler.json", *local, **quiet)
    wait_until(
        lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
    )
    address = json.loads(Path("scheduler.json").read_text())["address"]
    # Each has a folder of its own, without the data file.
    nodes = []
    for name in ("node1", "node2"):
        Path(name).mkdir()
        nodes.append(
            start("worker", address, "--nthreads", 1, "--no-nanny", *local, cwd=name, **quiet)
        )
    Path("data.csv").write_text("".join(f"{i % 7},{i * i % 11}\n" for i in range(50)))
    runs = [{"params": {"seconds": 0.05}}, {"algorithm": "rls", "params": {"iterations": 20}}]
    path = faulty(dataset="data.csv", repeats=60, runs=runs)

    process = start("run", path, "--scheduler", address)
    wait_until(lambda: list(Path("node1").glob("*.pid")) and has_rows(4)())
    nodes[0].kill()
    assert len(rows()) < 120
    finish(process)
    for jobs in (1, 2):
        finish(start("run", path, "--jobs", jobs, "--out", f"jobs{jobs}"))
        assert rows(timings=False) == rows(out=f"jobs{jobs}", timings=False)
