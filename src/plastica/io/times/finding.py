"""Which columns give a sheet's time. A number is no time merely because it rises or falls."""

import re

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import as_list, folded, listed, spread_over
from plastica.io.columns import Numbers
from plastica.io.times import calendar, dates, numeric, written
from plastica.io.times.calendar import SECONDS_IN, Times
from plastica.io.times.numeric import CYCLE_ENDS, TIME_NAMES
from plastica.io.times.parts import Found, Parts

_DAY = SECONDS_IN["day"]
_FEWEST_ROUNDS = 2


def find_time(numbers: Numbers, used: list[int]) -> Found | None:
    """The time of each row, if the sheet gives it. The columns ``used`` have another purpose.

    Written dates are tried first, then a year with its parts, then numbers, then times of day.
    """
    sheet = numbers.sheet
    choice = numbers.options.time
    if choice is False:
        return None
    if choice is True or not as_list(choice):
        parts = Parts(numbers, sheet.other_columns(used), chosen=False)
        return _from_any(numbers, parts) or _from_clock(numbers, parts)

    chosen = [sheet.find(name, "time") for name in as_list(choice)]
    if len(chosen) == 1 and not numbers.is_numeric(chosen[0]):
        others = Parts(numbers, sheet.other_columns([*used, *chosen]), chosen=False)
        return _from_text(numbers, chosen[0], others)
    found = _from_any(numbers, Parts(numbers, chosen, chosen=True))
    if found and len(found.columns) >= len(chosen):
        return found
    if len(chosen) == 1:
        numbers[chosen[0]]  # raises the error that says what is wrong with its cells
    fix = "Give a date and its time of day, or a year and its parts, largest first"
    raise InputError(f"task.time={listed(as_list(choice))}: these make no time. {fix}")


def cycle_note(numbers: Numbers, found: Found) -> str | None:
    """A note, if what was taken for the time is only a place in a cycle, as a period of the day is.

    Its name must be one for such a place. A ``t`` or a ``step`` that starts again is more likely
    to begin another series.
    """
    values = found.times.local
    if values.dtype.kind != "f" or not isinstance(numbers.options.time, bool | None):
        return None
    name = numbers.sheet.names[found.columns[0]]
    if not _words(name) & {*CYCLE_ENDS, "period"}:
        return None
    count = calendar.rounds(values)
    if count < _FEWEST_ROUNDS:
        return None
    return (
        f"Column {listed([name])} starts again {count:,} times, so it is read as a place in a "
        "cycle. If each round is a series of its own, add a column that names it."
    )


def require_no_hidden_time(numbers: Numbers, used: list[int]) -> None:
    """Refuse a column of text that looks like times. Ignoring it could run a series backwards."""
    sheet = numbers.sheet
    if numbers.options.time is False:
        return
    for index in filter(numbers.is_text, sheet.other_columns(used)):
        cells = spread_over(numbers.sample(index), 10)
        looks_like_times = sum(map(written.resembles_time, cells)) > len(cells) / 2
        has_time_name = _words(sheet.names[index]) & {*TIME_NAMES, *CYCLE_ENDS, "period"}
        has_digits = all(re.search(r"\d", cell) for cell in cells)
        if not (looks_like_times or (has_time_name and has_digits)):
            continue
        column = sheet.columns[index]
        if len(set(column[:5000])) > 3:  # fewer values are labels, and could order nothing
            raise dates.unreadable(sheet, column.tolist().index(cells[0]), index)


def is_dated(numbers: Numbers, index: int) -> bool:
    """Whether a column holds dates."""
    if not numbers.is_text(index):
        return numbers.sheet.columns[index].dtype.kind == "M"
    cells = spread_over(numbers.sample(index), 20)
    return sum(map(written.is_date, cells)) > len(cells) / 2


def _words(name: str) -> set[str]:
    """The words of a column's name, in lower case. ``createdAt`` has two."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return set(re.findall(r"[^\W\d_]+", folded(spaced)))


def _from_any(numbers: Numbers, parts: Parts) -> Found | None:
    return _from_dates(numbers, parts) or parts.from_year() or _from_numbers(numbers, parts)


def _from_text(numbers: Numbers, index: int, parts: Parts) -> Found:
    """A column of dates, with any time of day among ``parts``, or one of times of day alone."""
    if parts.is_clock(index):
        return _clock_alone(numbers, index)
    times = dates.read_dates(numbers.sheet, index, numbers.options)
    return parts.with_clock(Found([index], times))


def _from_dates(numbers: Numbers, parts: Parts) -> Found | None:
    """The column of dates that varies most. One date on every row is no time."""

    def variety(index: int) -> float:
        cells = numbers.sheet.columns[index][:2000]
        return round(len(set(cells.tolist())) / len(cells), 1)  # rounded, so the first wins a tie

    dated = [index for index in parts.free if is_dated(numbers, index)]
    if not dated:
        return None
    found = _from_text(numbers, max(dated, key=variety), parts)
    local = found.times.local
    if len(local) >= 3 and local.min() == local.max():
        return None
    return found


def _from_clock(numbers: Numbers, parts: Parts) -> Found | None:
    """Times of day that run one way, or that are all different and named as a time."""
    for index in filter(parts.is_clock, parts.free):
        seconds = dates.read_clocks(numbers.sheet, index)
        has_time_name = _words(numbers.sheet.names[index]) & {*TIME_NAMES, "hour", "clock"}
        are_distinct = len(set(seconds)) == len(seconds)
        if _direction_round_the_clock(seconds) or (has_time_name and are_distinct):
            return _clock_alone(numbers, index)
    return None


def _direction_round_the_clock(seconds: np.ndarray) -> int:
    """1 if times of day mostly run forwards, -1 if they mostly run backwards, and else 0."""
    half_day = _DAY // 2
    steps = half_day - (half_day - np.diff(seconds)) % _DAY  # the short way round
    forwards = (steps > 0).sum()
    backwards = (steps < 0).sum()
    if forwards > 4 * backwards:
        return 1
    if backwards > 4 * forwards:
        return -1
    return 0


def _clock_alone(numbers: Numbers, index: int) -> Found:
    """Times of day, counted on past midnight. Hours beyond 24 are time elapsed, in seconds."""
    seconds = dates.read_clocks(numbers.sheet, index)
    dates.require_valid(numbers.sheet, index, seconds)
    if seconds.max() > _DAY:
        return Found([index], Times(seconds))
    direction = _direction_round_the_clock(seconds)
    passes_midnight = direction * np.diff(seconds) < -SECONDS_IN["hour"]
    day = direction * np.r_[0, passes_midnight.cumsum()]
    return Found([index], Times(calendar.duration(seconds + _DAY * (day - day.min()))))


def _from_numbers(numbers: Numbers, parts: Parts) -> Found | None:
    """A date written as a number, or else a number under a name for time."""
    sheet = numbers.sheet
    columns = {}
    for index in parts.free:
        values = numbers.get(index)
        if values is not None and not np.isnan(values[:50]).all():
            columns[index] = values

    for index, values in columns.items():
        local = _as_dates(values, _words(sheet.names[index]), parts.chosen)
        if local is not None:
            dates.require_valid(sheet, index, local)
            return parts.with_clock(Found([index], Times(local)))

    for index, values in columns.items():
        name = sheet.names[index] if sheet.is_named(index) else ""
        if (
            parts.chosen
            or numeric.counts_time(name, values)
            or numeric.counts_years(name, values, is_first=index == 0)
        ):
            dates.require_valid(sheet, index, values)
            return Found([index], Times(values))
    return None


def _as_dates(values: np.ndarray, name_words: set[str], is_chosen: bool) -> np.ndarray | None:
    """The dates that a column's numbers stand for, if they do."""
    is_named = is_chosen or bool(name_words & {*TIME_NAMES, *CYCLE_ENDS, "at"})
    local = numeric.compact_dates(values, is_named)
    if local is None:
        local = numeric.unix_times(values, is_named)
    if local is None and "date" in name_words:
        local = numeric.serial_dates(values)
    return local
