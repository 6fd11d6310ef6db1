"""What the tasks on a user's file share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

import numpy as np

from plastica.core.settings import Interval, OpenFraction, Whole
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import (
    USUAL_TEST_FRACTION,
    Split,
    default_washout,
    split_by_length,
)
from plastica.io.cells import Name, ReadOptions, set_options
from plastica.io.selection import training_steps
from plastica.tasks.base import Data
from plastica.tasks.rate import RateTask

Made = TypeVar("Made")
Origins = Annotated[int, Interval(1, 100)]


class Loaded(dict[str, np.ndarray]):
    """The arrays that a task loaded, which keep what it makes of them without any randomness.

    All trials and jobs on the same data share that, so a series is prepared only once.
    """

    def __init__(self, task: "FileTask", arrays: Data) -> None:
        super().__init__(arrays)
        self.task = task
        self.kept: dict[str, Any] = {}


@dataclass(frozen=True, kw_only=True)
class FileTask(ReadOptions, RateTask):
    """A task on a file, which also takes all the :class:`ReadOptions`.

    Args:
        path: The file.
        inputs: The columns to feed. None is every column of numbers that is not a time, a part of
            the calendar, a counter, constant or mostly empty.
        test_fraction: The share of the data that is held out. ``auto`` is a fifth, but up to half
            of one short series, which is then tested from rolling origins.
        washout: Steps that are run but not fitted. None is 100, or a tenth of a short series.
        linear_lags: How many past inputs the linear baseline sees. 0 leaves it out.
    """

    path: str
    inputs: Name | Sequence[Name] | None
    test_fraction: OpenFraction | Literal["auto"]
    washout: Whole | None
    linear_lags: Whole

    def describe(self, data: Data) -> list[str]:
        return ["\n".join(data["notes"])]

    def pose_folds(self, data: Data) -> Sequence[Problem]:
        return self._once(data, "folds", lambda: self.pose(data, Streams(0)).folds())

    def _once(self, data: Data, name: str, make: Callable[[], Made]) -> Made:
        """What ``make`` gives. It is kept with the ``data`` if this very task loaded them."""
        if not isinstance(data, Loaded) or data.task != self:
            return make()
        if name not in data.kept:
            data.kept[name] = make()
        return data.kept[name]

    @property
    def reading(self) -> dict[str, Any]:
        """The read options that were set. A saved model reads new files with them."""
        return set_options(self)

    @property
    def held_fraction(self) -> float:
        """The share that is held out, unless the length of a series decides it."""
        if self.test_fraction == "auto":
            return USUAL_TEST_FRACTION
        return self.test_fraction

    def split_of(self, steps: int) -> Split:
        """How one series of ``steps`` is tested."""
        return Split(self.held_fraction, 1)

    def _rolling(self, steps: int, origins: int | None, needed: int = 0) -> Split:
        """:meth:`split_of`, given the task's ``origins`` and any more training steps ``needed``."""
        if self.test_fraction == "auto" and origins is None:
            # The washout counts twice, since a search must fit it into a shorter span.
            return split_by_length(steps, 2 * (self.washout or 0) + needed)
        return Split(self.held_fraction, origins or 1)

    def training_steps(self, steps: int) -> int:
        """The length of the training span in a series of ``steps``."""
        return training_steps(self.path, steps, self.split_of(steps).fraction)

    def washout_of(self, steps: int) -> int:
        """The washout for a training span of that length."""
        if self.washout is None:
            return default_washout(steps)
        return self.washout


def rolling_note(training_span: int, steps: int, origins: int) -> str:
    """The line that tells the user how ``test_fraction=auto`` has split a short series."""
    return (
        f"  The series is short, so its last {steps - training_span:,} steps are tested on, from "
        f"{origins} rolling origins. Only the first {training_span:,} adapt and tune."
    )
