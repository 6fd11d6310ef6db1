"""What the tasks on a user's file share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from plastica.core.settings import OpenFraction, Whole
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import default_washout
from plastica.io.cells import Name, ReadOptions, set_options
from plastica.io.selection import training_steps
from plastica.tasks.base import Data
from plastica.tasks.rate import RateTask

Made = TypeVar("Made")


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
        test_fraction: The share of the data that is held out.
        washout: Steps that are run but not fitted. None is 100, or a tenth of a short series.
        linear_lags: How many past inputs the linear baseline sees. 0 leaves it out.
    """

    path: str
    inputs: Name | Sequence[Name] | None
    test_fraction: OpenFraction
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

    def training_steps(self, steps: int) -> int:
        """The length of the training span in a series of ``steps``."""
        return training_steps(self.path, steps, self.test_fraction)

    def washout_of(self, steps: int) -> int:
        """The washout for a training span of that length."""
        if self.washout is None:
            return default_washout(steps)
        return self.washout
