"""The measured records of a system, and how a part of them is held out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError

_USUAL_WASHOUT = 50
_FEWEST_STEPS = 10
_VALIDATION_FRACTION = 0.3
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


def split_for_validation(
    records: Sequence[Record], washout: int
) -> tuple[list[Record], list[Record]]:
    """The earlier parts of ``records``, to fit, and their ends, to simulate.

    Of long or many records only a part is used, so that a choice costs the same at any size.

    Args:
        records: The training records.
        washout: How many steps set the state before each end.
    """
    fitted = []
    judged = []
    for record in _affordable(records):
        steps = record.complete_steps
        fitted_count = int(len(steps) * (1 - _VALIDATION_FRACTION))
        if fitted_count:
            fitted.append(record.until(steps[fitted_count]))
            judged.append(record.until(steps[-1] + 1).counted_from(steps[fitted_count], washout))
    count = sum(len(record.complete_steps) for record in records)
    if count < _FEWEST_STEPS or not fitted:
        raise InputError(
            f"only {count} training steps come after the washout and have all their outputs, and "
            f"{_FEWEST_STEPS} are needed. Give a longer record, or a shorter washout"
        )
    return fitted, judged


def _affordable(records: Sequence[Record]) -> list[Record]:
    """Some of the ``records``, evenly spread among them, and of each its last steps."""
    usable = [record for record in records if len(record.complete_steps)]
    stride = max(math.ceil(len(usable) / _MOST_RECORDS_IN_A_CHOICE), 1)
    chosen = usable[::stride]
    total = sum(len(record.complete_steps) for record in chosen)
    if total <= _MOST_STEPS_IN_A_CHOICE:
        return chosen

    shortened = []
    for record in chosen:
        steps = record.complete_steps
        kept_count = math.ceil(len(steps) * _MOST_STEPS_IN_A_CHOICE / total)
        shortened.append(record.counted_from(steps[-kept_count], record.washout))
    return shortened
