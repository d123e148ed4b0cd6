"""The one rule on time, for the built-in algorithms and a user's own alike."""

# No method can stop on the instant, so an answer still counts this long after its limit.
_SHARE, _SECONDS = 0.05, 0.001
RULE = f"more than {_SHARE:.0%} and {1000 * _SECONDS:g} ms past its limit"


def is_late(seconds: float, limit: float) -> bool:
    return seconds > limit * (1 + _SHARE) + _SECONDS
