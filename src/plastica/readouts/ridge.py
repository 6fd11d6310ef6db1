"""Penalised least squares with a free intercept. All targets share one factorisation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from plastica.core.gram import PenalisedSystem
from plastica.core.settings import NonNegative, OpenFraction, SettingError
from plastica.readouts.base import Block, FittedReadout, Readout
from plastica.readouts.penalty import choose_penalties, fit_with_penalties
from plastica.readouts.rows import Rows
from plastica.readouts.splits import LastRows, LeaveOut

# The grid of `alpha=None`. It is finest from 0.01 to 10,000, where noisy data finds its penalty.
_USUAL_POWERS = [*range(-16, -2, 2), *np.arange(-2, 4, 0.5), 4, 5, 6]
_USUAL_GRID = tuple(float(f"{10.0**power:.2g}") for power in _USUAL_POWERS)


@dataclass(frozen=True, kw_only=True)
class Ridge(Readout):
    """Ridge regression: a linear map from the states to the targets, with a penalty on its size.

    With the states X and the targets Y, it finds the weights W and the intercept b that minimise::

        L = ‖Y − b − X W‖² + alpha ‖W‖²

    The penalty keeps the weights from fitting noise. An ``alpha`` of 0 gives the pseudoinverse.

    Args:
        alpha: The penalty. None chooses it on rows that a fit has not seen.
        normal_equations: Keep only as much of the states as ``pinv(X^T X)`` would in float64, at
            MATLAB's tolerance. That is less accurate, and is for reproducing work that did so.

    >>> fitted = Ridge(alpha=0).fit([0.0, 1.0, 2.0], [1.0, 3.0, 5.0])
    >>> fitted.predict(np.array([[3.0]])).round(6)
    array([[7.]])
    """

    alpha: NonNegative | None = 1e-7
    normal_equations: bool = False

    takes_weights = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.normal_equations and self.alpha is None:
            raise SettingError("normal_equations", "true", "needs a fixed alpha, such as 1e-7")

    @property
    def may_keep_learning(self) -> bool:
        return False

    def on_independent_rows(self) -> Readout:
        chooser = choosing(self)
        return chooser.on_independent_rows() if chooser else self

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        if self.alpha is None:
            return _chooser(self).fit_blocks(blocks, rows)
        training = Rows(self, blocks, rows)
        if self.normal_equations or self.alpha == 0 or training.are_weighted:
            (factor,) = training.factors([rows])
            return training.fitted(factor.solve(self.alpha, self.normal_equations), self.alpha)
        system = PenalisedSystem(training.features, training.targets, self.alpha, rows)
        for columns, _ in training.blocks:
            system.add(*columns)
        return training.fitted(system.solve(), self.alpha)


@dataclass(frozen=True, kw_only=True)
class RidgeCV(Readout):
    """Ridge regression that picks its penalty on rows that a fit has not seen.

    One factorisation serves every candidate. The winner has the least mean squared error, each
    target relative to its variance, and is refitted on all rows.

    Args:
        alphas: The candidate penalties.
        validation_fraction: The share of rows, at the end of the training span, that judges them.
        leave_one_out: Judge each row by a fit to all the others instead. None does so where rows
            are independent, as pooled sequences are. Neighbouring steps would flatter each other.
    """

    alphas: Sequence[NonNegative] = (0.0, *(float(f"1e{power}") for power in range(-20, 5)))
    validation_fraction: OpenFraction = 0.2
    leave_one_out: bool | None = None

    takes_weights = True

    @property
    def may_keep_learning(self) -> bool:
        return False

    def on_independent_rows(self) -> Self:
        return replace(self, leave_one_out=self.leave_one_out is not False)

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        training = Rows(self, blocks, rows)
        if not self.leave_one_out:
            last_rows = LastRows(training, self.validation_fraction)
            return fit_with_penalties(self, last_rows, choose_penalties(last_rows, self.alphas))
        features, targets, weights = training.whole()
        each_row = LeaveOut(features, targets, weights=weights)
        penalties = choose_penalties(each_row, self.alphas)
        return training.fitted(each_row.solution(penalties), float(penalties[0]))


def choosing(readout: Readout) -> RidgeCV | None:
    """The readout with its candidate penalties, if it is ridge regression that chooses one."""
    if isinstance(readout, RidgeCV):
        return readout
    if isinstance(readout, Ridge) and readout.alpha is None:
        return _chooser(readout)
    return None


def _chooser(readout: Ridge) -> RidgeCV:
    return RidgeCV(alphas=_USUAL_GRID, input_degree=readout.input_degree, squares=readout.squares)
