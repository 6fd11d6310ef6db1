"""Finding lasting shifts in the level of a series, at every step from that step's past alone.

The series is cut into *segments*, each with a level of its own. A new one begins when the mean of a
window of the latest steps lies further from the present level than that window's *band* allows.
"""

import numpy as np

from plastica.kernels.jit import kernel

NO_SEGMENT = (0, 0.0, 0.0)


@kernel
def _steps_since_change(totals: np.ndarray, end: int, most: int, level: float) -> int:
    """How many of the last ``most`` steps before ``end`` are likeliest to have left ``level``."""
    best_count = 1
    best_evidence = 0.0
    for count in range(1, most + 1):
        evidence = (totals[end] - totals[end - count] - count * level) ** 2 / count
        if evidence > best_evidence:
            best_count = count
            best_evidence = evidence
    return best_count


@kernel
def follow_level(
    totals: np.ndarray,
    windows: np.ndarray,
    bands: np.ndarray,
    segment: tuple[int, float, float],
    shifts: np.ndarray,
) -> tuple[int, float, float]:
    """Fill ``shifts`` with the level at each step, which is exactly 0 while it is the usual one.

    Args:
        totals: The running sum of the distances from the usual level, of shape (1 + time,).
        windows: Their rising lengths.
        bands: For each window, how far its mean may lie from the level.
        segment: The one that is under way before the first of the ``shifts``: its length, the
            total at its start, and its level. ``NO_SEGMENT`` at the start of a series.
        shifts: For the last so many steps.

    Returns:
        The segment that is under way after them.
    """
    length, total_at_start, level = segment
    first = len(totals) - len(shifts)
    start = first - 1 - length
    for end in range(first, len(totals)):
        for place, window in enumerate(windows):
            if window > end - start:
                break
            if abs((totals[end] - totals[end - window]) / window - level) > bands[place]:
                start = end - _steps_since_change(totals, end, min(end - start, windows[-1]), level)
                total_at_start = totals[start]
                break

        # A segment whose mean is within the band for its length is at the usual level.
        length = end - start
        level = (totals[end] - total_at_start) / length
        longest_that_fits = max(int(np.searchsorted(windows, length, side="right")) - 1, 0)
        if abs(level) <= bands[longest_that_fits]:
            level = 0.0
        shifts[end - first] = level
    return length, total_at_start, level
