"""Where the shipped runs of the four papers are."""

import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from clusterbench.common.files import PAPER_RUNS


@contextmanager
def shipped_runs() -> Iterator[Path]:
    """The folder of a checkout, or a wheel's archive unpacked for the while."""
    if PAPER_RUNS.is_dir():
        yield PAPER_RUNS
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(f"{PAPER_RUNS}.tar.xz") as archive:
        # Python 3.11 has had filters only since its fourth patch.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
        yield Path(folder)
