"""Find a catalog file on this machine, or download it."""

import csv
import functools
import hashlib
import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from clusterbench.errors import DataUnavailable, InputError
from clusterbench.files import DATASETS, cache_folder

log = logging.getLogger(__name__)

_CONNECT_AND_READ_SECONDS = (5, 30)


@dataclass(frozen=True)
class Source:
    file: str
    sha256: str  # empty if it is not known
    url: str

    def matches(self, path: Path) -> bool:
        return self.sha256 in ("", hashlib.sha256(path.read_bytes()).hexdigest())


@functools.cache
def sources_of(dataset: str) -> list[Source]:
    with (DATASETS / "catalog.csv").open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["dataset"] == dataset]
    return [Source(row["file"], row["sha256"], row["url"]) for row in rows]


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

    def has(self, source: Source) -> bool:
        folders = filter(None, (self.data_dir, self.cache_dir))
        return any((folder / source.file).is_file() for folder in folders)

    def locate(self, source: Source) -> Path:
        if self.data_dir and (path := self.data_dir / source.file).is_file():
            if not source.matches(path):
                raise InputError(
                    f"{path} does not have the catalog's checksum. Replace it with {source.url}, "
                    "or name it by its path to use it as data of your own."
                )
            return path
        path = self.cache_dir / source.file
        if path.is_file() and source.matches(path):
            return path
        if self.offline:
            found = "has the wrong checksum" if path.is_file() else "is not on this machine"
            raise self._unavailable(source, f"{found}, and downloads are off")
        return self._download(source)

    def _download(self, source: Source) -> Path:
        import pooch

        log.info("Downloading %s", source.url)
        pooch.get_logger().setLevel(logging.ERROR)
        try:
            # Pooch writes to a temporary file, and moves it into place once the checksum is right.
            path = pooch.retrieve(
                source.url,
                f"sha256:{source.sha256}" if source.sha256 else None,
                source.file,
                self.cache_dir,
                downloader=pooch.HTTPDownloader(timeout=_CONNECT_AND_READ_SECONDS),
            )
        except OSError as error:
            cause = error.strerror or type(error).__name__
            raise self._unavailable(source, f"could not be downloaded ({cause})") from None
        except ValueError:
            raise self._unavailable(source, "was downloaded with the wrong checksum") from None
        return Path(path)

    def _unavailable(self, source: Source, why: str) -> DataUnavailable:
        return DataUnavailable(
            f"{source.file} {why}. Get it from {source.url} and put it, under that name, in "
            f"{self.data_dir or self.cache_dir} (or in a folder named by --data-dir or "
            "CLUSTERBENCH_DATA)."
        )
