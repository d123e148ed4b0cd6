"""JSON Lines in parts. Any line may bring a new key, so all are read to find the columns."""

from typing import Any, NamedTuple

import pyarrow as pa

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.reading import formats
from clusterbench.reading.frames.frame_source import FrameSource
from clusterbench.reading.parts.lines import LinesParts, Opening, check_encoding
from clusterbench.reading.records.columns import Types, common_types, joined
from clusterbench.reading.records.json_lines import has_record_to_a_line, pieces_of
from clusterbench.reading.source import Extent, Source


class _Form(NamedTuple):
    name: str
    encoding: str
    types: Types

    def source(self, content: bytes, first_line: int, extent: Extent) -> Source | None:
        pieces = list(pieces_of(self.name, content, self.encoding, first_line))
        return joined(self.name, pieces, self.types, extent) if pieces else None


class JsonLinesParts(LinesParts):
    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        return FrameSource(self.name, pa.concat_tables(excerpts), extent)

    def _open(self) -> Opening:
        encoding, found, n_rows, size = "", [], 0, 0
        for content, line in self._runs():
            if not encoding:
                encoding = formats.text_start(self.name, content, self._options)[0]
                if not has_record_to_a_line(content, encoding):
                    raise TooLarge(
                        f"{self.name}: JSON is read in parts only if each line is one object. "
                        "Save it as JSON Lines."
                    )
            check_encoding(self.name, content, encoding, line)
            for piece in pieces_of(self.name, content, encoding, line):
                found.append(piece.types)
                n_rows += len(piece.names)
            size += len(content)
        if not (types := common_types(self.name, found)):
            raise InputError(f"{self.name}: there is no data in it.")
        self.n_bytes = size
        return Opening(_Form(self.name, encoding, types), 0, 1, size / n_rows)
