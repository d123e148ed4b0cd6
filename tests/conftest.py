import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

# A background job starts with Ctrl-C ignored, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

os.environ["CLUSTERBENCH_OFFLINE"] = "1"
# Only tests that ask for the real data get it.
REAL_DATA = os.environ.pop("CLUSTERBENCH_DATA", None) or os.environ.get("TEST_REAL_DATA")
os.environ["TEST_REAL_DATA"] = REAL_DATA = str(
    Path(REAL_DATA or Path(__file__).parents[2] / "shared" / "datasets").resolve()
)


@pytest.fixture(scope="session", autouse=True)
def empty_data_cache(tmp_path_factory):
    """The user's downloads must not change a test, but their compiled kernels may serve it."""
    from clusterbench.files import cache_folder

    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder()))
    os.environ["CLUSTERBENCH_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data_dir():
    if not Path(REAL_DATA, "a1.data.gz").is_file():
        pytest.skip("needs the catalog's files: point CLUSTERBENCH_DATA at them")
    return Path(REAL_DATA)


@pytest.fixture(scope="session")
def real(data_dir):
    from clusterbench.data import catalog
    from clusterbench.data.sources import Locator

    return lambda name: catalog.load(name, Locator.from_environment(data_dir))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and checks its exit code."""
    from clusterbench.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments, code=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


@pytest.fixture
def start(cli):
    """Starts the command line as a real process, in the same folder."""
    started = []

    def run(*arguments, module="clusterbench", **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
        started.append(subprocess.Popen(command, **options))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def poor_first_solution(monkeypatch):
    """On small instances the heuristic is always right, and a search would have nothing to find."""
    from clusterbench.algorithms.bounds import exact
    from clusterbench.algorithms.optimal import repetitive_bb

    for module in (exact, repetitive_bb):
        monkeypatch.setattr(module, "good_labels", lambda p: np.arange(len(p.points)) % p.k)
