"""A file as a table of named columns in time order."""

from collections.abc import Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.io import timeline
from plastica.io.cells import Name, ReadOptions, Sheet, listed, shown
from plastica.io.formats import read_sheet
from plastica.io.numbers import Numbers


class DataTable:
    """Columns by name, as numbers or as labels, with one entry for each time step.

    Args:
        sheet: The file's cells.
        options: How to read them.
        reserved: Columns that have a use, and so are not taken for the time.
        in_time_order: False keeps the file's order, as for a table of many sequences.
    """

    def __init__(
        self,
        sheet: Sheet,
        options: ReadOptions,
        reserved: Sequence[Name] = (),
        in_time_order: bool = True,
    ) -> None:
        self.sheet, self._numbers = sheet, Numbers(sheet, options)
        used = [index for name in reserved for index in sheet.matching(name)]
        order = timeline.time_order if in_time_order else timeline.file_order
        self.timeline = order(sheet, self._numbers, options, used)

    @classmethod
    def read(
        cls,
        path: str,
        options: ReadOptions,
        reserved: Sequence[Name] = (),
        in_time_order: bool = True,
    ) -> "DataTable":
        """Read the file at ``path``."""
        sheet = read_sheet(path, options, [str(name) for name in reserved])
        return cls(sheet, options, reserved, in_time_order)

    def names(self, columns: Sequence[int]) -> list[str]:
        """The names of ``columns``."""
        return [self.sheet.names[index] for index in columns]

    def find(self, names: Sequence[Name], key: str) -> list[int]:
        """The columns called ``names``. Without a header, any name fits a lone column of values."""
        if not self.sheet.has_header and len(names) == 1 and not self.sheet.matching(names[0]):
            usable = self.usable([])[0]
            if len(usable) == 1:
                self.sheet.notes.append(f"No header: column {usable[0] + 1} is {shown(names[0])}.")
                self.sheet.names[usable[0]] = str(names[0])
        found = [self.sheet.find(name, key) for name in names]
        if len(set(found)) < len(found):
            raise InputError(f"task.{key}={list(names)}: must not name a column twice")
        return found

    def numbers(self, columns: Sequence[int]) -> np.ndarray:
        """Of shape (steps, columns), with NaN for gaps."""
        rows = self.timeline.rows
        values = np.column_stack([self._numbers[index] for index in columns])
        return np.where(rows[:, None] >= 0, values[rows], np.nan)

    def labels(self, column: int) -> np.ndarray:
        """A column as text, empty for gaps."""
        cells = self.sheet.columns[column]
        texts = cells if cells.dtype == object else [f"{value:.15g}" for value in cells]
        gaps = {"?", "na", "n/a", "nan", *self._numbers.markers}
        labels = np.array([*("" if text.casefold() in gaps else text for text in texts), ""])
        return labels[self.timeline.rows]

    def usable(self, taken: Sequence[int]) -> tuple[list[int], dict[int, str]]:
        """The columns besides ``taken`` that can be inputs, and why each other one cannot."""
        usable, reasons = [], {}
        for index, name in enumerate(self.sheet.names):
            if index in taken or index in self.timeline.columns:
                continue
            if not self._numbers.is_numeric(index):
                reasons[index] = "text"
            elif np.isnan(self._numbers[index]).all():
                reasons[index] = "empty"
            elif timeline.is_counter(name, self._numbers[index]):
                reasons[index] = "a row counter"
            else:
                usable.append(index)
        return usable, reasons

    def describe(
        self, inputs: Sequence[int], targets: Sequence[int], left_out: dict[int, str]
    ) -> list[str]:
        """What was read, for the user to check."""
        sheet, line = self.sheet, self.timeline
        span = " to ".join(line.labels(np.array([0, len(line.rows) - 1])))
        time = (
            f"{listed(self.names(line.columns))} ({span})" if line.columns else "none (file order)"
        )
        gaps = np.isnan(self.numbers(inputs)).sum(axis=0)
        counted = [f"{n} in {name}" for name, n in zip(self.names(inputs), gaps, strict=True) if n]
        skipped = [f"{sheet.names[index]} ({reason})" for index, reason in left_out.items()]
        lines = [
            f"time: {time}",
            f"inputs: {listed(self.names(inputs))}",
            f"target: {listed(self.names(targets))}" if targets else "",
            f"left out: {listed(skipped)}" if skipped else "",
            f"gaps: {listed(counted)}. Inputs keep their last value. Targets are not scored."
            if counted
            else "",
            *sheet.notes,
        ]
        return [
            f"Read {len(sheet.lines):,} rows from {sheet.path}",
            *(f"  {t}" for t in lines if t),
        ]


def choose_inputs(
    table: DataTable, given: Sequence[Name] | None, taken: Sequence[int], training: slice | None
) -> tuple[list[int], dict[int, str]]:
    """The input columns, ``given`` or else all usable ones, and why the others are left out."""
    if given is not None:
        inputs = table.find(given, "inputs")
        others = set(range(len(table.sheet.names))) - {*inputs, *taken, *table.timeline.columns}
        if training is not None:
            require_varying(table, inputs, training, "inputs")
        return inputs, dict.fromkeys(sorted(others), "not in task.inputs")
    usable, reasons = table.usable(taken)
    flat = [
        index for index in usable if not _varies(table.numbers([index])[training or slice(None)])
    ]
    reasons |= dict.fromkeys(flat, "constant in the training span")
    return [index for index in usable if index not in flat], reasons


def require_varying(table: DataTable, columns: Sequence[int], training: slice, key: str) -> None:
    """Refuse a column that the user asked for and that has nothing to learn from."""
    for index, name in zip(columns, table.names(columns), strict=True):
        if not _varies(table.numbers([index])[training]):
            problem = "is constant or empty in the training span. Choose another"
            raise InputError(
                f"task.{key}: the column {shown(name)} of {table.sheet.path} {problem}"
            )


def _varies(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 1 and known.min() < known.max()
