"""Penalised least squares with a free intercept. All targets share one factorisation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.least_squares import Factor
from plastica.core.settings import InputError, NonNegative, OpenFraction
from plastica.readouts.base import Block, FittedReadout, Readout, feature_columns


class _LeastSquares(Readout):
    def _factor(self, blocks: Iterable[Block], ends: Sequence[int]) -> list[Factor]:
        """One factor for each stretch of rows, given the row at which each stretch ends."""
        factors: list[Factor] = []
        seen = 0
        for block in blocks:
            columns = [
                *feature_columns(block.states, block.inputs, self.input_degree),
                block.targets,
            ]
            widths = [array.shape[1] for array in columns]
            factors = factors or [Factor(sum(widths[:-1]), widths[-1]) for _ in ends]
            for factor, start, end in zip(factors, [0, *ends], ends, strict=False):
                part = slice(max(start - seen, 0), max(end - seen, 0))
                if len(block.targets[part]):
                    factor.add(*(array[part] for array in columns))
            seen += len(block.targets)
        if not factors or not all(factor.rows for factor in factors):
            raise InputError(f"{seen} training rows are too few to fit {self}")
        return factors

    def _solve(self, factor: Factor, alpha: float, normal_equations: bool = False) -> FittedReadout:
        solution = factor.solve(alpha, normal_equations)
        return FittedReadout(solution[0], solution[1:], self.input_degree, alpha)


@dataclass(frozen=True, kw_only=True)
class Ridge(_LeastSquares):
    """Minimise ``|Y - b - X W|^2 + alpha |W|^2``. An ``alpha`` of 0 gives the pseudoinverse.

    Args:
        normal_equations: Keep only as much of the states as ``pinv(X^T X)`` would in float64, at
            MATLAB's tolerance. That is less accurate, and is for reproducing work that did so.

    >>> fitted = Ridge(alpha=0).fit([0.0, 1.0, 2.0], [1.0, 3.0, 5.0])
    >>> fitted.predict(np.array([[3.0]])).round(6)
    array([[7.]])
    """

    alpha: NonNegative = 1e-7
    normal_equations: bool = False

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        return self._solve(self._factor(blocks, [rows])[0], self.alpha, self.normal_equations)


@dataclass(frozen=True, kw_only=True)
class RidgeCV(_LeastSquares):
    """Ridge regression that picks its penalty on the last rows of the training span.

    One factorisation of the earlier rows serves every candidate. The winner has the least mean
    squared error, each target relative to its variance, and is refitted on all rows.

    Args:
        alphas: The candidate penalties.
        validation_fraction: The share of rows that judges them.
    """

    alphas: Sequence[NonNegative] = (0.0, *(float(f"1e{power}") for power in range(-20, 5)))
    validation_fraction: OpenFraction = 0.2

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        split = rows - max(1, round(rows * self.validation_fraction))
        training, validation = self._factor(blocks, [split, rows])
        spread = np.square(training.triangle[1:, 1 + training.features :]).sum(axis=0)
        _ = training.svd  # made once, it serves every candidate
        errors = [validation.squared_errors(training.solve(alpha)) for alpha in self.alphas]
        best = int(np.argmin(np.sum(errors / np.where(spread > 0, spread, 1), axis=1)))
        training.merge(validation)
        return self._solve(training, self.alphas[best])


def linear_baseline(readout: Readout) -> Readout:
    """What fits the baseline without a network: the job's own readout, if that is linear."""
    return replace(readout, input_degree=0) if isinstance(readout, _LeastSquares) else RidgeCV()
