"""Predicting one number for each of many sequences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.evaluation.sequences import SequenceRegression
from plastica.io.cells import ReadOptions, Sheet, as_list
from plastica.io.columns import Numbers
from plastica.io.reading import holds_sequences
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.measures.metrics import NRMSE, RMSE, Metric
from plastica.tasks.base import Data
from plastica.tasks.labelled import LabelledTask
from plastica.tasks.own_file import Loaded


@dataclass(frozen=True, kw_only=True)
class Regress(LabelledTask):
    """Predict a number for each sequence. The training mean and a linear model are scored too."""

    figures = ("scores",)

    @property
    def metrics(self) -> Sequence[Metric]:
        return [NRMSE, RMSE]

    @property
    def objectives(self) -> list[str]:
        return [NRMSE.name]

    def load(self, cache: Cache) -> Data:
        found = self._read(self.path, as_list(self.inputs))
        if not holds_sequences(found):
            fix = (
                "Use task=forecast, or name the column that tells sequences apart in task.sequence"
            )
            raise InputError(f"{self.path} is one series. {fix}")
        data, files = self._load_sequences(found)
        targets = [_targets_of(file, self, self._target_name) for file in files]
        return Loaded(self, data | {"labels": np.concatenate(targets)})

    @property
    def _target_name(self) -> str:
        return str(self.target or "target")

    def pose(self, data: Data, streams: Streams) -> SequenceRegression:
        targets = data["labels"]
        known = np.flatnonzero(np.isfinite(targets))
        train, test = self._split_sequences(data, known, strata=np.zeros(len(targets)))
        if np.ptp(targets[test]) == 0:
            raise InputError(
                f"the test sequences of {self.path} all have one target. Hold out more"
            )
        fields = self._sequence_problem_fields(
            data, train, test, streams("data"), kind="regression", outputs=[self._target_name]
        )
        return SequenceRegression(**fields, calibrate=False)


def _targets_of(file: Sequences, options: ReadOptions, name: str) -> np.ndarray:
    """One number for each sequence, read as any column is. In a message, a line is a sequence."""
    if file.targets is not None:
        cells = file.targets
    elif file.labels is not None:
        cells = np.array(file.labels)
    else:
        raise InputError(f"{file.path} holds {file.contents}, and no numbers to predict")
    sheet = Sheet.of_arrays(f"The targets of {file.path}", [name], [cells])
    numbers = Numbers(sheet, options)
    if not numbers.is_numeric(0):
        raise InputError(f"{file.path} holds {file.contents}. For labels, use task=classify")
    return DataTable(numbers, None).numbers([0])[:, 0]
