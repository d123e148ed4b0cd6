"""How large a gzipped file is, unpacked, mostly without unpacking it."""

import gzip
from typing import IO

_PROBED_BYTES, _STEP_BYTES = 2**20, 2**16
_MOST_PROBED = 2**26  # unpacked


def unpacked_size(file: IO[bytes], packed: int) -> int:
    """Its last bytes state the size: but only of its last member, and less any multiple of 4 GiB.

    So they are believed only if they agree with how well its start is packed.
    """
    file.seek(-4, 2)
    stated = int.from_bytes(file.read(), "little")
    file.seek(0)
    content, size = gzip.GzipFile(fileobj=file), 0
    while file.tell() < _PROBED_BYTES and size < _MOST_PROBED:
        if not (step := len(content.read(_STEP_BYTES))):
            return size
        size += step
    expected = size * packed / file.tell()
    stated += 2**32 * max(round((expected - stated) / 2**32), 0)
    if expected / 2 < stated < 2 * expected:
        return stated
    return size + sum(map(len, iter(lambda: content.read(_PROBED_BYTES), b"")))
