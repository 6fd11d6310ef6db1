"""The one check of what a trained model is given, from Python or from a file.

Columns are found by name. Masked values, ``pandas.NA`` and the marks that training knew are gaps,
and so is a time that has no row. Infinite values and another time step are refused.
"""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from plastica.core.settings import InputError
from plastica.io import frames, sentinels
from plastica.io.cells import ReadOptions, listed
from plastica.io.frames import Steps
from plastica.io.time_steps import check_step
from plastica.io.times.timeline import Timeline
from plastica.prediction.blueprint import Schema


class DataWarning(UserWarning):
    """The data can be used, but is not like that which the model was trained on."""


@dataclass(frozen=True, eq=False)
class Checked:
    """One series that has passed the check. A predictor takes it in place of raw values.

    Attributes:
        values: Of shape (steps, inputs), in the order of the schema, with NaN for gaps.
        wanted: The steps to give outputs for. A step that only fills a hole in time is not one.
    """

    values: np.ndarray
    wanted: np.ndarray | slice

    @classmethod
    def whole(cls, values: np.ndarray) -> "Checked":
        """With an output for every step."""
        return cls(values, slice(None))


def check_values(schema: Schema, values: Any, continues: bool = False) -> Checked:
    """One series from Python, whose outputs are to line up with its rows.

    Args:
        schema: Of the model.
        values: An array of shape (time, inputs), a Series or a DataFrame.
        continues: Whether it follows earlier values, so that it may be all gaps.
    """
    if isinstance(values, Checked):
        return values
    found = _read("values", schema, values, schema.inputs)
    if len(found) > 1:
        raise InputError(f"values holds {len(found):,} series: pass one at a time")
    array, timeline = found[0]
    wanted = np.flatnonzero(timeline.rows >= 0)
    rows_given = len(values)
    require_time_order("values", timeline, rows_given)

    warn(check_step("values", timeline, schema.time_step))
    if not continues:
        warn(_check_columns("values", schema, schema.inputs, [array]))
    if schema.pooling:
        return Checked.whole(_without_padding(array[wanted]))
    return Checked(array, wanted)


def check_data(schema: Schema, data: Any, names: Sequence[str]) -> list[np.ndarray]:
    """The columns ``names`` of each series in ``data`` from Python, each as (steps, columns).

    ``data`` is one series, a long table, or a list of either. No output lines up with its rows, so
    they are put in time order as those of a file are.
    """
    holds_many = isinstance(data, list | tuple) and len(data) > 0 and np.ndim(data[0]) > 0
    found = []
    for part in data if holds_many else [data]:
        found += _read("data", schema, part, names)
    series = [steps.values for steps in found]
    warn(check_series("data", schema, names, series, [steps.timeline for steps in found]))
    return series


def check_series(
    label: str,
    schema: Schema,
    names: Sequence[str],
    series: Sequence[np.ndarray],
    timelines: Iterable[Timeline],
) -> list[str]:
    """Refuse series that were read well and do not suit the model. Returns notes on the rest.

    Each of ``series`` has the shape (steps, columns), with the columns ``names``.
    """
    notes = []
    for timeline in timelines:
        notes += check_step(label, timeline, schema.time_step)
    notes += _check_columns(label, schema, names, series)
    return list(dict.fromkeys(notes))


def require_time_order(label: str, timeline: Timeline, rows: int) -> None:
    """Refuse a series of so many ``rows`` that had to be reordered or thinned out to be read."""
    taken = timeline.rows[timeline.rows >= 0]
    if not np.array_equal(taken, np.arange(rows)):
        raise InputError(
            f"the rows of {label} must run from the oldest to the newest, with one for each time. "
            "Sort them, as with sort_index or sort_values, and drop any repeats"
        )


def warn(notes: Iterable[str]) -> None:
    """Tell a caller in Python what the command line prints beside its results."""
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=4)


def _read(label: str, schema: Schema, data: Any, names: Sequence[str]) -> list[Steps]:
    known = {option.name for option in fields(ReadOptions)}
    remembered = {key: value for key, value in schema.reading.items() if key in known}
    if "sequence" in schema.reading and schema.pooling:
        remembered["series"] = schema.reading["sequence"]
    options = ReadOptions(**remembered)
    found = frames.read_series(label, data, names, options, ties=bool(schema.pooling))
    values = np.vstack([steps.values for steps in found])
    warn(_marks_of_gaps(label, names, values, options))
    return found


def _marks_of_gaps(
    label: str, names: Sequence[str], values: np.ndarray, options: ReadOptions
) -> list[str]:
    """A file is refused for these, with an option to overrule that. A method has no such option."""
    notes = []
    for name, column in zip(names, values.T, strict=True):
        for suspect in sentinels.examine(column, options).suspects:
            if suspect.far and sentinels.is_code(suspect.value):
                notes.append(
                    f"In the column {name!r} of {label}, {suspect.value:g} lies far from the other "
                    "values, and is taken as data. If it marks a gap, replace it by NaN."
                )
    return notes


def _check_columns(
    label: str, schema: Schema, names: Sequence[str], series: Sequence[np.ndarray]
) -> list[str]:
    """Gaps are filled from earlier values, which a column that is all gaps does not have."""
    is_empty = np.all([np.isnan(values).all(axis=0) for values in series], axis=0)
    empty = [name for name, all_gaps in zip(names, is_empty, strict=True) if all_gaps]
    if not empty:
        return []
    lacks_a_target = bool(schema.horizons) and any(name in schema.outputs for name in empty)
    if lacks_a_target or is_empty.all():
        raise InputError(f"{label} has no value at all for {listed(empty)}, which the model needs")
    return [f"{label} has no value at all for {listed(empty)}, so the outputs may be far off."]


def _without_padding(sequence: np.ndarray) -> np.ndarray:
    """Rows of NaN at the end only make sequences equally long."""
    known = np.flatnonzero(~np.isnan(sequence).all(axis=1))
    return sequence[: known.max(initial=0) + 1]
