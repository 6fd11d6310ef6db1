"""The time between rows, which a trained model remembers and holds new data to."""

from collections.abc import Iterable

from plastica.io.times.timeline import Timeline


def has_times(timeline: Timeline) -> bool:
    """Whether the data gave the times. Rows without any are only counted, in integers."""
    return timeline.times.dtype.kind != "i"


def common_step(timelines: Iterable[Timeline]) -> str | None:
    """The step that all series share, in words. None if they have no times, or no even ones."""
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
