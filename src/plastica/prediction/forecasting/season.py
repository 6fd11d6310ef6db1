"""The length of the season that a series' times suggest."""

import numpy as np

from plastica.io.times.timeline import Timeline

LONGEST_SEASON = 1440
"""The most steps in a season that is taken from the times: a day of minutes."""

_HOUR = 3600
_DAY = 24 * _HOUR
_SEASON_BY_DAYS_APART = {1: 7, 7: 52, 14: 26, 28: 13}
_PARTS_OF_A_YEAR = (2, 4, 12, 52)


def season_of(line: Timeline) -> int:
    """The steps in a year, a week, a day or an hour: whichever is the next cycle up. 1 is none."""
    if line.spacing is None or len(line.times) < 2:
        return 1
    if line.working_days is not None:
        return int(np.sum(line.working_days))
    if line.times.dtype.kind not in "mM":
        return _of_numbers(line.times, line.spacing)
    if line.times.dtype == "datetime64[Y]":
        return 1
    if line.times.dtype == "datetime64[M]":
        months = int(line.spacing.astype(int))
        return 12 // months if 12 % months == 0 else 1
    return _of_seconds(line.spacing / np.timedelta64(1, "s"))


def _of_numbers(times: np.ndarray, spacing: float) -> int:
    """Plain numbers have a season only if they are years with fractions, such as 1990.25."""
    are_years = times.min() > 1000 and times.max() < 3000
    if are_years and round(1 / spacing) in _PARTS_OF_A_YEAR:
        return round(1 / spacing)
    return 1


def _of_seconds(seconds: float) -> int:
    """The season of steps that are so many ``seconds`` apart."""
    if seconds >= _DAY:
        days, rest = divmod(seconds, _DAY)
        return 1 if rest else _SEASON_BY_DAYS_APART.get(int(days), 1)
    for cycle in (_DAY, _HOUR):
        if cycle % seconds == 0 and cycle / seconds <= LONGEST_SEASON:
            return int(cycle / seconds)
    return 1
