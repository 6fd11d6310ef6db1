"""The columns of a table that has a label at each step, of one recording or of several."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Name, as_list
from plastica.io.records import Record, records_of, require_columns
from plastica.io.selection import choose_inputs, require_apart
from plastica.io.table import DataTable


@dataclass(frozen=True, eq=False)
class LabelledSteps:
    """One file's recordings, end to end.

    Attributes:
        inputs: Of shape (steps, inputs), with NaN for gaps.
        labels: That of each step as it is spelt, or empty.
        weights: How much each step counts in training.
        input_names: One for each column of ``inputs``.
        target_name: That of the column of labels.
        declared_classes: The labels that the file's format declares.
        records: Each recording's name and times.
        lengths: The number of steps in each recording.
        speakers: Who each recording is from. Empty if no column says so.
        notes: What was read, for the user to check.
    """

    inputs: np.ndarray
    labels: np.ndarray
    weights: np.ndarray
    input_names: list[str]
    target_name: str
    declared_classes: Sequence[str]
    records: list[Record]
    lengths: np.ndarray
    speakers: np.ndarray
    notes: list[str]

    @classmethod
    def choose(
        cls,
        table: DataTable,
        target: Name | None,
        inputs: Sequence[Name] | None,
        training: slice | None,
        speaker: Name | None = None,
        weight: Name | None = None,
    ) -> "LabelledSteps":
        """Take the columns with these names.

        Args:
            table: The file.
            target: None is the last column.
            inputs: None takes all other columns that are of use.
            training: The steps in which each input must vary. None checks no named input.
            speaker: The column that says who each recording is from, if any.
            weight: The column of the steps' weights. None gives each the weight 1.
        """
        path = table.sheet.path
        last_column = len(table.sheet.names) - 1
        (labels,) = table.find(as_list(target), "target") or [last_column]
        speaker_columns = table.find(as_list(speaker), "speaker")
        weight_columns = table.find(as_list(weight), "sample_weight")
        named = table.find(inputs or [], "inputs")
        require_apart(table.names([labels]), table.names(named))
        taken = [labels, *speaker_columns, *weight_columns]
        columns, left_out = choose_inputs(table, inputs, taken, training)
        if not columns:
            raise InputError(f"task.inputs: {path} needs input columns other than the target")

        weights = np.ones(len(table.rows))
        if weight_columns:
            weights = table.column(weight_columns[0])
        speakers = np.empty(0, str)
        if speaker_columns:
            first_steps = table.lengths.cumsum() - table.lengths
            speakers = table.labels(speaker_columns[0])[first_steps].astype(str)
        return cls(
            inputs=table.numbers(columns),
            labels=table.labels(labels),
            weights=weights,
            input_names=table.names(columns),
            target_name=table.sheet.names[labels],
            declared_classes=table.sheet.classes.get(labels, ()),
            records=records_of(path, list(table.series), list(table.series.values())),
            lengths=table.lengths,
            speakers=speakers,
            notes=table.describe(columns, [labels], left_out),
        )

    def read_alike(self, table: DataTable, speaker: Name | None) -> "LabelledSteps":
        """The same columns of a test file, which needs no weights."""
        require_columns(table, [*self.input_names, self.target_name])
        return self.choose(table, self.target_name, self.input_names, None, speaker)
