import functools
import gc
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

# A background job starts with Ctrl-C ignored, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

os.environ["CLUSTERBENCH_OFFLINE"] = "1"
os.environ["COLUMNS"] = "100"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests fill the cores already
# Only tests that ask for the real data get it.
REAL_DATA = os.environ.pop("CLUSTERBENCH_DATA", None) or os.environ.get("TEST_REAL_DATA")
os.environ["TEST_REAL_DATA"] = REAL_DATA = str(
    Path(REAL_DATA or Path(__file__).parents[2] / "shared" / "datasets").resolve()
)

# Of two workers, the second starts halfway down the tests. There it should find some that need few
# kernels, or both would compile the same ones at once.
FIRST = (
    *("algorithms/", "choosing/", "test_centers", "test_engine"),
    *("test_architecture", "test_jit", "test_fair", "test_faults"),
)


def pytest_collection_modifyitems(items):
    def place(item):
        file = item.nodeid.partition("::")[0]
        return next((i for i, part in enumerate(FIRST) if part in file), len(FIRST))

    items.sort(key=place)


def pytest_collection_finish():
    """All that is imported stays, so the garbage collector need not keep looking it over."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def empty_data_cache(tmp_path_factory):
    """The user's downloads must not change a test, but their compiled kernels may serve it."""
    from clusterbench.common.files import cache_folder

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

    return functools.cache(lambda name: catalog.load(name, Locator.from_environment(data_dir)))


@pytest.fixture(scope="session")
def papers():
    """The report of the committed runs, which takes seconds to build."""
    from clusterbench.common.files import PAPER_RUNS
    from clusterbench.report.build import build_document
    from clusterbench.results.loading import find_experiments

    return build_document(find_experiments([PAPER_RUNS]))


@pytest.fixture(scope="session")
def lasting_pool():
    from clusterbench.experiment.pools.local_pool import LocalPool

    with closing(LocalPool(2)) as pool:
        yield pool


class BorrowedPool:
    """A worker takes a second to start, so built-in algorithms share two among all tests.

    A user's own algorithm gets a new one, since a worker remembers what it has imported.
    """

    def __init__(self, lasting, open_own):
        self._lasting, self._open_own = lasting, open_own

    def run(self, tasks, datasets):
        tasks = list(tasks)
        if not any(task.request.own_code for task in tasks):
            yield from self._lasting.run(iter(tasks), datasets)
            return
        with closing(self._open_own(1 if len(tasks) < 50 else 2)) as pool:
            yield from pool.run(iter(tasks), datasets)

    def prepare(self, own_code):
        pass

    def close(self):
        pass


@pytest.fixture
def cli(tmp_path, monkeypatch, lasting_pool):
    """Runs a command in an empty folder, and checks its exit code."""
    from clusterbench.cli import main
    from clusterbench.solving.external import external_algorithm

    module = sys.modules["clusterbench.cli.run"]
    open_pool = module._local_pool

    def borrow(*options):
        return open_pool(*options) if any(options) else BorrowedPool(lasting_pool, open_pool)

    monkeypatch.setattr(module, "_local_pool", borrow)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments, code=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
        assert code in (result.exit_code, None), result.output
        return result

    yield run
    # Another test's own algorithm may have the same name.
    for name, each in list(sys.modules.items()):
        if str(getattr(each, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]
    external_algorithm.cache_clear()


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
    import numpy as np

    from clusterbench.algorithms.bounds import exact
    from clusterbench.algorithms.optimal import repetitive_bb

    for module in (exact, repetitive_bb):
        monkeypatch.setattr(module, "good_labels", lambda p: np.arange(len(p.points)) % p.k)


@pytest.fixture
def set_limits():
    """Each call changes some of them, until the test ends."""
    from clusterbench.common.limits import limits

    with ExitStack() as changes:
        yield lambda **changed: changes.enter_context(limits.set_to(limits()._replace(**changed)))


@pytest.fixture
def set_tuning():
    """Likewise for the tuned numbers."""
    from clusterbench.common.tuning import tuning

    with ExitStack() as changes:
        yield lambda **changed: changes.enter_context(tuning.set_to(replace(tuning(), **changed)))


@pytest.fixture
def small_memory(monkeypatch, tmp_path, set_limits):
    from in_parts import small_limits

    monkeypatch.chdir(tmp_path)
    set_limits(**small_limits())


@pytest.fixture
def read_table():
    """A file's table, with the notices and the wording that the command would give."""
    from clusterbench.common.wording import OPTIONS, wording
    from clusterbench.preparing.table import select
    from clusterbench.reading.formats import open_source

    with wording.set_to(OPTIONS):
        yield lambda path, options: select(open_source(path, options), options)


@pytest.fixture
def frame():
    from in_parts import six_groups

    return six_groups()


@pytest.fixture(scope="module")
def local_cluster():
    from distributed import LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as started:
        yield started
