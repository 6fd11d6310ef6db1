"""The ways to hold rows out while a penalty is chosen. Each factorises once for all penalties."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from plastica.core.least_squares import Factor, in_own_basis, rounding_error, thin_svd
from plastica.readouts.base import Block, Readout
from plastica.readouts.penalty import Splits
from plastica.readouts.rows import Rows

_ROWS_FACTORED_AT_ONCE = 4096
_ROWS_JUDGED_AT_ONCE = 1024
_GRAM_ROUNDING = 1e-13  # of the largest eigenvalue. Smaller eigenvalues are taken for zero
_LEAST_GRAM_PENALTY = 1e-8  # likewise. A penalty must dwarf what is taken for zero


def _relative(errors: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """``errors`` (penalties, outputs) over each output's ``spread``, so that all weigh alike."""
    return errors / np.where(spread > 0, spread, 1)


class HeldOutEnd(Splits):
    """The rows in the factor ``last`` judge a fit to those in the factor ``earlier``."""

    def __init__(self, earlier: Factor, last: Factor) -> None:
        self._earlier = earlier
        self._last = last

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        errors = [self._last.squared_errors(solution) for solution in self._earlier.path(grid)]
        return _relative(np.array(errors), self._earlier.target_spread)

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        return self._earlier.merged(self._last).solve_each(penalties)


class LastRows(HeldOutEnd):
    """The last ``fraction`` of the rows judges a fit to the others. The rows are never kept."""

    def __init__(self, rows: Rows, fraction: float) -> None:
        judged_count = max(1, round(rows.count * fraction))
        super().__init__(*rows.factors([rows.count - judged_count, rows.count]))
        self._rows = rows

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        return self._rows.in_features(super().solution(penalties))


class Fold(NamedTuple):
    """The numbers of the rows that are ``fitted``, and of those that are then ``judged``."""

    fitted: np.ndarray
    judged: np.ndarray


class GrowingFolds(Splits):
    """Folds in time: each is fitted on all the rows that the one before it was, and on more.

    One factor grows through the folds, so every row is factorised once. The features are made
    from ``block`` a few thousand rows at a time.
    """

    def __init__(self, readout: Readout, block: Block, folds: Sequence[Fold]) -> None:
        self._readout = readout
        self._block = block
        self._folds = folds
        self._coordinates: np.ndarray | None = None
        self._basis: np.ndarray | None = None
        row_count = len(block.states)
        width = self._features(np.arange(1)).shape[1]
        if row_count < width:
            self._coordinates, self._basis = in_own_basis(self._features(np.arange(row_count)))
            width = row_count

        factor = Factor(width, block.targets.shape[1])
        is_taken = np.zeros(row_count, bool)
        self._factors = []  # of each fold, and then of all rows
        for rows in [*(fold.fitted for fold in folds), np.arange(row_count)]:
            new_rows = rows[~is_taken[rows]]
            is_taken[new_rows] = True
            for part in _in_parts(new_rows, _ROWS_FACTORED_AT_ONCE):
                factor.add(self._features(part), block.targets[part])
            self._factors.append(factor.copy())

    def _features(self, rows: np.ndarray) -> np.ndarray:
        if self._coordinates is not None:
            return self._coordinates[rows]
        return self._readout.features(self._block.states[rows], self._block.inputs[rows])

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        targets = self._block.targets
        errors = np.zeros((len(grid), targets.shape[1]))
        for fold, factor in zip(self._folds, self._factors, strict=False):
            side_by_side = np.hstack(list(factor.path(grid)))
            for part in _in_parts(fold.judged, _ROWS_JUDGED_AT_ONCE):
                outputs = side_by_side[0] + self._features(part) @ side_by_side[1:]
                outputs = outputs.reshape(len(part), *errors.shape)
                errors += np.square(outputs - targets[part, None]).sum(axis=0)
        return errors

    def held_out(self, penalties: np.ndarray) -> np.ndarray:
        """The outputs at the judged rows, fold after fold, of shape (judged rows, outputs)."""
        outputs = [self._block.targets[:0]]
        for fold, factor in zip(self._folds, self._factors, strict=False):
            solution = factor.solve_each(penalties)
            for part in _in_parts(fold.judged, _ROWS_FACTORED_AT_ONCE):
                outputs.append(solution[0] + self._features(part) @ solution[1:])
        return np.vstack(outputs)

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        solution = self._factors[-1].solve_each(penalties)
        if self._basis is None:
            return solution
        return np.vstack([solution[0], self._basis @ solution[1:]])


def _in_parts(rows: np.ndarray, most: int) -> Iterator[np.ndarray]:
    if len(rows):
        yield from np.array_split(rows, 1 + len(rows) // most)


class LeaveOut(Splits):
    """Each row, or each part of the rows, judges a fit to all the others.

    No fit is repeated. With H the hat matrix of the fit to all rows, and r its residuals, a part
    that is left out has the errors ``inv(I - H) r``, taken at that part's rows. One decomposition
    of the features gives H for every penalty. This is fair only for independent rows.

    Args:
        features: Of shape (rows, features). They are centred in place.
        targets: Of shape (rows, outputs).
        parts: The row numbers of each part. None leaves out one row at a time.
        exact: Decompose the features themselves, which serves any penalty. Their Gram matrix is
            several times faster, and serves those from :attr:`least_penalty` up.
        weights: How much each row counts, in the fits and in the losses. All must be above zero.

    Attributes:
        least_penalty: The smallest penalty that rounding error leaves meaningful.
    """

    def __init__(
        self,
        features: np.ndarray,
        targets: np.ndarray,
        parts: Sequence[np.ndarray] | None = None,
        exact: bool = True,
        weights: np.ndarray | None = None,
    ) -> None:
        row_count = len(features)
        self._targets = targets
        self._parts = parts
        self._centre = np.average(features, axis=0, weights=weights)
        self._target_centre = np.average(targets, axis=0, weights=weights)
        noise = rounding_error(features)
        features -= self._centre

        # A weighted fit is a plain one to rows that are multiplied by the roots of their weights.
        self._roots = np.ones((row_count, 1))
        if weights is not None:
            self._roots = np.sqrt(weights)[:, None]
            features *= self._roots
        self._total_weight = np.square(self._roots).sum()

        # The features are `left * sqrt(squares)` times a rotation. The two matrices in
        # `_to_weights` multiply to `features.T @ left`.
        if exact:
            left, singular, right = thin_svd(features)
            kept = singular > noise
            self._left = left[:, kept]
            self._squares = singular[kept] ** 2
            self._to_weights = (right[kept].T, np.diag(singular[kept]))
            self.least_penalty = 0.0
        else:
            self._left, self._squares = _directions_by_gram(features)
            self._to_weights = (features.T, self._left)
            self.least_penalty = _LEAST_GRAM_PENALTY * self._squares.max(initial=1e-100)

        centred = self._roots * (targets - self._target_centre)
        self._projected = self._left.T @ centred
        self._leverages = self._left**2
        # What lies outside the features' span is exactly nothing where they span everything.
        self._outside = np.zeros_like(centred)
        self._outside_share = np.zeros(row_count)
        if len(self._squares) < row_count - 1:
            self._outside = centred - self._left @ self._projected
            of_intercept = self._roots[:, 0] ** 2 / self._total_weight
            self._outside_share = np.maximum(1 - of_intercept - self._leverages.sum(axis=1), 0)

    def _errors(self, penalty: float) -> np.ndarray:
        """Of shape (rows, outputs). Infinite if the other rows do not determine some row's fit."""
        lost = penalty / (self._squares + penalty)
        residuals = self._outside + self._left @ (lost[:, None] * self._projected)
        if self._parts is None:
            room = self._outside_share + self._leverages @ lost
            least_room = 1e-10 if self._outside_share.any() else 0
            if room.min() <= least_room:
                return np.full_like(residuals, np.inf)
            return residuals / room[:, None]
        for part in self._parts:
            left = self._left[part]
            roots = self._roots[part]
            hat = roots * roots.T / self._total_weight + (left * (1 - lost)) @ left.T
            residuals[part] = np.linalg.solve(np.eye(len(part)) - hat, residuals[part])
        return residuals

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        errors = [np.square(self._errors(penalty)).sum(axis=0) for penalty in grid]
        return _relative(np.array(errors), self._targets.var(axis=0))

    def held_out(self, penalties: np.ndarray) -> np.ndarray:
        """Each row's outputs by the fit that left it out, of shape (rows, outputs)."""
        outputs = self._targets.astype(float)
        for penalty in np.unique(penalties):
            columns = penalties == penalty
            outputs[:, columns] -= self._errors(penalty)[:, columns] / self._roots
        return outputs

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        coefficients = self._projected / (self._squares[:, None] + penalties)
        outer, inner = self._to_weights
        weights = outer @ (inner @ coefficients)
        intercept = self._target_centre - self._centre @ weights
        return np.vstack([intercept, weights])


def _directions_by_gram(centred: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The left singular vectors and the squared singular values, from the smaller Gram matrix."""
    is_wide = centred.shape[0] <= centred.shape[1]
    gram = centred @ centred.T if is_wide else centred.T @ centred
    squares, vectors = linalg.eigh(gram, driver="evd")
    kept = squares > _GRAM_ROUNDING * max(squares[-1], 1e-100)
    if is_wide:
        return vectors[:, kept], squares[kept]
    return centred @ (vectors[:, kept] / np.sqrt(squares[kept])), squares[kept]
