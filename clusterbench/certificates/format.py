"""What a certificate holds. docs/bounds.md describes it."""

import hashlib
import re
import reprlib
from collections.abc import Mapping
from typing import Any

from clusterbench.arrays import Points, row_blocks
from clusterbench.fields import Format, Optional, array, checked, number, or_null, whole
from clusterbench.gaps import PROVEN_GAP, excess_text
from clusterbench.preparing.scaling import SCALINGS

Certificate = Mapping[str, Any]

VERSION = 1
READING = {
    "columns": or_null([str]),
    "label_column": or_null(str),
    "weight_column": or_null(str),
    "drop_missing": bool,
    "header": or_null(bool),
    "delimiter": or_null((",", ";", "|", "\t", " ")),
    "decimal": or_null((".", ",")),
    "encoding": or_null(str),
    "sheet": Optional(or_null(str)),
    "exclude": Optional([str]),
    "leave_out_ids": Optional(bool),
}
_GROUNDS = {
    "none": {},
    "spectral": {},
    "prices": {"prices": array(1), "ceiling": number()},
    "subsets": {
        "subsets": [{"rows": array(1, 0, is_whole=True), "unit": number(), "matrix": array(1)}]
    },
}


def _grounds(value: Any, place: str) -> Any:
    kind = checked(value, {"kind": tuple(_GROUNDS)}, place)["kind"]
    return checked(value, _GROUNDS[kind], place)


_FIELDS = {
    "data": {"sha256": str, "reading": READING, "scale": or_null(SCALINGS)},
    "metric": ("sqeuclidean", "l1", "linf"),
    "k": whole(1),
    "objective": number(0),
    "lower_bound": number(),
    "uncertified": or_null({"lower_bound": number(), "rests_on": str}),
    "centers": array(2),
    "labels": array(1, 0, is_whole=True),
    "grounds": _grounds,
}
FORMAT = Format(
    "a certificate",
    "clusterbench certificate",
    {VERSION: _FIELDS},
    "Make one with `clusterbench cluster --certificate`",
)


def statement(certificate: Certificate) -> str:
    objective, floor = certificate["objective"], certificate["lower_bound"]
    if floor >= objective * (1 - PROVEN_GAP):
        return "optimal"
    if not (beyond := certificate["uncertified"]):
        return excess_text(objective, floor)
    # These are the certificate's own words, so more than a few are shown as a quotation.
    basis = beyond["rests_on"]
    basis = basis if re.fullmatch(r"[a-z -]{1,40}", basis) else reprlib.repr(basis)
    return (
        f"{excess_text(objective, floor)}. That is the root bound; the search's "
        f"{beyond['lower_bound']:.8g} rests on {basis}, which is not certified"
    )


def checksum(points: Points) -> str:
    """Of the values, so that the same numbers in another kind of file pass."""
    digest = hashlib.sha256(str(points.shape).encode())
    for block in row_blocks(points):
        digest.update((block + 0.0).astype("<f8", order="C").data)
    return digest.hexdigest()
