"""Putting a sheet's rows in time order, on an even grid where the times allow it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

import numpy as np

from plastica.io.cells import ReadOptions, Sheet, first_row, folded
from plastica.io.dates import CLOCK, is_date, read_dates, to_times
from plastica.io.numbers import Numbers

_PARTS = ("year", "month", "day", "hour", "minute", "second")
_TIME_NAMES = {"t", "time", "date", "datetime", "timestamp", "epoch", "period", "step", *_PARTS}
_COUNTER_NAMES = {"no", "no.", "nr", "n", "#", "id", "index", "row", "unnamed: 0"}
_EVEN_SHARE = 0.9


@dataclass
class Timeline:
    """The steps of a series.

    Attributes:
        rows: The sheet's row at each step, or -1 where the file has none for that time.
        times: The time of each step: dates, numbers, or else row numbers from 1.
        columns: The columns that the times came from.
        spacing: The time between steps, if it is even.
    """

    rows: np.ndarray
    times: np.ndarray
    columns: list[int] = field(default_factory=list)
    spacing: Any = 1

    def labels(self, steps: np.ndarray) -> list[str]:
        """The times of ``steps`` as text. Past the end they are continued, if spacing is even."""
        beyond = np.maximum(steps - (len(self.times) - 1), 0)
        times = self.times[steps - beyond]
        if self.spacing is not None:
            times = times + beyond * self.spacing
        texts = times.astype(str) if times.dtype.kind == "M" else [f"{t:.15g}" for t in times]
        known = (beyond == 0) | (self.spacing is not None)
        return np.where(known, texts, "").tolist()


def is_counter(name: str, values: np.ndarray) -> bool:
    """Whether a column only numbers the rows: by equal steps, or by rising under such a name."""
    steps = np.diff(values)
    if len(steps) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    by_name = folded(name) in _COUNTER_NAMES and bool((values % 1 == 0).all())
    return by_name or np.allclose(steps, steps[0], rtol=1e-6, atol=0)


def file_order(sheet: Sheet, numbers: Numbers, options: ReadOptions, used: list[int]) -> Timeline:
    """The rows as they stand. Time columns are found only so that they are not taken for inputs."""
    rows = np.arange(len(sheet.lines))
    return Timeline(rows, rows + 1, _time_columns(sheet, numbers, options, used))


def time_order(sheet: Sheet, numbers: Numbers, options: ReadOptions, used: list[int]) -> Timeline:
    """The rows from oldest to newest. The columns ``used`` are not taken for time."""
    columns = _time_columns(sheet, numbers, options, used)
    rows = np.arange(len(sheet.lines))
    if not columns:
        first = numbers[0] if numbers.is_numeric(0) and 0 not in used else rows
        if options.time is not False and is_counter(sheet.names[0], first) and first[0] > first[1]:
            sheet.notes.append("The row counter falls, so the rows were reversed.")
            return Timeline(rows[::-1], rows + 1)
        return Timeline(rows, rows + 1)

    times = _coarsest(_read_times(sheet, numbers, columns, options))
    if (times[1:] < times[:-1]).sum() > (times[1:] > times[:-1]).sum():
        rows = rows[::-1]
        sheet.notes.append("The newest row comes first, so the rows were reversed.")
    if (back := first_row(times[rows][1:] < times[rows][:-1])) is not None:
        if not options.sort:
            fix = "Add task.sort=true, or task.time=false to keep the file's order"
            raise sheet.problem(rows[back + 1], columns[0], f"is out of order. {fix}")
        rows = rows[np.argsort(times[rows], kind="stable")]
        sheet.notes.append("The rows were sorted by time.")

    repeated = times[rows][1:] == times[rows][:-1]
    if repeated.any():
        if options.repeats is None:
            fix = "Add task.repeats=first, last or keep"
            raise sheet.problem(rows[repeated.argmax() + 1], columns[0], f"repeats a time. {fix}")
        sheet.notes.append(f"{repeated.sum()} rows repeat a time (task.repeats={options.repeats}).")
        if options.repeats != "keep":
            rows = rows[
                ~(np.r_[False, repeated] if options.repeats == "first" else np.r_[repeated, False])
            ]
    return _on_grid(sheet, Timeline(rows, times[rows], columns, None))


def _time_columns(
    sheet: Sheet, numbers: Numbers, options: ReadOptions, used: list[int]
) -> list[int]:
    """A date with perhaps a clock, or year, month and so on, or a number under a name for time."""
    if options.time is False:
        return []
    chosen = None if options.time is True else options.time
    free = [index for index in range(len(sheet.names)) if index not in used]
    text = [index for index in free if not numbers.is_numeric(index)]

    def mostly(test: Callable[[str], object], index: int) -> bool:
        sample = sheet.columns[index][:: 1 + len(sheet.lines) // 20]
        return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)

    clocks = [index for index in text if mostly(CLOCK.fullmatch, index)][:1]
    if chosen is not None:
        index = sheet.find(chosen, "time")
        return [index] if numbers.is_numeric(index) else [index, *clocks]
    for index in (index for index in text if mostly(is_date, index)):
        return (
            [index] if any(":" in cell for cell in sheet.columns[index][:50]) else [index, *clocks]
        )

    named = {folded(sheet.names[index]): index for index in free if index not in text}
    parts = [named[part] for part in takewhile(named.__contains__, _PARTS)]
    if len(parts) > 1:
        return parts
    for name, index in named.items():
        if name.partition(" ")[0].partition("_")[0] in _TIME_NAMES:
            steps = np.diff(numbers[index])
            if max((steps > 0).mean(), (steps < 0).mean()) > 0.98 or _is_compact_date(
                numbers[index]
            ):
                return [index]
    return []


def _is_compact_date(values: np.ndarray) -> bool:
    """Whether all are like 20241231 or 202412."""
    months = values // 100 if values[0] > 1e7 else values
    whole = (values % 1 == 0) & (months >= 1e5) & (months < 3e5)
    return bool((whole & (months % 100 >= 1) & (months % 100 <= 12)).all())


def _read_times(
    sheet: Sheet, numbers: Numbers, columns: list[int], options: ReadOptions
) -> np.ndarray:
    if not numbers.is_numeric(columns[0]):
        return read_dates(sheet, columns[0], next(iter(columns[1:]), None), options)
    fields = [numbers[index] for index in columns]
    for index, values in zip(columns, fields, strict=True):
        if (row := first_row(np.isnan(values))) is not None:
            raise sheet.problem(row, index, "gives no time. Correct it, or add task.time=false")
    if len(fields) == 1:
        if not _is_compact_date(fields[0]):
            return fields[0]
        days = fields[0] if fields[0][0] > 1e7 else 100 * fields[0] + 1
        fields = [days // 10000, days // 100 % 100, days % 100]

    year, month, day = [*fields, np.ones_like(fields[0])][:3]
    times = to_times(
        [f"{y:04.0f}-{m:02.0f}-{d:02.0f}" for y, m, d in zip(year, month, day, strict=True)]
    )
    if (row := first_row(np.isnat(times))) is not None:
        raise sheet.problem(
            row, columns[0], "begins an invalid date. Correct it, or add task.time=false"
        )
    seconds = sum(unit * values for unit, values in zip((3600, 60, 1), fields[3:], strict=False))
    return times + np.round(1e6 * np.asarray(seconds)).astype("timedelta64[us]")


def _coarsest(times: np.ndarray) -> np.ndarray:
    """Dates in the largest unit that loses nothing, so that months are evenly spaced."""
    if times.dtype.kind != "M":
        return times
    months, days = times.astype("datetime64[M]"), times.astype("datetime64[D]")
    month_ends = ((days + 1).astype("datetime64[M]") > months).all()
    if (days == times).all() and (month_ends or np.ptp(days - months) == np.timedelta64(0)):
        return months
    units = (times.astype(f"datetime64[{unit}]") for unit in ("D", "m", "s", "us"))
    return next(coarse for coarse in units if (coarse == times).all())


def _on_grid(sheet: Sheet, timeline: Timeline) -> Timeline:
    """Add the steps that have no row, if nearly all rows are one step apart."""
    gaps = np.diff(timeline.times)
    if len(gaps) == 0:
        return timeline
    spacing = np.sort(gaps)[len(gaps) // 2]
    multiples = gaps / spacing if spacing else np.zeros(len(gaps))
    whole = multiples.round()
    even = np.abs(multiples - whole).max() < 0.01 and whole.min() >= 1
    if not even or (whole == 1).mean() < _EVEN_SHARE or whole.sum() > 2 * len(whole):
        sheet.notes.append("The times are not evenly spaced. Each row counts as one step.")
        return timeline
    places = np.r_[0, whole.cumsum()].astype(int)
    rows = np.full(places[-1] + 1, -1)
    times = timeline.times[0] + spacing * np.arange(len(rows))
    rows[places], times[places] = timeline.rows, timeline.times
    if len(rows) > len(places):
        sheet.notes.append(f"{len(rows) - len(places)} time steps have no row, and count as gaps.")
    return Timeline(rows, times, timeline.columns, spacing)
