"""Fetch an address, and try again after a fault that may pass."""

import contextlib
import email.utils
import gzip
import logging
import time
import zlib
from datetime import UTC, datetime
from urllib.parse import urlsplit

import requests
import urllib3

log = logging.getLogger(__name__)

_WAITS = (0.5, 1.5, 4.0)  # in seconds, before each further try
_LONGEST_WAIT = 30
_MAY_PASS = (408, 425, 429, 500, 502, 503, 504)
_HEADERS = {"Accept-Encoding": "gzip"}
_FAULTS = (
    requests.RequestException,
    urllib3.exceptions.HTTPError,
    gzip.BadGzipFile,
    EOFError,
    zlib.error,
)


class DownloadFailed(Exception):
    """Its text is the cause."""


def download(
    url: str, waits: tuple[float, ...] = _WAITS, timeout: tuple[float, float] = (5, 30)
) -> bytes:
    """`timeout` has the seconds to connect, and to read."""
    log.info("Downloading %s", url)
    for wait in (*waits, None):
        asked = 0.0
        try:
            with requests.get(url, timeout=timeout, stream=True, headers=_HEADERS) as response:
                if response.ok:
                    return _file_in(response, url)
        except _FAULTS as error:
            cause = _describe(error)
        else:
            cause = f"HTTP {response.status_code} {response.reason}"
            if response.status_code not in _MAY_PASS:
                raise DownloadFailed(cause)
            asked = _seconds_until(response.headers.get("Retry-After", ""))
        if wait is not None:
            log.info("%s: %s. Trying again.", url, cause)
            time.sleep(min(max(wait, asked), _LONGEST_WAIT))
    raise DownloadFailed(f"{cause}, in {len(waits) + 1} tries")


def _file_in(response: requests.Response, url: str) -> bytes:
    """Some servers call a `.gz` file's own packing an encoding. To undo that would change it."""
    sent = response.raw.read(decode_content=False)
    if response.headers.get("Content-Encoding", "").lower() not in ("gzip", "x-gzip"):
        return sent
    unpacked = gzip.decompress(sent)
    is_own = urlsplit(url).path.endswith((".gz", ".tgz")) and not unpacked.startswith(b"\x1f\x8b")
    return sent if is_own else unpacked


def _seconds_until(retry_after: str) -> float:
    """That header has a number of seconds, or a date."""
    with contextlib.suppress(ValueError):
        if retry_after.isdecimal():
            return float(retry_after)
        date = email.utils.parsedate_to_datetime(retry_after)
        return (date.replace(tzinfo=date.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    return 0.0


def _describe(error: Exception) -> str:
    causes = {
        requests.Timeout: "the server did not answer in time",
        urllib3.exceptions.TimeoutError: "the transfer timed out",
        requests.exceptions.SSLError: "the secure connection failed",
        requests.ConnectionError: "no connection",
        urllib3.exceptions.HTTPError: "the transfer broke off",
    }
    return next((text for kind, text in causes.items() if isinstance(error, kind)), str(error))
