"""The time between rows, which a trained model remembers and holds new data to.

A step is kept as a number and a unit, such as ``"15 minutes"`` or ``"1 working day"``. Times that
are plain numbers have no unit.
"""

import math
from collections.abc import Iterable

import numpy as np

from plastica.core.settings import InputError
from plastica.io.times.timeline import Timeline

_DAY = 86_400
_SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": _DAY,
    "working day": _DAY,
    "month": 30.44 * _DAY,
}
_WORKING_DAY = "1 working day"
_TOLERANCE = 0.1  # clocks jitter, and months differ in length
_ROWS_TO_SHOW_A_WEEKEND = 8


def has_times(timeline: Timeline) -> bool:
    """Whether the data gave the times. Rows without any are only counted, in integers."""
    return timeline.times.dtype.kind != "i"


def common_step(timelines: Iterable[Timeline]) -> str | None:
    """The step that all series share. None if they have no times, or no even ones."""
    steps = set()
    for timeline in timelines:
        if len(timeline.rows) < 2:
            continue
        if not has_times(timeline) or timeline.spacing is None:
            return None
        steps.add(timeline.step)
    if len(steps) != 1:
        return None
    return steps.pop()


def check_step(label: str, timeline: Timeline, trained: str | None) -> list[str]:
    """Refuse a series whose step is not the one that a model was ``trained`` on.

    Returns what the user should know about a series that can be used all the same.
    """
    if trained is None or not has_times(timeline) or len(timeline.rows) < 2:
        return []
    is_short = len(timeline.rows) < _ROWS_TO_SHOW_A_WEEKEND
    if trained == _WORKING_DAY and is_short and timeline.times.dtype.kind == "M":
        longest_gap = np.diff(timeline.times.astype("datetime64[D]")).astype(int).max()
        if 1 <= longest_gap < 7:
            return []
    if timeline.spacing is None:
        return [
            f"The times of {label} are not evenly spaced. The model takes each row as one step "
            f"of {trained}."
        ]
    if not same_step(timeline.step, trained):
        raise InputError(
            f"{label} has a time step of {timeline.step}, and the model was trained on steps of "
            f"{trained}. Resample the data, or train a model on this step"
        )
    return []


def same_step(first: str, second: str) -> bool:
    """Whether two steps agree, as far as clocks and calendars allow."""
    first_count, first_unit = _count_and_unit(first)
    second_count, second_unit = _count_and_unit(second)
    if bool(first_unit) != bool(second_unit):
        return True  # plain numbers could count any unit
    if _WORKING_DAY in (first, second):
        return first == second
    first_size = first_count * _SECONDS.get(first_unit, 1)
    second_size = second_count * _SECONDS.get(second_unit, 1)
    return math.isclose(first_size, second_size, rel_tol=_TOLERANCE)


def _count_and_unit(step: str) -> tuple[float, str]:
    count, _, unit = step.partition(" ")
    return float(count), unit.removesuffix("s")
