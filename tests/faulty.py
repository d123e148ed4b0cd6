"""Algorithms that misbehave on purpose. The tests copy this file beside their configs."""

import ctypes
import logging
import os
import time
from pathlib import Path

import numpy as np


def misbehave(points, k, seed, fault="none", seconds=0.0):
    """Behaves once a file called `mended` exists. Leaves a file named after its process."""
    Path(f"{os.getpid()}.pid").touch()
    print("chatter on standard output")
    if not Path("mended").exists():
        time.sleep(seconds)
        if fault == "raise":
            raise RuntimeError("=it broke,\nbadly")
        if fault == "exit":
            os._exit(3)
        if fault == "crash":
            ctypes.string_at(0)
        if fault == "hang":
            time.sleep(3600)
        if fault in ("fork", "daemon") and os.fork() == 0:
            if fault == "daemon":
                os.setsid()
                os.closerange(1, 3)
            Path(f"{os.getpid()}.child").touch()
            time.sleep(60)
            os._exit(0)
        if fault in ("fork", "daemon"):
            time.sleep(3600)
        if fault == "spin":
            _spin_with_the_gil()
        while fault == "chatter":
            logging.getLogger("clusterbench").warning("still here")
            time.sleep(0.1)
        if fault == "short":
            return [0, 1]
        if fault == "threads":
            raise RuntimeError(os.environ["OMP_NUM_THREADS"] + " thread")
    return np.random.default_rng(seed).permutation(len(points)) % k


def _spin_with_the_gil():
    import numba

    @numba.njit("int64(int64)")
    def spin(x):
        while x != 1:
            x = x * 3 % 999_999
        return x

    Path("spinning").touch()
    spin(3)
