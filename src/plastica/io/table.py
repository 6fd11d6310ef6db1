"""A file as a table of named columns in time order."""

from collections.abc import Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.io import long, sentinels
from plastica.io.cells import Name, folded, listed, shown
from plastica.io.columns import Numbers
from plastica.io.times.calendar_columns import COUNTER_NAMES, is_calendar, is_counter
from plastica.io.times.finding import is_dated
from plastica.io.times.order import time_order
from plastica.io.times.parts import Found
from plastica.io.times.timeline import Timeline, span_of

_MOST_NOTES = 20


class DataTable:
    """Columns by name, as numbers or as labels, with one entry for each time step.

    A *row* is a place in the file, and a *step* is a place in time. The two differ where the file
    runs backwards, lacks the row for some time, or mixes the rows of several series.

    Args:
        numbers: The file's cells.
        time: The time of each row, if the file gives it.
        owners: The columns that tell the series of a long table apart.
        ties: Whether a series may repeat a time.

    Attributes:
        series: The steps of each series, by its name. A lone series has an empty name.
        rows: The sheet's row at each step of one series after another, or -1 if there is none.
        time_columns: The columns that give the time.
    """

    def __init__(
        self, numbers: Numbers, time: Found | None, owners: Sequence[int] = (), ties: bool = False
    ) -> None:
        self.sheet = numbers.sheet
        self.owners = owners
        self.time_columns = time.columns if time else []
        self._numbers = numbers
        self._time = time
        self._findings: dict[int, sentinels.Findings] = {}

        all_rows = np.arange(len(self.sheet.lines))
        rows_by_series = long.members(numbers, list(owners)) if owners else {"": all_rows}
        self.series: dict[str, Timeline] = {}
        for name, rows in rows_by_series.items():
            if time:
                self.series[name] = time_order(numbers, time, rows, ties)
            else:
                self.series[name] = self._without_time(rows)
        self.rows = np.concatenate([timeline.rows for timeline in self.series.values()])
        self._steps_are_rows = np.array_equal(self.rows, all_rows)

    def _without_time(self, rows: np.ndarray) -> Timeline:
        """The rows as they stand, unless a first column that numbers them falls."""
        if self._numbers.options.time is not False and self._counter_falls(rows):
            self.sheet.notes.append("The row counter falls, so the rows were reversed.")
            rows = rows[::-1]
        return Timeline.in_file_order(rows)

    def _counter_falls(self, rows: np.ndarray) -> bool:
        name = self.sheet.names[0]
        is_unnamed_index = self.sheet.has_header and not self.sheet.is_named(0)
        if folded(name) not in COUNTER_NAMES and not is_unnamed_index:
            return False
        values = self._numbers.get(0)
        if values is None or not is_counter(name, values[rows]):
            return False
        return bool(values[rows[0]] > values[rows[1]])

    @property
    def timeline(self) -> Timeline:
        """The steps of its first series, which for most tables is the only one."""
        return next(iter(self.series.values()))

    @property
    def lengths(self) -> np.ndarray:
        """The number of steps in each series."""
        return np.array([len(timeline.rows) for timeline in self.series.values()])

    @property
    def layout(self) -> str:
        """How the file holds its series, in words."""
        if not self.owners:
            return "one time step in each row"
        return f"a long table, with one series for each {' and '.join(self.names(self.owners))}"

    def names(self, columns: Sequence[int]) -> list[str]:
        """The names of ``columns``."""
        return [self.sheet.names[index] for index in columns]

    def find(self, names: Sequence[Name], key: str) -> list[int]:
        """The columns called ``names`` by the option ``task.<key>``.

        Without a header, any name fits a lone column of values, which takes that name.
        """
        if not self.sheet.has_header and len(names) == 1 and not self.sheet.matching(names[0]):
            usable, _ = self.usable([])
            if len(usable) == 1:
                self.sheet.notes.append(f"No header: column {usable[0] + 1} is {shown(names[0])}.")
                self.sheet.names[usable[0]] = str(names[0])
        found = [self.sheet.find(name, key) for name in names]
        if len(set(found)) < len(found):
            raise InputError(f"task.{key}={list(names)}: must not name a column twice")
        return found

    def column(self, index: int) -> np.ndarray:
        """One column at each step, with NaN for gaps. It is not checked for values like -9999."""
        values = self._numbers[index]
        if self._steps_are_rows:
            return values
        return np.where(self.rows >= 0, values[self.rows], np.nan)

    def numbers(self, columns: Sequence[int]) -> np.ndarray:
        """An array of (steps, columns), with NaN for gaps. A value like -9999 is refused."""
        for index in columns:
            if self.suspects(index):
                raise self._suspect_error(index)
        return np.column_stack([self.column(index) for index in columns])

    def suspects(self, index: int) -> list[sentinels.Suspect]:
        """The values of a column that probably stand for gaps."""
        return self._examined(index).suspects

    def doubts(self, columns: Sequence[int]) -> list[str]:
        """Notes on the values of ``columns`` that are read as data, but could stand for gaps."""
        notes = []
        for index in dict.fromkeys(columns):
            name = listed([self.sheet.names[index]])
            for doubt in self._examined(index).doubts:
                notes.append(doubt.note(name, self._numbers.options))
        return notes

    def _examined(self, index: int) -> sentinels.Findings:
        if index not in self._findings:
            self._findings[index] = sentinels.examine(self._numbers[index], self._numbers.options)
        return self._findings[index]

    def _suspect_error(self, index: int) -> InputError:
        """Points at one suspect of a column. Its advice settles those of all columns at once."""
        names = self.sheet.names
        readable = [column for column in range(len(names)) if self.is_readable(column)]
        suspects = {names[column]: self.suspects(column) for column in (index, *readable)}
        values = {names[column]: self._numbers[column] for column in readable}
        fix = sentinels.advice(suspects, values, self._numbers.options)

        suspect = self.suspects(index)[0]
        problem = suspect.reason
        if suspect.times > 1:
            problem = f"occurs {suspect.times:,} times, and {problem}"
        row = int((self._numbers[index] == suspect.value).argmax())
        return self.sheet.problem(row, index, f"{problem}. {fix}")

    def labels(self, column: int) -> np.ndarray:
        """A column as it is spelt, and empty at steps that have no row."""
        return np.append(self.sheet.texts(column), "")[self.rows]  # row -1 is the empty text

    def is_numeric(self, index: int) -> bool:
        """Whether a column holds numbers, for the most part."""
        return self._numbers.is_numeric(index)

    def is_readable(self, index: int) -> bool:
        """Whether a column holds numbers, and no cell that would be refused."""
        return self._numbers.get(index) is not None

    def is_flag(self, index: int) -> bool:
        """Whether a column holds yes and no."""
        return self._numbers.is_flag(index)

    def usable(self, taken: Sequence[int]) -> tuple[list[int], dict[int, str]]:
        """The columns besides ``taken`` that can be inputs, and why each other one cannot."""
        has_a_use = {*taken, *self.time_columns, *self.owners}
        usable = []
        reasons = {}
        for index in range(len(self.sheet.names)):
            if index in has_a_use:
                continue
            reason = self._why_no_input(index)
            if reason:
                reasons[index] = reason
            else:
                usable.append(index)
        return usable, reasons

    def _why_no_input(self, index: int) -> str | None:
        if not self._numbers.is_numeric(index):
            return "dates" if is_dated(self._numbers, index) else "text"
        values = self._numbers[index]
        if np.isnan(values).all():
            return "empty"
        if is_counter(self.sheet.names[index], values):
            return "a row counter"
        if self._restates_calendar(index):
            return "the calendar"
        suspects = self.suspects(index)
        if not suspects:
            return None
        # Stopping the run for a column that nobody named is worth it only if mending it is.
        is_clear = any(suspect.far for suspect in suspects)
        is_common = suspects[0].times > sentinels.COMMON_SHARE * len(values)
        if is_common or not is_clear:
            return f"{suspects[0].value:g} may mark gaps: name it in task.missing or task.real"
        return None

    def _restates_calendar(self, index: int) -> bool:
        rows: slice | np.ndarray = slice(None)
        if not self._steps_are_rows:
            rows = self.timeline.rows[self.timeline.rows >= 0]
        times = self._time.times.local[rows] if self._time else None
        return is_calendar(self.sheet.names[index], self._numbers[index][rows], times)

    def describe_time(self) -> list[str]:
        """A line with the columns, span and step of the time, then what is irregular about it."""
        if not self.time_columns:
            is_reversed = self.timeline.rows[0] > self.timeline.rows[-1]
            end = "last" if is_reversed else "first"
            return [f"time: none, so the {end} row is taken as the oldest"]
        timelines = list(self.series.values())
        lines = [f"time: {listed(self.names(self.time_columns))} ({span_of(timelines)})"]
        if any(timeline.spacing is None and len(timeline.rows) > 1 for timeline in timelines):
            lines.append("The times are not evenly spaced. Each row counts as one step.")
        absent = (self.rows < 0).sum()
        if absent:
            lines.append(f"{absent:,} time steps have no row, and count as gaps.")
        return lines

    def describe(
        self, inputs: Sequence[int], targets: Sequence[int], left_out: dict[int, str]
    ) -> list[str]:
        """What was read, for the user to check. ``left_out`` gives the reason for each column."""
        time, *time_remarks = self.describe_time()
        lines = [time, f"inputs: {listed(self.names(inputs))}"]
        if targets:
            lines.append(f"target: {listed(self.names(targets))}")
        if left_out:
            reasons = [f"{self.sheet.names[index]} ({why})" for index, why in left_out.items()]
            lines.append(f"left out: {listed(reasons)}")
        gaps = self._gap_counts(inputs)
        if gaps:
            treatment = "Inputs keep their last value. Targets are not scored."
            lines.append(f"gaps: {listed(gaps)}. {treatment}")
        numeric_targets = [index for index in targets if self.is_readable(index)]
        notes = [*self.sheet.notes, *self.doubts([*numeric_targets, *inputs])]
        lines += list(dict.fromkeys(notes))[:_MOST_NOTES]
        lines += time_remarks
        heading = f"Read {len(self.sheet.lines):,} rows from {self.sheet.path}"
        return [heading, *(f"  {line}" for line in lines)]

    def _gap_counts(self, columns: Sequence[int]) -> list[str]:
        counts = []
        for index in columns:
            gaps = np.isnan(self.column(index)).sum()
            if gaps:
                counts.append(f"{gaps} in {self.sheet.names[index]}")
        return counts
