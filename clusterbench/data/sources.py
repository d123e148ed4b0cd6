"""Find a catalog file on this machine, or download it."""

import csv
import functools
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from clusterbench.common.errors import DataUnavailable, InputError
from clusterbench.common.files import DATASETS, cache_folder, file_checksum


@dataclass(frozen=True)
class CatalogFile:
    file: str
    sha256: str  # empty if it is not known
    url: str

    def matches(self, path: Path) -> bool:
        return self.sha256 in ("", file_checksum(path))


@functools.cache
def sources_of(dataset: str) -> list[CatalogFile]:
    with (DATASETS / "catalog.csv").open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["dataset"] == dataset]
    return [CatalogFile(row["file"], row["sha256"], row["url"]) for row in rows]


@dataclass(frozen=True)
class Locator:
    """Looks in the user's data folder, then in the cache, then downloads into the cache."""

    data_dir: Path | None
    cache_dir: Path
    offline: bool

    @classmethod
    def from_environment(cls, data_dir: Path | None = None, offline: bool = False) -> Self:
        folder = data_dir or os.environ.get("CLUSTERBENCH_DATA")
        switch = os.environ.get("CLUSTERBENCH_OFFLINE", "").lower()
        return cls(
            Path(folder) if folder else None,
            cache_folder() / "datasets",
            offline or switch not in ("", "0", "false", "no"),
        )

    def has(self, source: CatalogFile) -> bool:
        folders = filter(None, (self.data_dir, self.cache_dir))
        return any((folder / source.file).is_file() for folder in folders)

    def locate(self, source: CatalogFile, read: Callable[[Path], object] | None = None) -> Path:
        """Without a checksum, the cache holds only what `read` takes without a ValueError."""
        if self.data_dir and (path := self.data_dir / source.file).is_file():
            if not source.matches(path):
                raise InputError(
                    f"{path} does not have the catalog's checksum. Replace it with {source.url}, "
                    "or name it by its path to use it as data of your own."
                )
            return path
        path = self.cache_dir / source.file
        fault = _find_fault(source, path, read) if path.is_file() else "is not on this machine"
        if not fault:
            return path
        if self.offline:
            raise self._unavailable(source, f"{fault}, and downloads are off")
        return self._download(source, read)

    def _download(self, source: CatalogFile, read: Callable[[Path], object] | None) -> Path:
        from clusterbench.data.download import DownloadFailed, download

        try:
            content = download(source.url)
        except DownloadFailed as cause:
            raise self._unavailable(source, f"could not be downloaded ({cause})") from None
        self.cache_dir.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.cache_dir) as scratch:
            draft = Path(scratch, source.file)
            draft.write_bytes(content)
            if fault := _find_fault(source, draft, read):
                raise self._unavailable(source, f"was downloaded, but {fault}")
            return draft.replace(self.cache_dir / source.file)

    def _unavailable(self, source: CatalogFile, why: str) -> DataUnavailable:
        return DataUnavailable(
            f"{source.file} {why}. Get it from {source.url} and put it, under that name, in "
            f"{self.data_dir or self.cache_dir} (or in a folder named by --data-dir or "
            "CLUSTERBENCH_DATA)."
        )


def _find_fault(source: CatalogFile, path: Path, read: Callable[[Path], object] | None) -> str:
    if source.sha256:
        return "" if source.matches(path) else "has the wrong checksum"
    if path.read_bytes().lstrip().startswith(b"<"):
        return "is a web page"
    try:
        if read:
            read(path)
    except ValueError as error:
        return f"is not that data set ({error})"
    return ""
