"""The measured records of a system, and how a part of them is held out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError

REST_STEPS = 200
"""Before a record begins, its first values are taken to have held for so many steps."""

_USUAL_WASHOUT = 50
_FEWEST_STEPS = 10
_LEAST_SATURATED_SHARE = 0.01
_FEWEST_INPUTS_AT_A_LIMIT = 5
_PARTS = 4
_MOST_FOLDS = 4
_MOST_STEPS_IN_A_CHOICE = 9000
_MOST_RECORDS_IN_A_CHOICE = 12


class Record(NamedTuple):
    """One unbroken run of a system.

    Attributes:
        inputs: Of shape (time, inputs).
        outputs: Of shape (time, outputs). NaN marks one that was not measured.
        washout: So many of the first steps only set the state. They are neither fitted nor scored.
    """

    inputs: np.ndarray
    outputs: np.ndarray
    washout: int

    @property
    def counted_outputs(self) -> np.ndarray:
        """Those after the washout."""
        return self.outputs[self.washout :]

    @property
    def complete_steps(self) -> np.ndarray:
        """The steps after the washout at which every output was measured."""
        return self.washout + np.flatnonzero(~np.isnan(self.counted_outputs).any(axis=1))

    def until(self, end: int) -> "Record":
        """Its steps before ``end``."""
        return Record(self.inputs[:end], self.outputs[:end], self.washout)

    def counted_from(self, first: int, washout: int) -> "Record":
        """Its steps from ``first`` on, with up to ``washout`` earlier ones to set the state."""
        start = max(first - washout, 0)
        return Record(self.inputs[start:], self.outputs[start:], first - start)


def usual_washout(steps: int) -> int:
    """The steps that set the state in records of this length, if the user names no number."""
    return min(_USUAL_WASHOUT, max(steps // 10, 1))


def end_to_end(records: Sequence[Record]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """All inputs, all outputs, and the rows of the records' complete steps among them."""
    steps = []
    first = 0
    for record in records:
        steps.append(first + record.complete_steps)
        first += len(record.inputs)
    inputs = np.vstack([record.inputs for record in records])
    outputs = np.vstack([record.outputs for record in records])
    return inputs, outputs, np.concatenate(steps)


def saturation_limits(records: Sequence[Record]) -> tuple[np.ndarray, np.ndarray]:
    """The floor and the ceiling of each output, which are infinite where it has none.

    A full tank, or a sensor at the end of its range, stays at exactly one value whatever the input
    does. A level that merely rests under one input is no limit, nor is the rare last digit of a
    coarse sensor.
    """
    inputs, outputs, steps = end_to_end(records)

    def limit_of(values: np.ndarray) -> float:
        """The ceiling of ``values``."""
        levels, counts = np.unique(values, return_counts=True)
        is_common = counts[-1] >= _LEAST_SATURATED_SHARE * len(values)
        if len(levels) < 2 or not is_common or counts[-1] <= counts[-2]:
            return np.inf
        inputs_there = np.unique(inputs[steps[values == levels[-1]]], axis=0)
        return levels[-1] if len(inputs_there) >= _FEWEST_INPUTS_AT_A_LIMIT else np.inf

    columns = outputs[steps].T
    floors = [-limit_of(-values) for values in columns]
    ceilings = [limit_of(values) for values in columns]
    return np.array(floors), np.array(ceilings)


class Fold(NamedTuple):
    """Training records, cut into the parts that are ``fitted`` and those that are ``judged``."""

    fitted: list[Record]
    judged: list[Record]


def require_enough(records: Sequence[Record]) -> list[Record]:
    """Those of the training ``records`` that can be cut into folds, of which there must be one."""
    count = sum(len(record.complete_steps) for record in records)
    usable = [record for record in records if len(record.complete_steps) >= _PARTS]
    if count < _FEWEST_STEPS or not usable:
        raise InputError(
            f"only {count} training steps come after a washout and have all their outputs. At "
            f"least {_FEWEST_STEPS} are needed, and {_PARTS} in one record. Give longer records, "
            "or a shorter washout"
        )
    return usable


def folds_of(records: Sequence[Record], washout: int) -> list[Fold]:
    """Folds that each hold out one quarter of every record, beginning with the last.

    A choice is to cost about the same at any size. So short records get all four folds and longer
    ones fewer, and of very long or very many records only a part is used.

    Args:
        records: The training records.
        washout: The most steps that set the state before a held-out part.
    """
    usable = _affordable(require_enough(records))
    cost = sum(len(record.inputs) + REST_STEPS for record in usable)
    fold_count = min(max(_MOST_STEPS_IN_A_CHOICE // cost, 1), _MOST_FOLDS)
    return [_fold(usable, _PARTS - 1 - number, washout) for number in range(fold_count)]


def _fold(records: Sequence[Record], part: int, washout: int) -> Fold:
    """The fold that holds out the ``part`` with that number."""
    fold = Fold([], [])
    for record in records:
        held_out = np.array_split(record.complete_steps, _PARTS)[part]
        first = held_out[0]
        end = held_out[-1] + 1
        fold.judged.append(record.until(end).counted_from(first, washout))
        if part > 0:
            fold.fitted.append(record.until(first))
        if part < _PARTS - 1:
            fold.fitted.append(record.counted_from(end, washout))
    return fold


def _affordable(records: Sequence[Record]) -> list[Record]:
    """Some of the ``records``, evenly spread among them, and of each its last steps."""
    stride = max(math.ceil(len(records) / _MOST_RECORDS_IN_A_CHOICE), 1)
    chosen = list(records[::stride])
    total = sum(len(record.complete_steps) for record in chosen)
    if total <= _MOST_STEPS_IN_A_CHOICE:
        return chosen

    shortened = []
    for record in chosen:
        steps = record.complete_steps
        kept_count = math.ceil(len(steps) * _MOST_STEPS_IN_A_CHOICE / total)
        shortened.append(record.counted_from(steps[-kept_count], record.washout))
    return shortened
