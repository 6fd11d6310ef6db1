"""The test file of a forecast, which either continues the training series or holds new records."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.io.panel import Panel
from plastica.io.time_steps import has_times
from plastica.io.times.timeline import Timeline


class BothFiles(NamedTuple):
    """The series of a training file and of a test file.

    Attributes:
        panel: All series. New records come after those of the training file.
        splits: How many steps of each are from the training file, which is 0 for a new record.
    """

    panel: Panel
    splits: np.ndarray


class _Series(NamedTuple):
    """``columns`` has the inputs and then the targets, and a row for each step of ``timeline``."""

    columns: np.ndarray
    timeline: Timeline

    def after(self, time: np.generic) -> "_Series":
        is_later = self.timeline.times > time
        return _Series(self.columns[is_later], self.timeline.part(is_later))


def both_files(training: Panel, test: Panel, follows_without_times: bool) -> BothFiles:
    """Join the ``test`` series to those of the same name if all continue them, or else add them.

    A series continues another if its times begin one step after that one's end, or if it begins by
    repeating some of that one's rows. Repeated rows are never tested on.

    Args:
        training: The series of the training file.
        test: Those of the test file, with the same columns.
        follows_without_times: Whether a series that has no times is taken to continue too.
    """
    earlier = _series_of(training)
    later = _series_of(test)
    pairs = {name: (earlier[name], later[name]) for name in later if name in earlier}
    repeating = [name for name, pair in pairs.items() if _repeats(*pair)]
    following = [name for name, pair in pairs.items() if _follows(*pair, follows_without_times)]
    lengths = [len(series.columns) for series in earlier.values()]

    if {*repeating, *following} == later.keys():
        for name in repeating:
            later[name] = later[name].after(earlier[name].timeline.times[-1])
        if not any(len(series.columns) for series in later.values()):
            raise InputError(
                "task.test_path only repeats rows of the training file. Give it later rows, or "
                "leave it out to test on the end of task.path"
            )
        all_series = [_joined(series, later.get(name)) for name, series in earlier.items()]
        names = training.names
        splits = lengths
        note = "  The test file continues the training file."
    elif repeating:
        raise InputError(
            "task.test_path repeats rows of the training file, and also holds new records. Leave "
            "the repeated rows out"
        )
    else:
        all_series = [*earlier.values(), *later.values()]
        names = training.names + test.names
        splits = lengths + [0] * len(later)
        note = "  The test file is no continuation, so its first steps only warm the model up."

    columns = np.vstack([series.columns for series in all_series])
    inputs, targets = np.split(columns, [len(training.input_names)], axis=1)
    panel = replace(
        training,
        inputs=inputs,
        targets=targets,
        names=names,
        timelines=[series.timeline for series in all_series],
        notes=[*training.notes, *test.notes, note],
    )
    return BothFiles(panel, np.array(splits))


def _series_of(panel: Panel) -> dict[str, _Series]:
    columns = panel.each(np.hstack([panel.inputs, panel.targets]))
    return dict(zip(panel.names, map(_Series, columns, panel.timelines), strict=True))


def _count_alike(earlier: _Series, later: _Series) -> bool:
    """Whether both have dates, both have numbers for times, or both only count their rows."""
    return earlier.timeline.times.dtype.kind == later.timeline.times.dtype.kind


def _repeats(earlier: _Series, later: _Series) -> bool:
    """Whether the two share some times, and have the same values at all of those."""
    if not _count_alike(earlier, later):
        return False
    shared, ours, theirs = np.intersect1d(
        earlier.timeline.times, later.timeline.times, return_indices=True
    )
    are_equal = np.array_equal(earlier.columns[ours], later.columns[theirs], equal_nan=True)
    return len(shared) > 0 and are_equal


def _follows(earlier: _Series, later: _Series, without_times: bool) -> bool:
    """Whether ``later`` begins at the step after the last of ``earlier``."""
    timeline = earlier.timeline
    if not _count_alike(earlier, later):
        return False
    if not has_times(timeline):
        return without_times
    last_time = timeline.times[-1:]
    first_time = later.timeline.times[:1]
    if timeline.spacing is None:
        return bool(first_time[0] > last_time[0])
    # Joining them gives all three one unit, as months and days cannot be compared otherwise.
    last, due, first = np.concatenate(
        [last_time, timeline.later(last_time, np.ones(1, int)), first_time]
    )
    return bool(2 * abs(first - due) < due - last)


def _joined(earlier: _Series, later: _Series | None) -> _Series:
    if later is None:
        return earlier
    rows = np.concatenate([earlier.timeline.rows, later.timeline.rows])
    timeline = Timeline.in_file_order(rows)
    if has_times(earlier.timeline):
        times = np.concatenate([earlier.timeline.times, later.timeline.times])
        timeline = replace(earlier.timeline, rows=rows, times=times, offsets=None)
    return _Series(np.vstack([earlier.columns, later.columns]), timeline)
