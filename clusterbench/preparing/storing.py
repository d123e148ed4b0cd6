"""A preparation as a model's file holds it. docs/reference/formats.md has the fields."""

from dataclasses import asdict
from typing import Any

from clusterbench.common.fields import BadField, array, checked, number, or_null, whole
from clusterbench.preparing.mixed_columns import Levels
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.steps import Categories, Numbers

_NUMBERS = {"side": whole(-1), "origin": number(), "unit": number(0), "mean": number()}
_NUMBERS |= {"spread": number(0), "fill": number()}
_CATEGORIES = {"levels": [str], "shares": array(1, low=0)}


def _step(value: Any, place: str) -> Any:
    return checked(
        value, _CATEGORIES if "levels" in checked(value, dict, place) else _NUMBERS, place
    )


PREPARATION_FIELDS = {"steps": [_step], "axes": or_null(array(2))}


def as_stored(preparation: Preparation, levels: Levels) -> dict[str, Any]:
    steps = [
        asdict(step) | ({"levels": levels[dimension]} if dimension in levels else {})
        for dimension, step in enumerate(preparation.steps)
    ]
    return {"steps": steps, "axes": preparation.axes}


def from_stored(content: dict[str, Any]) -> tuple[Preparation, Levels]:
    """`content` has passed the check of its fields."""
    steps: list[Numbers | Categories] = []
    levels = {}
    for dimension, step in enumerate(content["steps"]):
        if "levels" in step:
            levels[dimension], is_sound = step["levels"], len(step["levels"]) == len(step["shares"])
            steps.append(Categories(step["shares"]))
        else:
            is_sound = step["side"] <= 1 and step["unit"] > 0
            steps.append(Numbers(*(step[name] for name in _NUMBERS)))
        if not is_sound:
            raise BadField(f"preparation.steps[{dimension}] is not one that could have been made")
    preparation = Preparation(steps, content["axes"])
    if preparation.axes is not None and len(preparation.axes) != preparation.encoded_width:
        raise BadField("preparation.axes do not fit its steps")
    return preparation, levels
