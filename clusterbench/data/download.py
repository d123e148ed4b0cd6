"""Fetch an address, and try again after a fault that may pass."""

import logging
import time

import requests

log = logging.getLogger(__name__)

_CONNECT_AND_READ_SECONDS = (5, 30)
_WAITS = (0.5, 1.5, 4.0)  # in seconds, before each further try
_LONGEST_WAIT = 30
_MAY_PASS = (408, 425, 429, 500, 502, 503, 504)


class DownloadFailed(Exception):
    """Its text is the cause."""


def download(url: str) -> bytes:
    log.info("Downloading %s", url)
    for wait in (*_WAITS, None):
        asked = 0
        try:
            response = requests.get(url, timeout=_CONNECT_AND_READ_SECONDS)
        except requests.RequestException as error:
            cause = _describe(error)
        else:
            if response.ok:
                return response.content
            cause = f"HTTP {response.status_code} {response.reason}"
            if response.status_code not in _MAY_PASS:
                raise DownloadFailed(cause)
            header = response.headers.get("Retry-After", "")
            asked = int(header) if header.isdecimal() else 0
        if wait is not None:
            log.info("%s: %s. Trying again.", url, cause)
            time.sleep(min(max(wait, asked), _LONGEST_WAIT))
    raise DownloadFailed(f"{cause}, in {len(_WAITS) + 1} tries")


def _describe(error: requests.RequestException) -> str:
    causes = {
        requests.Timeout: "the server did not answer in time",
        requests.exceptions.SSLError: "the secure connection failed",
        requests.ConnectionError: "no connection",
        requests.exceptions.ChunkedEncodingError: "the transfer broke off",
    }
    return next((text for kind, text in causes.items() if isinstance(error, kind)), str(error))
