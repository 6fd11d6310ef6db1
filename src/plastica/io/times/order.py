"""Putting rows in time order. No error advises an option that would lose or mix up rows."""

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import first_row
from plastica.io.columns import Numbers
from plastica.io.times.calendar import HOUR, Times, rises_and_falls, rounds, weekday
from plastica.io.times.parts import Found
from plastica.io.times.timeline import Timeline, on_grid

_MANY = 0.2  # a share of rows that repeat a time, above which that is no accident
_SEVERAL_SERIES = "Keep one series in the file, or add a column that names each row's series"
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
_SUNDAY = 6
_END_OF_NIGHT = 4 * HOUR


def time_order(numbers: Numbers, found: Found, rows: np.ndarray, ties: bool = False) -> Timeline:
    """The timeline of one series, from its oldest row to its newest.

    Args:
        numbers: The sheet's cells, and the options that say what may be done with its rows.
        found: The time of every row of the sheet.
        rows: The rows of this series, in the file's order.
        ties: Keep rows that repeat a time, unless the options say otherwise.
    """
    notes = numbers.sheet.notes
    times = found.times.at(rows)
    rises, falls = rises_and_falls(times.instants)
    is_newest_first = falls > rises
    if is_newest_first:
        rows = rows[::-1]
        times = found.times.at(rows)
        notes.append("The newest row comes first, so the rows were reversed.")

    shifted = _across_clock_changes(times)
    if shifted is not None:
        notes.append("The clocks change for daylight saving. Steps count the time elapsed.")
        timeline = on_grid(rows, shifted)
        return Timeline(timeline.rows, timeline.times, timeline.spacing)  # UTC is still unknown

    instants = times.instants
    before_fall = first_row(instants[1:] < instants[:-1])
    if before_fall is not None:
        if not numbers.options.sort:
            raise _out_of_order(numbers, found, rows, before_fall + 1, is_newest_first)
        order = np.argsort(instants, kind="stable")
        rows = rows[order]
        instants = instants[order]
        notes.append("The rows were sorted by time.")

    repeated = instants[1:] == instants[:-1]
    if repeated.any():
        # A number that only rises, and often stands still, is a clock that is too coarse.
        is_coarse = instants.dtype.kind == "f" and repeated.mean() > _MANY and falls == 0
        is_harmless = ties or (is_coarse and not _are_interleaved(numbers, found, rows, repeated))
        rows = _settle_repeats(numbers, found, rows, repeated, is_harmless)
    return on_grid(rows, found.times.at(rows))


def take_turns(values: np.ndarray, count: int) -> bool:
    """Whether a value is more like the one ``count`` rows on than like the next one.

    That is so where the rows of ``count`` series take turns.
    """
    values = np.nan_to_num(values)
    within_series = np.abs(values[count:] - values[:-count]).mean()
    between_series = np.abs(np.diff(values)).mean()
    return bool(within_series < 0.8 * between_series)


def _settle_repeats(
    numbers: Numbers, found: Found, rows: np.ndarray, repeated: np.ndarray, is_harmless: bool
) -> np.ndarray:
    """The ``rows`` to keep. ``repeated[i]`` says that ``rows[i + 1]`` has the time before it."""
    choice = numbers.options.repeats
    if choice is None:
        if not is_harmless:
            raise _repeat_error(numbers, found, rows, repeated)
        choice = "keep"
    numbers.sheet.notes.append(f"{repeated.sum():,} rows repeat a time (task.repeats={choice}).")
    if choice == "first":
        return rows[np.r_[True, ~repeated]]
    if choice == "last":
        return rows[np.r_[~repeated, True]]
    return rows


def _across_clock_changes(times: Times) -> Times | None:
    """Local times without a zone, in which an hour of a Sunday night comes twice or not at all.

    Returns them with offsets that make them rise, or None if clock changes do not explain them.
    """
    local = times.local
    if local.dtype.kind != "M" or times.offsets is not None or len(local) < 10:
        return None
    gaps = np.diff(local)
    step = np.median(gaps[:1001])
    if not np.timedelta64(0) < step <= HOUR:
        return None
    goes_back = gaps == step - HOUR
    if not goes_back.any():
        return None

    jumps = np.flatnonzero(goes_back | (gaps == step + HOUR))
    changes = jumps[_is_time_of_clock_change(local[jumps + 1])]
    shifts = np.zeros(len(local), "timedelta64[us]")
    shifts[changes + 1] = gaps[changes] - step
    shifted = Times(local, shifts.cumsum())
    if (np.diff(shifted.instants) > np.timedelta64(0)).all():
        return shifted
    return None


def _is_time_of_clock_change(times: np.ndarray) -> np.ndarray:
    """Which ``times`` are in a Sunday night of spring or autumn."""
    days = times.astype("datetime64[D]")
    months = days.astype("datetime64[M]").astype(int) % 12 + 1
    is_night = times - days <= _END_OF_NIGHT
    return np.isin(months, _CLOCK_CHANGE_MONTHS) & (weekday(days) == _SUNDAY) & is_night


def _are_copies(numbers: Numbers, found: Found, rows: np.ndarray, repeated: np.ndarray) -> bool:
    """Whether rows of the same time also have the same values."""
    earlier = rows[:-1][repeated]
    later = rows[1:][repeated]
    return all(
        np.array_equal(values[earlier], values[later], equal_nan=True)
        for values in numbers.readable_besides(found.columns)
    )


def _are_interleaved(
    numbers: Numbers, found: Found, rows: np.ndarray, repeated: np.ndarray
) -> bool:
    """Whether the rows of one time seem to belong to as many series."""
    distinct_times = len(rows) - repeated.sum()
    rows_per_time = round(len(rows) / distinct_times)
    if not 1 < rows_per_time < len(rows):
        return False
    measurements = numbers.readable_besides(found.columns)
    return any(take_turns(values[rows], rows_per_time) for values in measurements)


def _out_of_order(
    numbers: Numbers, found: Found, rows: np.ndarray, place: int, is_reversed: bool
) -> InputError:
    """The error for ``rows``, whose time first falls at ``rows[place]``."""
    times = found.times.instants[rows]
    mistyped = _mistyped(times.astype(float), place)
    if mistyped is not None:
        problem = "is out of order, and seems mistyped. Correct it"
        if not is_reversed:
            problem += ", or add task.time=false to keep the file's order"
        return numbers.sheet.problem(rows[mistyped], found.columns[0], problem)

    order = np.argsort(times, kind="stable")
    repeated = np.diff(times[order]).astype(float) == 0
    problem = "is out of order. Add task.sort=true"
    if repeated.mean() > _MANY and not _are_copies(numbers, found, rows[order], repeated):
        problem = f"starts the times again, as a new series would. {_SEVERAL_SERIES}"
        if times.dtype.kind == "f" and not is_reversed and rounds(times):
            problem += ". If it is only the place in a cycle, such as a day, add task.time=false"
    return numbers.sheet.problem(rows[place], found.columns[0], problem)


def _mistyped(ticks: np.ndarray, place: int) -> int | None:
    """The place at or before a fall whose time alone is wrong, if there is one.

    Its row stands in a hole of the right size, so sorting would move it away from where it belongs.
    """
    step = np.median(np.diff(ticks))
    for stray in (place, place - 1):
        if not 0 < stray < len(ticks) - 1:
            continue
        hole = ticks[stray + 1] - ticks[stray - 1]
        _, other_falls = rises_and_falls(np.delete(ticks, stray))
        if np.isclose(hole, 2 * step, rtol=0.1, atol=0) and other_falls == 0:
            return stray
    return None


def _repeat_error(
    numbers: Numbers, found: Found, rows: np.ndarray, repeated: np.ndarray
) -> InputError:
    if _are_copies(numbers, found, rows, repeated):
        problem = "repeats a time, with the same values. Add task.repeats=first"
    elif repeated.mean() <= _MANY:
        problem = "repeats a time. Add task.repeats=first, task.repeats=last or task.repeats=keep"
    elif _are_interleaved(numbers, found, rows, repeated):
        problem = f"repeats a time, as rows of several series would. {_SEVERAL_SERIES}"
    else:
        problem = "repeats a time, as many rows do. If each row is one step, add task.repeats=keep"
    return numbers.sheet.problem(rows[repeated.argmax() + 1], found.columns[0], problem)
