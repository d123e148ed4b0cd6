"""Where the shipped files are, and how text files are read and written."""

import codecs
import contextlib
import errno
import os
import re
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from clusterbench.common.errors import InputError

_PACKAGE = Path(__file__).parents[1]
# A wheel carries these folders inside the package; a checkout has them beside it.
_SHIPPED = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
CONFIGS = _SHIPPED / "configs"
DATASETS = _SHIPPED / "datasets"
PAPER_RUNS = _SHIPPED / "results" / "paper"  # a wheel has it as a .tar.xz

STANDARD_STREAM = Path("-")

_DESCRIPTOR = re.compile(r"/dev/(stderr|fd/\d+)|/proc/\w+/fd/\d+")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY_ENCODINGS = ("cp1252", "latin-1")
_SIGNED_NUMBER = re.compile(r"[-+][\d.,' ]+([eE][-+]?\d+)?")


def cache_folder() -> Path:
    """Where downloads and compiled kernels are kept."""
    return Path(os.environ.get("CLUSTERBENCH_CACHE") or platformdirs.user_cache_dir("clusterbench"))


def detect_encoding(content: bytes) -> str | None:
    """UTF-8, UTF-16 or UTF-32 if the bytes say so, or else a Western code page. None if binary."""
    candidates = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)][:1]
    if not candidates and b"\0" in content[:4096]:
        even, odd = content[0:4096:2], content[1:4096:2]
        if abs(even.count(0) - odd.count(0)) > len(even) / 2:  # as ASCII has in UTF-16
            candidates = ["utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"]
    elif not candidates and content.isascii():
        return "utf-8"
    elif not candidates:
        candidates = ["utf-8", *LEGACY_ENCODINGS]
    for encoding in candidates:
        try:
            content.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return None


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if (encoding := detect_encoding(content)) is None:
        raise InputError(
            f"{path}: not text in a known encoding, or it has NUL bytes. Save it as UTF-8."
        )
    return content.decode(encoding)


def file_checksum(path: Path) -> str:
    import hashlib  # `--help` should not wait for it

    return hashlib.sha256(path.read_bytes()).hexdigest()


def has_locks(folder: Path) -> bool:
    """Some network and cluster file systems have none."""
    if sys.platform == "win32":
        return True
    import fcntl
    import tempfile

    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
    return True


def is_standard_output(path: Path) -> bool:
    """By any name: `-`, /dev/stdout, or the file that it was sent to."""
    with contextlib.suppress(OSError):
        return path == STANDARD_STREAM or os.path.samestat(path.stat(), os.fstat(1))
    return False


def is_terminal(path: Path) -> bool:
    if is_standard_output(path):
        return sys.stdout.isatty()
    with contextlib.suppress(OSError):
        if path.is_char_device():
            with path.open("ab") as device:
                return device.isatty()
    return False


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Replace the file, so that a crash or a full disk leaves the old one whole.

    A stream, a pipe or a device cannot be replaced, and is added to.
    """
    parts = [content] if isinstance(content, bytes) else content
    if path == STANDARD_STREAM:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(parts)
        sys.stdout.buffer.flush()
    elif is_standard_output(path):
        sys.stdout.flush()
        with open(1, "wb", closefd=False) as stream:
            stream.writelines(parts)
    elif _DESCRIPTOR.fullmatch(os.path.abspath(path)) or (path.exists() and not path.is_file()):
        with path.open("ab") as stream:
            stream.writelines(parts)
    else:
        _replace(path.resolve(), parts)


def _replace(path: Path, parts: Iterable[bytes]) -> None:
    draft = path.with_name(f".{path.name}.draft")
    try:
        old = path.stat() if path.exists() else None
        draft.unlink(missing_ok=True)
        mode = 0o600 if old else 0o666  # nobody else may open it before it has the old one's rights
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if old:
                _inherit_rights(draft, old)
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()


def _inherit_rights(path: Path, old: os.stat_result) -> None:
    """As far as the user and the file system allow."""
    if hasattr(os, "chown"):
        for owner in (-1, old.st_uid):
            with contextlib.suppress(OSError):
                os.chown(path, owner, old.st_gid)
    with contextlib.suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def as_inert(text: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula."""
    risky = text.lstrip()[:1] in ("=", "+", "-", "@") and not _SIGNED_NUMBER.fullmatch(text.strip())
    return f"'{text}" if risky and len(text.strip()) > 1 else text


def from_inert(text: str) -> str:
    return text[1:] if text[:1] == "'" and as_inert(text[1:]) == text else text
