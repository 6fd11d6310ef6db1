"""Choosing a ridge penalty on rows that a fit has not seen.

There is one routine, :func:`choose_penalties`. Its caller brings the grid of penalties, and the
:class:`Splits` that say which rows are held out and how an error on them is measured.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from plastica.readouts.base import FittedReadout, Readout

_NEARLY_BEST = 1.003


class Splits(ABC):
    """The training rows of a linear readout, and a way to hold some of them out."""

    @abstractmethod
    def losses(self, grid: Sequence[float]) -> np.ndarray:
        """The held-out loss of each penalty, of shape (penalties, outputs). Lower is better."""

    @abstractmethod
    def solution(self, penalties: np.ndarray) -> np.ndarray:
        """The fit to all rows with one penalty for each output, of shape (1 + features, outputs).

        The first row is the intercept.
        """


def choose_penalties(
    splits: Splits, grid: Sequence[float], each_output: bool = False
) -> np.ndarray:
    """The penalty of each output, of shape (outputs,).

    Args:
        splits: What judges a penalty.
        grid: The candidates. Of equally good ones, the first wins.
        each_output: Let each output take the largest penalty that is nearly its best. Otherwise
            all take the one with the least summed loss.
    """
    losses = splits.losses(grid)
    candidates = np.array(grid, dtype=float)
    if not each_output:
        best = losses.sum(axis=1).argmin()
        return np.full(losses.shape[1], candidates[best])
    # One output has few errors to choose by, so a near tie goes to the safer, smoother fit.
    is_worse = losses > _NEARLY_BEST * losses.min(axis=0)
    return np.where(is_worse, -np.inf, candidates[:, None]).max(axis=0)


def fit_with_penalties(readout: Readout, splits: Splits, penalties: np.ndarray) -> FittedReadout:
    """``readout`` fitted to all rows of ``splits``, with one penalty for each output."""
    solution = splits.solution(penalties)
    return FittedReadout(
        intercept=solution[0],
        weights=solution[1:],
        input_degree=readout.input_degree,
        alpha=float(np.median(penalties)),
        squares=readout.squares,
    )
