"""The series of a file that is to be forecast, whatever its layout."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Name, ReadOptions, listed
from plastica.io.reading import read
from plastica.io.selection import choose_inputs, choose_targets, require_apart, require_varying
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.io.times.timeline import Timeline

_LEAST_KNOWN_SHARE = 0.5

Column = TypeVar("Column", int, str)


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
        known_names: The inputs whose future values are known.
    """

    inputs: np.ndarray
    targets: np.ndarray
    input_names: list[str]
    target_names: list[str]
    names: list[str]
    timelines: list[Timeline]
    notes: list[str]
    known_names: list[str] = field(default_factory=list)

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

    def without_plans(self) -> "Panel":
        """Without the steps after each series' last target, which only plan its known inputs."""
        inputs = []
        targets = []
        timelines = []
        by_series = zip(
            self.each(self.inputs), self.each(self.targets), self.timelines, strict=True
        )
        for its_inputs, its_targets, timeline in by_series:
            past = slice(steps_to_last_value(its_targets))
            inputs.append(its_inputs[past])
            targets.append(its_targets[past])
            timelines.append(timeline.part(past))
        targets_of_all = np.vstack(targets)
        planned = len(self.targets) - len(targets_of_all)
        notes = list(self.notes)
        if planned:
            notes.append(
                f"  {planned:,} steps come after the last target, and are left for --future."
            )
        return replace(
            self, inputs=np.vstack(inputs), targets=targets_of_all, timelines=timelines, notes=notes
        )


def steps_to_last_value(values: np.ndarray) -> int:
    """The rows of ``values`` (time, columns) up to the last that is not all gaps, or else 1."""
    return int(np.flatnonzero(~np.isnan(values).all(axis=1)).max(initial=0)) + 1


def read_panel(
    path: str,
    options: ReadOptions,
    targets: Sequence[Name],
    inputs: Sequence[Name] | None,
    split: Callable[[int, bool], int],
    only_targets: bool = False,
    feeds_targets: bool = True,
    known: Sequence[Name] = (),
) -> Panel:
    """Read the columns to train on.

    Args:
        path: The file.
        options: How to read it.
        targets: Empty takes the only column that could be meant.
        inputs: None takes the targets, and every other column that is of use.
        split: The length of a series' training span, given its length and whether it is alone.
        only_targets: Feed no column unasked. The targets then come first, and the known last.
        feeds_targets: False leaves the targets out of the inputs that None takes.
        known: Columns whose future values are known. They are always fed.
    """
    found = read(path, options, [*targets, *(inputs or ()), *known])
    if isinstance(found, Sequences):
        return _choose_channels(found, targets, inputs, only_targets, feeds_targets, known)

    target_columns = choose_targets(found, targets)
    known_columns = found.find(known, "known")
    require_apart(found.names(target_columns), found.names(known_columns), "known")
    training = _training_steps(found, split, target_columns if known else [])
    require_varying(found, target_columns, training, "target")
    require_varying(found, known_columns, training, "known")
    if only_targets and not inputs:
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

    input_columns = _in_order(input_columns, target_columns if only_targets else [], known_columns)
    left_out = {index: why for index, why in left_out.items() if index not in known_columns}
    panel = _of_table(found, input_columns, target_columns, left_out)
    return replace(panel, known_names=found.names(known_columns))


def _in_order(inputs: list[Column], first: list[Column], last: list[Column]) -> list[Column]:
    """The columns ``first``, then all other ``inputs``, and then the columns ``last``."""
    between = [column for column in inputs if column not in first + last]
    return first + between + last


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


def _training_steps(
    table: DataTable, split: Callable[[int, bool], int], planned_after: Sequence[int]
) -> np.ndarray:
    """For each step of the table, whether it is in the training span of its series.

    If any columns are ``planned_after``, a series ends with their last value.
    """
    is_alone = len(table.series) == 1
    lengths = table.lengths.tolist()
    ends = lengths
    if planned_after:
        values = np.column_stack([table.column(index) for index in planned_after])
        ends = list(map(steps_to_last_value, np.split(values, np.cumsum(lengths[:-1], dtype=int))))
    pairs = zip(lengths, ends, strict=True)
    return np.concatenate([np.arange(length) < split(end, is_alone) for length, end in pairs])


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
    known: Sequence[Name],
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
    known_names = [str(name) for name in known]
    require_apart(target_names, known_names, "known")
    input_names = _in_order(input_names, target_names if only_targets else [], known_names)
    return replace(_of_sequences(found, input_names, target_names), known_names=known_names)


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
            timelines.append(whole.part(slice(steps)))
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
