"""Start a process apart from the terminal, and kill it with all that it started.

Run as a script, this is a worker's guardian: it kills the worker once its own input closes, as it
does when the runner ends in any way. A thread of the worker could not, as a jitted loop may hold
the GIL for ever.
"""

import contextlib
import os
import signal
import subprocess
import sys
from typing import Any


def start(*arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Python, with a pipe as its input, where Ctrl-C does not reach it."""
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        options["start_new_session"] = True
    return subprocess.Popen([sys.executable, *arguments], stdin=subprocess.PIPE, **options)


def start_guardian(pid: int) -> "subprocess.Popen[bytes]":
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return start("-I", "-S", __file__, str(pid), **quiet)


def kill_tree(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__":
    sys.stdin.buffer.read()
    kill_tree(int(sys.argv[1]))
