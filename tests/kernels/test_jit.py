import importlib.util
import time

import numba
import numpy as np
import pytest

from clusterbench.kernels import jit
from clusterbench.kernels.lanes import load, total
from clusterbench.kernels.random import below, first_above, new_state


def test_editing_a_callee_changes_the_cache_folder(tmp_path):
    (tmp_path / "callee.py").write_text("x = 1")
    before = jit._kernel_cache.__wrapped__(tmp_path)
    (tmp_path / "callee.py").write_text("x = 2")
    assert jit._kernel_cache.__wrapped__(tmp_path) != before


def test_an_unwritable_cache_falls_back_to_a_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert not jit._kernel_cache.__wrapped__(tmp_path).startswith(str(tmp_path))


def test_the_users_own_cache_setting_is_left_alone(tmp_path):
    (tmp_path / "own.py").write_text("from clusterbench.kernels.jit import hot\nf = hot(lambda: 1)")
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
