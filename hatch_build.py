"""Put the committed runs of the four papers into the wheel, as one small archive."""

import tarfile
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_REPORTED = ("runs.csv", "config.yaml", "provenance.json", "references/*")


class PackPaperRuns(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # which reads the checkout's own folder
            return
        runs, packed = Path(self.root, "results", "paper"), Path(self._scratch.name, "paper.tar.xz")
        with tarfile.open(packed, "w:xz") as archive:
            for path in sorted(path for name in _REPORTED for path in runs.glob(f"*/{name}")):
                # A bare entry, without owner or date, so that the same runs give the same wheel.
                entry = tarfile.TarInfo(path.relative_to(runs).as_posix())
                entry.size = path.stat().st_size
                with path.open("rb") as file:
                    archive.addfile(entry, file)
        build_data["force_include"][str(packed)] = "clusterbench/_shipped/results/paper.tar.xz"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
