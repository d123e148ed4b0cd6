"""What a certificate holds. docs/reference/formats.md describes it."""

import hashlib
from collections.abc import Mapping
from functools import partial
from typing import Any

from clusterbench.common.arrays import Points, row_blocks
from clusterbench.common.fields import Format, Optional, array, checked, number, or_null, whole
from clusterbench.common.gaps import PROVEN_GAP, excess_text
from clusterbench.common.metrics import METRICS
from clusterbench.preparing.scaling import SCALINGS

Certificate = Mapping[str, Any]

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
LATER_READING = {"missing": [str], "categorical": [str]}  # from version 3
_SUBSET = {"rows": array(1, 0, is_whole=True), "unit": number(), "matrix": array(1)}
_GROUNDS = {
    "none": {},
    "spectral": {},
    "prices": {"prices": array(1), "ceiling": number()},
    "subsets": {"subsets": [_SUBSET]},
}
_CUTS = {
    "groups": array(1, 0, is_whole=True),
    "unit": number(0),
    "cuts": or_null(array(2, -1, is_whole=True)),
    "multipliers": or_null(array(1, 0, is_whole=True)),
}
_GROUNDS_OF_2 = _GROUNDS | {"cuts": {"subsets": [_SUBSET | _CUTS]}}


def _grounds(kinds: dict[str, Any], value: Any, place: str) -> Any:
    kind = checked(value, {"kind": tuple(kinds)}, place)["kind"]
    return checked(value, kinds[kind], place)


def version_for(kind: str, reading: Mapping[str, Any]) -> int:
    """The lowest that can hold such grounds, so that earlier releases read it if they can."""
    return 3 if reading.keys() & LATER_READING else 1 if kind in _GROUNDS else 2


_DATA = {"sha256": str, "reading": READING, "scale": or_null(SCALINGS)}
_FIELDS: dict[str, Any] = {
    "data": _DATA,
    "metric": ("sqeuclidean", "l1", "linf"),
    "k": whole(1),
    "objective": number(0),
    "lower_bound": number(),
    "uncertified": or_null({"lower_bound": number(), "rests_on": str}),
    "centers": array(2),
    "labels": array(1, 0, is_whole=True),
    "grounds": partial(_grounds, _GROUNDS),
}
_FIELDS_OF_2 = _FIELDS | {"grounds": partial(_grounds, _GROUNDS_OF_2)}
_FIELDS_OF_3 = _FIELDS_OF_2 | {"data": _DATA | {"reading": READING | LATER_READING}}
_STEP = {"prices": array(1), "action": whole(-2)}
_FIELDS_OF_4 = {key: each for key, each in _FIELDS_OF_3.items() if key != "centers"} | {
    "metric": tuple(METRICS),
    "medoids": array(1, 0, is_whole=True),
    "weights_sha256": or_null(str),
    "grounds": partial(_grounds, {"none": {}, "medoids": {"steps": [_STEP]}}),
}
MEDOID_VERSION = 4
FORMAT = Format(
    "a certificate",
    "clusterbench certificate",
    {1: _FIELDS, 2: _FIELDS_OF_2, 3: _FIELDS_OF_3, MEDOID_VERSION: _FIELDS_OF_4},
    "Make one with `clusterbench cluster --certificate`",
)


def statement(certificate: Certificate) -> str:
    """From the two figures that `verify` checks."""
    objective, lower_bound = certificate["objective"], certificate["lower_bound"]
    if lower_bound >= objective * (1 - PROVEN_GAP):
        return "optimal"
    return excess_text(objective, lower_bound)


def checksum(points: Points) -> str:
    """Of the values, so that the same numbers in another kind of file pass."""
    digest = hashlib.sha256(str(points.shape).encode())
    for block in row_blocks(points):
        digest.update((block + 0.0).astype("<f8", order="C").data)
    return digest.hexdigest()
