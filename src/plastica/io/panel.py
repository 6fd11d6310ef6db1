"""The series of a file that is to be forecast, whatever its layout."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Name, ReadOptions, listed
from plastica.io.reading import read
from plastica.io.selection import choose_inputs, choose_targets, require_varying
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.io.times.timeline import Timeline

_LEAST_KNOWN_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Panel:
    """One series or many, end to end.

    Attributes:
        inputs: Of shape (steps of all series, inputs), with NaN for gaps.
        targets: The same, for the columns to forecast.
        input_names: One for each column of ``inputs``.
        target_names: One for each column of ``targets``.
        names: One for each series. A lone series has an empty name.
        timelines: The steps of each series.
        notes: What was read, for the user to check.
    """

    inputs: np.ndarray
    targets: np.ndarray
    input_names: list[str]
    target_names: list[str]
    names: list[str]
    timelines: list[Timeline]
    notes: list[str]

    @property
    def times(self) -> np.ndarray:
        """The time of each step, or its number if the series count time in different ways."""
        times = [timeline.times for timeline in self.timelines]
        if len({series.dtype.kind for series in times}) > 1:
            times = [1 + np.arange(len(series)) for series in times]
        return np.concatenate(times)

    def each(self, values: np.ndarray) -> list[np.ndarray]:
        """``values``, which has a row for each step, as one array for each series."""
        ends = np.cumsum([len(timeline.times) for timeline in self.timelines])
        return np.split(values, ends[:-1])


def read_panel(
    path: str,
    options: ReadOptions,
    targets: Sequence[Name],
    inputs: Sequence[Name] | None,
    split: Callable[[int, bool], int],
    only_targets: bool = False,
    feeds_targets: bool = True,
) -> Panel:
    """Read the columns to train on.

    Args:
        path: The file.
        options: How to read it.
        targets: Empty takes the only column that could be meant.
        inputs: None takes the targets, and every other column that is of use.
        split: The length of a series' training span, given its length and whether it is alone.
        only_targets: Feed nothing else.
        feeds_targets: False leaves the targets out of the inputs that None takes.
    """
    found = read(path, options, [*targets, *(inputs or ())])
    if isinstance(found, Sequences):
        return _choose_channels(found, targets, inputs, only_targets, feeds_targets)

    training = _training_steps(found, split)
    target_columns = choose_targets(found, targets)
    require_varying(found, target_columns, training, "target")
    if only_targets:
        inputs = found.names(target_columns)
    input_columns, left_out = choose_inputs(found, inputs, target_columns, training)
    if only_targets:
        left_out = dict.fromkeys(left_out, "closed loop")
    elif not inputs:
        sparse = [index for index in input_columns if _is_sparse(found.column(index)[training])]
        left_out |= dict.fromkeys(sparse, "mostly empty in the training span")
        input_columns = [index for index in input_columns if index not in sparse]
        if feeds_targets:
            input_columns = target_columns + input_columns
    return _of_table(found, input_columns, target_columns, left_out)


def read_named(
    path: str, options: ReadOptions, inputs: Sequence[str], targets: Sequence[str] = ()
) -> Panel:
    """Read the columns that a trained model names."""
    return panel_of(read(path, options, reserved_names(inputs, targets)), inputs, targets)


def reserved_names(inputs: Sequence[str], targets: Sequence[str]) -> list[str]:
    """The columns of a trained model that a new file must not use as its time or its names."""
    names = [*inputs, *targets]
    if len(inputs) > 1:
        return names
    # A lone channel is called 1. The file's first column may still be its time or its names.
    return [name for name in names if name != "1"]


def panel_of(found: DataTable | Sequences, inputs: Sequence[str], targets: Sequence[str]) -> Panel:
    """The columns with these names, of a file that has been read."""
    if isinstance(found, DataTable):
        return _of_table(found, found.find(inputs, "inputs"), found.find(targets, "target"), {})
    if len(found.channels) == 1 and len({*inputs, *targets}) == 1:
        found = replace(found, channels=list(inputs))
    return _of_sequences(found, list(inputs), list(targets))


def _training_steps(table: DataTable, split: Callable[[int, bool], int]) -> np.ndarray:
    """For each step of the table, whether it is in the training span of its series."""
    is_alone = len(table.series) == 1
    lengths = table.lengths.tolist()
    return np.concatenate([np.arange(length) < split(length, is_alone) for length in lengths])


def _is_sparse(values: np.ndarray) -> bool:
    return bool(np.mean(~np.isnan(values)) < _LEAST_KNOWN_SHARE)


def _of_table(
    table: DataTable, inputs: list[int], targets: list[int], left_out: dict[int, str]
) -> Panel:
    notes = table.describe(inputs, targets, left_out)
    if table.owners:
        notes.insert(1, f"  layout: {table.layout} ({len(table.series):,} in all)")
    values = table.numbers(inputs)
    return Panel(
        inputs=values,
        targets=table.numbers(targets) if targets else values[:, :0],
        input_names=table.names(inputs),
        target_names=table.names(targets),
        names=list(table.series),
        timelines=list(table.series.values()),
        notes=notes,
    )


def _choose_channels(
    found: Sequences,
    targets: Sequence[Name],
    inputs: Sequence[Name] | None,
    only_targets: bool,
    feeds_targets: bool,
) -> Panel:
    """As :func:`read_panel`, for a file of sequences."""
    _require_unlabelled(found)
    target_names = [str(name) for name in targets]
    if len(found.channels) == 1 and len(targets) == 1:  # any name fits a lone channel
        found = replace(found, channels=target_names)
    if not targets:
        if len(found.channels) > 1:
            raise InputError(f"task.target is required: name one of {listed(found.channels)}")
        target_names = found.channels

    if inputs:
        input_names = [str(name) for name in inputs]
    elif only_targets:
        input_names = list(target_names)
    else:
        input_names = [name for name in found.channels if name not in target_names]
        if feeds_targets:
            input_names = target_names + input_names
    return _of_sequences(found, input_names, target_names)


def _require_unlabelled(found: Sequences) -> None:
    if found.labels or found.targets is not None:
        problem = f"holds {found.contents}, which are not forecast. Use task=classify"
        raise InputError(f"{found.path} {problem}")


def _of_sequences(found: Sequences, inputs: list[str], targets: list[str]) -> Panel:
    _require_unlabelled(found)
    timelines = []
    for place, values in enumerate(found.sequences):
        steps = len(values)
        if found.timelines:
            whole = found.timelines[place]  # which may run on over padding that was dropped
            timelines.append(replace(whole, rows=whole.rows[:steps], times=whole.times[:steps]))
        else:
            timelines.append(Timeline.in_file_order(np.arange(steps)))
    return Panel(
        inputs=np.vstack(found.with_channels(inputs).sequences),
        targets=np.vstack(found.with_channels(targets).sequences),
        input_names=inputs,
        target_names=targets,
        names=found.names,
        timelines=timelines,
        notes=found.describe(),
    )
