"""The one rule on time, for the built-in algorithms and a user's own alike."""

# No method can stop on the instant, so an answer still counts this long after its limit.
_SHARE, _SECONDS = 0.05, 0.001
AIM = 0.95  # the share of its limit after which a built-in algorithm may begin to stop
LATE = (
    f"late: it had no answer until more than {_SHARE:.0%} and {1000 * _SECONDS:g} ms past its limit"
)


def is_late(seconds: float, limit: float) -> bool:
    return seconds > limit * (1 + _SHARE) + _SECONDS
