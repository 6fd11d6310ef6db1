"""Finding lasting shifts in the level of a series, at every step from that step's past alone.

The series is cut into *segments*, each with a level of its own. A new one begins when the mean of a
window of the latest steps lies further from the present level than that window's *band* allows.
"""

import numpy as np

from plastica.kernels.jit import kernel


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
    totals: np.ndarray, windows: np.ndarray, bands: np.ndarray, shifts: np.ndarray
) -> None:
    """Fill ``shifts`` with the level at each step, which is exactly 0 while it is the usual one.

    Args:
        totals: The running sum of the distances from the usual level, of shape (1 + time,).
        windows: Their rising lengths.
        bands: For each window, how far its mean may lie from the level.
        shifts: Of shape (time,).
    """
    start = 0
    level = 0.0
    for end in range(1, len(totals)):
        for place, window in enumerate(windows):
            if window > end - start:
                break
            if abs((totals[end] - totals[end - window]) / window - level) > bands[place]:
                start = end - _steps_since_change(totals, end, min(end - start, windows[-1]), level)
                break

        # A segment whose mean is within the band for its length is at the usual level.
        length = end - start
        level = (totals[end] - totals[start]) / length
        longest_that_fits = max(int(np.searchsorted(windows, length, side="right")) - 1, 0)
        if abs(level) <= bands[longest_that_fits]:
            level = 0.0
        shifts[end - 1] = level
