"""The steps of one series, on an even grid where its times allow it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plastica.io.cells import listed
from plastica.io.times.calendar import DAY, MINUTE, SECONDS_IN, Times, weekday

_EVEN_SHARE = 0.9  # of the rows, which must be one step apart
_JITTER = 0.1  # of a step, by which a time may be off
_MICROSECONDS_IN = {"D": 86_400_000_000, "m": 60_000_000, "s": 1_000_000}
_WHOLE_WEEKS = ({28}, {35}, {91}, {364})  # steps in days that are near a number of months


@dataclass(frozen=True, eq=False)
class Timeline:
    """The steps of a series.

    Attributes:
        rows: The sheet's row at each step, or -1 where the file has none for that time.
        times: The local time of each step: dates, times of day, numbers, or row numbers from 1.
        spacing: The time between steps, if it is even.
        working_days: If steps are working days, which days those are, from Monday.
        offsets: How far each local time is ahead of UTC, where that is needed to tell them apart.
    """

    rows: np.ndarray
    times: np.ndarray
    spacing: Any = 1
    working_days: np.ndarray | None = None
    offsets: np.ndarray | None = None

    @classmethod
    def in_file_order(cls, rows: np.ndarray) -> "Timeline":
        """For rows that have no times."""
        return cls(rows, 1 + np.arange(len(rows)))

    def part(self, steps: slice | np.ndarray) -> "Timeline":
        """Only these of its ``steps``."""
        offsets = None if self.offsets is None else self.offsets[steps]
        return replace(self, rows=self.rows[steps], times=self.times[steps], offsets=offsets)

    @property
    def step(self) -> str:
        """The spacing in words, such as ``15 minutes``."""
        if self.spacing is None:
            return "uneven"
        if self.times.dtype.kind not in "mM":
            return f"{self.spacing:.6g}"
        if self.working_days is not None:
            return "1 working day"
        if self.times.dtype == "datetime64[M]":
            return _counted(float(self.spacing.astype(int)), "month")
        seconds = float(self.spacing / np.timedelta64(1, "s"))
        for unit, size in SECONDS_IN.items():
            if seconds % size == 0:
                return _counted(seconds / size, unit)
        return _counted(seconds, "second")

    def later(self, times: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The times that lie ``steps`` after ``times``."""
        if self.working_days is None:
            return times + steps * self.spacing
        days = times.astype("datetime64[D]")
        later_days = np.busday_offset(days, steps, weekmask=self.working_days)
        return times + (later_days - days)

    def labels(self, steps: np.ndarray) -> list[str]:
        """The times of ``steps`` as text.

        Past the end they are continued if the spacing is even, and are empty if it is not.
        """
        last_known = np.minimum(steps, len(self.times) - 1)
        times = self.times[last_known]
        if self.spacing is not None:
            times = self.later(times, steps - last_known)
        texts = _as_texts(times)
        if self.offsets is not None:
            zones = map(_zone, (self.offsets[last_known] // MINUTE).tolist())
            texts = [text + zone for text, zone in zip(texts, zones, strict=True)]
        if self.spacing is None:
            return np.where(steps == last_known, texts, "").tolist()
        return texts


def _counted(count: float, unit: str) -> str:
    return f"1 {unit}" if count == 1 else f"{count:g} {unit}s"


def _as_texts(times: np.ndarray) -> list[str]:
    if times.dtype.kind == "M":
        return times.astype(str).tolist()
    if times.dtype.kind == "m":
        on_some_day = (np.datetime64(0, "D") + times).astype(str).tolist()
        return [text.partition("T")[2] for text in on_some_day]
    return [f"{time:.15g}" for time in times]


def _zone(minutes_ahead: int) -> str:
    """An offset from UTC, as in ``+05:30``."""
    sign = "-" if minutes_ahead < 0 else "+"
    hours, minutes = divmod(abs(minutes_ahead), 60)
    return f"{sign}{hours:02}:{minutes:02}"


def span_of(lines: Sequence[Timeline]) -> str:
    """From when to when some series run, and by which steps, in words."""
    earliest = min(lines, key=lambda timeline: timeline.times[0])
    latest = max(lines, key=lambda timeline: timeline.times[-1])
    (start,) = earliest.labels(np.array([0]))
    (end,) = latest.labels(np.array([len(latest.rows) - 1]))
    steps = list(dict.fromkeys(timeline.step for timeline in lines))
    return f"{start} to {end}, step: {listed(steps, 3)}"


def on_grid(rows: np.ndarray, times: Times) -> Timeline:
    """The timeline of ``rows``, whose ``times`` are in order.

    If nearly all are one step apart, it has that spacing, and the steps that have no row are added.
    Otherwise it has no spacing, and each row is a step.
    """
    uneven = Timeline(rows, _coarsest(times.local), spacing=None)
    if len(rows) < 2:
        return uneven
    for ticks, timeline in _scales(uneven, times):
        gaps = np.diff(ticks)
        if gaps.min() == gaps.max() and gaps[0]:
            return replace(timeline, spacing=gaps[0])
        middle = len(gaps) // 2
        spacing = np.partition(gaps, middle)[middle]
        if not spacing:
            continue
        places = _places_on_grid(gaps / spacing)
        if places is not None:
            return _filled(replace(timeline, spacing=spacing), places)
    return uneven


def _places_on_grid(gaps: np.ndarray) -> np.ndarray | None:
    """The step of each row, from the ``gaps`` between rows in steps. None if they fit no grid."""
    whole = gaps.round()
    are_whole = np.abs(gaps - whole).max() < _JITTER and whole.min() >= 1
    are_mostly_one = (whole == 1).mean() >= _EVEN_SHARE
    is_half_empty = whole.sum() > 2 * len(whole)
    if not are_whole or not are_mostly_one or is_half_empty:
        return None
    return np.r_[0, whole.cumsum()].astype(int)


def _scales(timeline: Timeline, times: Times) -> Iterator[tuple[np.ndarray, Timeline]]:
    """The ways of counting time on which steps may be even, each with the timeline for it.

    Rows at one time of day may count working days. Other rows count the time elapsed, if their
    zone is known. The local clock comes last.
    """
    local = timeline.times
    if local.dtype.kind == "M" and local.dtype != "datetime64[M]":
        first_days = local[:5000].astype("datetime64[D]")
        share_time_of_day = np.ptp(local[:5000] - first_days) == np.timedelta64(0)
        if share_time_of_day:
            occurs = np.bincount(weekday(local), minlength=7) > 0
            if 4 <= occurs.sum() < 7 and np.ptp(first_days) > 7 * DAY:
                days = local.astype("datetime64[D]")
                counted = np.busday_count(days[0], days, weekmask=occurs)
                if np.median(np.diff(counted)) == 1:
                    yield counted, replace(timeline, working_days=occurs)
        elif times.offsets is not None:
            yield times.instants.astype(local.dtype), replace(timeline, offsets=times.offsets)
    yield local, timeline


def _filled(timeline: Timeline, places: np.ndarray) -> Timeline:
    """With the rows at ``places``. A step between them is counted on from the row before it."""
    steps = np.arange(places[-1] + 1)
    before = np.searchsorted(places, steps, side="right") - 1
    since = steps - places[before]
    return replace(
        timeline,
        rows=np.where(since == 0, timeline.rows[before], -1),
        times=timeline.later(timeline.times[before], since),
        offsets=None if timeline.offsets is None else timeline.offsets[before],
    )


def _coarsest(times: np.ndarray) -> np.ndarray:
    """Times in the largest unit that loses nothing, so that months are evenly spaced.

    Dates and times of day come in microseconds. Each test is first put to a few of them, as most
    fail there.
    """
    if times.dtype.kind == "m":
        return times.astype(f"timedelta64[{_largest_unit(times, ['m', 's'])}]")
    if times.dtype.kind != "M":
        return times
    if _are_months(times[:100]) and _are_months(times):
        return times.astype("datetime64[M]")
    return times.astype(f"datetime64[{_largest_unit(times, ['D', 'm', 's'])}]")


def _largest_unit(times: np.ndarray, units: Sequence[str]) -> str:
    """The first of ``units`` of which all times are whole numbers, or else the microsecond."""
    microseconds = times.view("int64")
    for unit in units:
        size = _MICROSECONDS_IN[unit]
        if not (microseconds[:100] % size).any() and not (microseconds % size).any():
            return unit
    return "us"


def _are_months(times: np.ndarray) -> bool:
    """Whether all are about the same day of their month, as its last working days are."""
    months = times.astype("datetime64[M]")
    if len(np.unique(months)) < len(np.unique(times)):
        return False
    days = times.astype("datetime64[D]")
    since_first = (days - months).astype(int)
    until_next = ((months + 1) - days).astype(int)
    could_be_chance = len(times) < 3 or set(np.diff(days).astype(int)) in _WHOLE_WEEKS
    if could_be_chance:
        on_same_day = np.ptp(since_first) == 0 or (until_next == 1).all()
        return bool(on_same_day and (days == times).all())
    return bool(min(np.ptp(since_first), np.ptp(until_next)) <= 4)
