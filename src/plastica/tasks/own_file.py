"""What the tasks on a user's file share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from plastica.core.settings import OpenFraction, Whole
from plastica.evaluation.splits import default_washout
from plastica.io.cells import Name, ReadOptions, set_options
from plastica.io.selection import training_steps
from plastica.tasks.base import Data
from plastica.tasks.rate import RateTask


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
