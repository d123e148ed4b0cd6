"""Real processes, real signals."""

import csv
import os
import shutil
import signal
import subprocess
import threading
from pathlib import Path

import psutil
import pytest
from distributed import LocalCluster
from experiments import has_rows, rows, wait_until, write_config

from clusterbench.experiment.pools.watchdog import Watchdog

resource = pytest.importorskip("resource", reason="needs the signals of POSIX")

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


def test_each_fault_marks_its_own_run_and_resuming_retries_it(faulty, start, cli):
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
    report = cli("report", "results").stdout
    assert (report.count("1 of 1 failed"), report.count("1 of 1 timed out")) == (
        5 + 6,
        1,
    )  # and as rates
    Path("mended").touch()
    assert "6 runs in" in cli("run", path).stdout
    assert [row["status"] for row in rows()] == ["ok"] * 7


def test_editing_ones_own_algorithm_runs_it_again(faulty, start):
    finish(start("run", faulty(), "--jobs", 1))
    Path("faulty.py").write_text(FAULTY.read_text("utf-8") + "# edited\n")
    assert "3 runs in" in finish(start("run", "small.yaml", "--jobs", 1))


@pytest.mark.parametrize("anytime", [False, True])
def test_a_built_in_search_keeps_its_best_at_the_limit(cli, anytime):
    path = write_config(algorithm="merge-bb", k=8, repeats=1, time_limit=1, anytime=anytime)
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
def test_a_stopped_run_leaves_no_workers_and_resumes_to_the_same_rows(
    faulty, start, cli, blow, code
):
    path = faulty(params={"seconds": 0.05}, repeats=30)
    process = start("run", path, "--jobs", 2)
    wait_until(has_rows(5))
    process.send_signal(blow)
    finish(process, code)
    wait_until(lambda: not any(map(is_running, workers())), seconds=10)
    saved = rows()
    assert 5 <= len(saved) < 30
    assert "Unfinished" in cli("report", "results").stdout
    Path("mended").touch()
    assert f"{len(saved)} already stored" in cli("run", path).stdout
    cli("run", path, "--out", "whole")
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


@pytest.mark.parametrize("fault", ["fork", "daemon"])
def test_a_forked_child_does_not_hide_its_workers_death(faulty, start, fault):
    process = start("run", faulty(params={"fault": [fault, "none"]}, repeats=1), "--jobs", 1)
    wait_until(lambda: list(Path().glob("*.child")))
    child = int(next(Path().glob("*.child")).stem)
    os.kill(workers()[0], signal.SIGKILL)
    finish(process, code=1)
    assert [row["error"] for row in rows()] == ["the worker was killed by SIGKILL", ""]
    # One that left the worker's group is its own master, and the runner did not wait for it.
    assert is_running(child) == (fault == "daemon")
    if fault == "daemon":
        os.kill(child, signal.SIGKILL)


@pytest.mark.parametrize("blow", [signal.SIGTERM, signal.SIGKILL])
def test_a_worker_that_holds_the_gil_dies_with_the_runner(faulty, start, blow):
    process = start("run", faulty(params={"fault": "spin"}, repeats=1))
    wait_until(Path("spinning").exists)
    family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    process.send_signal(blow)
    wait_until(lambda: not any(map(is_running, family)), seconds=10)


def test_a_notice_does_not_put_off_the_time_limit(faulty, start):
    finish(start("run", faulty(params={"fault": "chatter"}, repeats=1, time_limit=0.5)), code=1)
    assert rows()[0]["status"] == "timeout"


def test_the_watchdog_stands_still_only_while_paused():
    bitten = threading.Event()
    watchdog = Watchdog(bitten.set)
    watchdog.start(0.3)
    watchdog.pause()
    assert not bitten.wait(0.6)
    watchdog.resume()
    assert bitten.wait(30)


def test_force_keeps_each_row_until_its_successor_is_stored(faulty, start, cli):
    path = faulty(params={"fault": "hang"}, repeats=20)
    Path("mended").touch()
    cli("run", path)
    first = rows()
    Path("mended").unlink()
    started = len(workers())
    process = start("run", path, "--force")
    wait_until(lambda: len(workers()) > started)
    process.kill()
    assert rows() == first
    Path("mended").touch()
    wait_until(lambda: not any(map(is_running, workers())))
    assert "20 runs in" in cli("run", path).stdout
    assert "0 runs in" in cli("run", path).stdout
    with Path("results/small/replaced-1.csv").open(newline="") as file:
        assert list(csv.DictReader(file)) == first


QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "module": "dask"}
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(start):
    """A scheduler's address, and a function that starts a worker in a folder of its own."""

    def node(name, **options):
        Path(name).mkdir(exist_ok=True)
        arguments = ("worker", address, "--nthreads", 1, "--no-nanny", *LOCAL)
        return start(*arguments, cwd=name, **QUIET, **options)

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as scheduler:
        address = scheduler.scheduler_address
        yield address, node


def test_dask_gives_the_same_rows_though_a_worker_is_killed(faulty, start, cli, dask):
    address, node = dask
    nodes = [node("node1"), node("node2")]
    Path("data.csv").write_text("".join(f"{i % 7},{i * i % 11}\n" for i in range(50)))
    runs = [{"params": {"seconds": 0.05}}, {"algorithm": "rls", "params": {"iterations": 20}}]
    path = faulty(dataset="data.csv", repeats=60, runs=runs)

    process = start("run", path, "--scheduler", address)
    wait_until(lambda: list(Path("node1").glob("*.pid")) and has_rows(4)())
    nodes[0].kill()
    assert len(rows()) < 120
    finish(process)
    Path("mended").touch()
    for jobs in (1, 2):
        cli("run", path, "--jobs", jobs, "--out", f"jobs{jobs}")
        assert rows(timings=False) == rows(out=f"jobs{jobs}", timings=False)


def test_dask_waits_aloud_for_workers_and_outlives_their_replacement(faulty, start, dask):
    address, node = dask
    process = start("run", faulty(params={"seconds": 0.2}, repeats=16), "--scheduler", address)
    assert "Waiting for Dask workers" in process.stderr.readline()
    for number in range(2):
        only = node(f"node{number}")
        wait_until(has_rows(3 * number + 3))
        only.kill()
    node("last")
    Path("last/mended").touch()
    finish(process)
    assert [row["status"] for row in rows()] == ["ok"] * 16


@pytest.mark.parametrize(
    ("package", "message"),
    [
        ("raise ImportError('none here')", "cannot import"),
        ("__version__ = '0'", "has clusterbench 0"),
    ],
)
def test_a_dask_worker_without_the_package_is_a_clear_error(cli, dask, package, message):
    address, node = dask
    Path("node").mkdir()
    Path("node/clusterbench.py").write_text(package)
    node("node", env=os.environ | {"PYTHONPATH": str(Path("node").resolve())})
    assert message in cli("run", write_config(), "--scheduler", address, code=2).stderr
