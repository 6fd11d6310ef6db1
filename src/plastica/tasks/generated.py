"""What the tasks on one generated series share: they can have more of it, and shift it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plastica.core.streams import Streams
from plastica.data.cache import Cache, Dataset
from plastica.evaluation.supervised import Supervised
from plastica.tasks.base import Data
from plastica.tasks.rate import RateTask

_CONTINUATION = 2  # as a multiple of the series' own length


@dataclass(frozen=True, kw_only=True)
class GeneratedTask(RateTask):
    """A task whose data are arrays with a row for each step of ``series``."""

    series: Dataset

    def pose_twin(self, data: Data, streams: Streams) -> Supervised | None:
        """A random system is drawn anew. Any other runs on, past the end of the ``data``."""
        length = len(data["series"])
        rng = streams("other data")
        if redrawn := self.series.redrawn(rng, length):
            other_data = replace(self, series=redrawn).load(Cache(None))
        elif self._continued:
            first = length + rng.integers((_CONTINUATION - 1) * length + 1)
            other_data = {name: rows[first:][:length] for name, rows in self._continued.items()}
        else:
            return None
        return self.pose(other_data, streams).as_stream()

    @cached_property
    def _continued(self) -> Data:
        """The task's data and what follows them. It is empty if the series has no ``length``."""
        length = getattr(self.series, "length", None)
        if length is None:
            return {}
        longer = replace(self.series, length=(1 + _CONTINUATION) * length)  # type: ignore[call-arg]
        return replace(self, series=longer).load(Cache(None))

    def shifted_series(self, data: Data, first: int, size: float) -> np.ndarray:
        """The series, whose level moves by ``size`` standard deviations at the row ``first``."""
        series = data["series"]
        shifts = np.zeros((len(series), 1))
        shifts[first:] = size
        return self.series.shifted(series, shifts)
