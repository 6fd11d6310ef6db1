"""Readouts: linear maps from reservoir states to targets."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.least_squares import Factor
from plastica.core.settings import InputError, Interval, NonNegative, OpenFraction, Settings

Degree = Annotated[int, Interval(0, 9)]


class Block(NamedTuple):
    """Consecutive training rows, each array of shape (time, features)."""

    states: np.ndarray
    inputs: np.ndarray
    targets: np.ndarray


@dataclass(frozen=True, eq=False)
class FittedReadout:
    """``y = intercept + [x, u, u**2, ..., u**input_degree] @ weights``"""

    intercept: np.ndarray
    weights: np.ndarray
    input_degree: int
    alpha: float

    def predict(self, states: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        """The outputs, of shape (time, targets)."""
        features = _features(states, inputs, self.input_degree)
        return (
            self.intercept + (np.hstack(features) if self.input_degree else states) @ self.weights
        )


@dataclass(frozen=True, kw_only=True)
class Readout(Settings, ABC):
    """Penalised least squares with a free intercept. All targets share one factorisation.

    Args:
        input_degree: Powers of each input up to this degree join the states as features.
    """

    input_degree: Degree = 0

    def fit(
        self, states: ArrayLike, targets: ArrayLike, inputs: ArrayLike | None = None
    ) -> FittedReadout:
        """Fit on arrays of shape (time, features). A vector is one feature."""
        states, targets = _columns("states", states), _columns("targets", targets)
        inputs = states[:, :0] if inputs is None else _columns("inputs", inputs)
        if not len(states) == len(targets) == len(inputs):
            raise InputError(
                f"states has {len(states)} rows, targets {len(targets)} and inputs "
                f"{len(inputs)}: all must have one row for each time step"
            )
        return self.fit_blocks([Block(states, inputs, targets)], len(states))

    def seeing_inputs(self) -> Self:
        """The same readout, with at least the inputs themselves among its features."""
        return replace(self, input_degree=max(self.input_degree, 1))

    @abstractmethod
    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        """Fit on ``rows`` rows that arrive in time order, without keeping them."""

    def _factor(self, blocks: Iterable[Block], ends: Sequence[int]) -> list[Factor]:
        """One factor for each stretch of rows, given the row at which each stretch ends."""
        factors: list[Factor] = []
        seen = 0
        for block in blocks:
            columns = [*_features(block.states, block.inputs, self.input_degree), block.targets]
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
class Ridge(Readout):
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
class RidgeCV(Readout):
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


def _features(states: np.ndarray, inputs: np.ndarray | None, degree: int) -> list[np.ndarray]:
    if degree == 0:
        return [states]
    if inputs is None or inputs.shape[1] == 0:
        raise InputError(f"a readout with input_degree={degree} needs the inputs too")
    return [states, *(inputs**power for power in range(1, degree + 1))]


def _columns(name: str, values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.ndim not in (1, 2) or not np.isfinite(array).all():
        raise InputError(f"{name} must be finite numbers of shape (time, features)")
    return array[:, None] if array.ndim == 1 else array
