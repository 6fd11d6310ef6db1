"""The length of the season that a series' times suggest."""

import numpy as np

from plastica.io.times.timeline import Timeline

LONGEST_SEASON = 1440
_HOUR, _DAY = 3600, 86400


def season_of(line: Timeline) -> int:
    """The steps in a year, a week, a day or an hour: whichever is the next cycle up. 1 is none."""
    if line.spacing is None or len(line.times) < 2:
        return 1
    if line.working_days is not None:
        return int(np.sum(line.working_days))
    if line.times.dtype.kind not in "mM":
        are_years = line.times.min() > 1000 and line.times.max() < 3000 and line.spacing < 1
        steps = round(1 / line.spacing) if are_years else 1
        return steps if steps in (2, 4, 12, 52) else 1
    if line.times.dtype == "datetime64[Y]":
        return 1
    if line.times.dtype == "datetime64[M]":
        months = int(line.spacing.astype(int))
        return 12 // months if 12 % months == 0 else 1
    seconds = line.spacing / np.timedelta64(1, "s")
    if seconds >= _DAY:
        return {1: 7, 7: 52, 14: 26, 28: 13}.get(seconds / _DAY, 1)
    fitting = (cycle / seconds for cycle in (_DAY, _HOUR) if cycle % seconds == 0)
    return int(next((steps for steps in fitting if steps <= LONGEST_SEASON), 1))
