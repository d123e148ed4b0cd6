import ctypes
import importlib.util
import os
import signal
import subprocess
import sys
import time

import numba
import numpy as np
import pytest

from clusterbench.compiling import cache_folder, jit
from clusterbench.compiling.lanes import load, total
from clusterbench.kernels.random import below, first_above, new_state


def test_editing_a_callee_changes_the_cache_folder(tmp_path):
    (tmp_path / "callee.py").write_text("x = 1")
    before = cache_folder.kernel_folder.__wrapped__(tmp_path)
    (tmp_path / "callee.py").write_text("x = 2")
    assert cache_folder.kernel_folder.__wrapped__(tmp_path) != before


def test_another_processor_gets_another_cache_folder(tmp_path, monkeypatch):
    before = cache_folder.kernel_folder.__wrapped__(tmp_path)
    monkeypatch.setattr(cache_folder.llvmlite.binding, "get_host_cpu_name", lambda: "another")
    assert cache_folder.kernel_folder.__wrapped__(tmp_path) != before


@pytest.fixture
def use_kernel(tmp_path):
    """Calls a small kernel in new processes, all at once. Gives each one's hits in the cache."""
    (tmp_path / "own.py").write_text(
        "import sys, numpy\nfrom clusterbench.compiling.jit import hot\n"
        "@hot\ndef double(x):\n    return 2 * x\n"
        "assert double(getattr(numpy, sys.argv[1])(3)) == 6\n"
        "print(double.stats.cache_hits.total())\n"
    )
    (tmp_path / "temporary").mkdir()

    def use(*kinds):
        places = {"NUMBA_CACHE_DIR": tmp_path / "cache", "TMPDIR": tmp_path / "temporary"}
        options = {"env": os.environ | places, "stdout": subprocess.PIPE}
        started = [
            subprocess.Popen([sys.executable, tmp_path / "own.py", k], **options) for k in kinds
        ]
        return [int(process.communicate()[0]) for process in started]

    return use


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_cache_file_is_compiled_again(use_kernel, tmp_path, suffix):
    assert use_kernel("int64") == [0]
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert use_kernel("int64") + use_kernel("int64") == [0, 1]


def test_processes_that_compile_at_once_keep_each_others_entries(use_kernel):
    kinds = ("int64", "float64", "float32")
    assert use_kernel(*kinds) + use_kernel(*kinds) == [0, 0, 0, 1, 1, 1]


def test_an_unwritable_cache_leaves_nothing_behind(use_kernel, tmp_path, monkeypatch):
    (tmp_path / "cache").touch()
    with (tmp_path / "own.py").open("a") as script:
        script.write("sys.stdout.flush(); import os; os._exit(0)\n")  # as a worker ends
    assert use_kernel("int64") == [0]
    assert not list((tmp_path / "temporary").iterdir())


def test_a_cache_that_became_read_only_still_serves(use_kernel, tmp_path):
    script = tmp_path / "own.py"
    # Permissions do not bind root, so writing is refused by an audit hook.
    refusal = (
        "import os, sys\n"
        "def refuse(event, args):\n"
        "    if event == 'open' and args[2] & (os.O_WRONLY | os.O_RDWR):\n"
        "        raise PermissionError(13, 'read-only')\n"
        "if os.path.exists(sys.argv[0] + '.frozen'):\n"
        "    sys.addaudithook(refuse)\n"
    )
    script.write_text(refusal + script.read_text("utf-8"))
    assert use_kernel("int64") == [0]
    (tmp_path / "own.py.frozen").touch()
    assert use_kernel("int64", "float64") == [1, 0]


RENAMING = """
import os
from importlib.machinery import SourceFileLoader
usual, name = SourceFileLoader.get_code, os.environ["RENAMED"]
def get_code(loader, module):
    if module.startswith("numba.") and name in (source := loader.get_source(module)):
        return compile(source.replace(name, name + "_2"), loader.path, "exec")
    return usual(loader, module)
SourceFileLoader.get_code = get_code

import numpy
from clusterbench.kernels.assignment import _measure_own, own_distances
points = numpy.array([[3.0, 4], [1, 1]])
print(own_distances(points, points[1:], numpy.zeros(2, int), 0), len(_measure_own.stats.cache_hits))
"""


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("._data_layout", "compiler"),
        ("_final_module", "compiler"),
        ("_locator_classes", "cache"),
        ("_load_overload", "cache"),
    ],
)
def test_where_numba_renames_a_private_name_its_own_ways_serve(tmp_path, name, part):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "RENAMED": name}
    for hits in (0, 1):
        command = [sys.executable, "-c", RENAMING]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.stdout == f"[13.  0.] {hits}\n", done.stderr
        assert f"so its own {part} is used" in done.stderr


def test_this_numba_has_all_that_is_relied_on():
    assert jit._parts and jit._cache


def test_the_users_own_cache_setting_is_left_alone(tmp_path):
    (tmp_path / "own.py").write_text(
        "from clusterbench.compiling.jit import hot\nf = hot(lambda: 1)"
    )
    before = numba.config.CACHE_DIR
    spec = importlib.util.spec_from_file_location("own", tmp_path / "own.py")
    spec.loader.exec_module(importlib.util.module_from_spec(spec))
    assert before == numba.config.CACHE_DIR


def test_the_clock_stands_still_under_the_compiler_lock():
    from numba.core.compiler_lock import global_compiler_lock

    wall, counted = time.perf_counter(), jit.clock()
    with global_compiler_lock:
        time.sleep(0.1)
    assert jit.clock() - counted <= time.perf_counter() - wall - 0.099


@pytest.mark.parametrize("has_another_step", [False, True])
def test_ctrl_c_in_a_callback_of_the_compiler_is_not_lost(has_another_step):
    from numba.core.compiler_lock import global_compiler_lock

    callback, steps = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT)), []
    with pytest.raises(KeyboardInterrupt), global_compiler_lock:
        callback()
        if has_another_step:
            with global_compiler_lock:
                steps.append("begun")
    assert not steps and not global_compiler_lock.is_locked()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="runs in the pass with bounds checks")
def test_lanes_obey_bounds_checks():
    with pytest.raises(IndexError):
        numba.njit(lambda values: total(load(values)))(np.ones(7))


def test_random_integers_are_even():
    state = new_state(np.random.default_rng(0))
    counts = np.bincount([below(state, 5) for _ in range(10_000)])
    assert counts == pytest.approx([2000] * 5, abs=150)


def test_a_draw_by_weight_skips_weights_of_zero():
    running = np.cumsum([0.0, 2, 0, 1])
    assert [first_above(running, level) for level in (0.0, 1.9, 2.0, 2.9)] == [1, 1, 3, 3]
