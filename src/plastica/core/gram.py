"""Ridge regression through the Gram matrix, for as long as its rounding error is harmless.

Forming ``X'X`` takes a quarter of the time of a QR factorisation, and errs by about
``eps * trace(X'X)``, with X centred. If that error is a share s of the penalty, the penalised
squared error of the solution is at most about ``1 + s**2`` times the least possible.
"""

import numpy as np
from scipy import linalg

from plastica.core.least_squares import Factor

LARGEST_SHARE = 1e-2
_ROWS_AT_ONCE = 512  # a centred copy of so many stays in the cache
_ROWS_FOR_ORIGIN = 256


class PenalisedSystem:
    """Takes in ``rows`` rows block by block, for one penalty ``alpha``.

    A block goes into the Gram matrix if the bound would hold were all further rows like it, and
    into a QR factor if not. The two are joined at the end.

    Attributes:
        gram_rows: How many rows went into the Gram matrix.
    """

    def __init__(self, features: int, targets: int, alpha: float, rows: int) -> None:
        self.features = features
        self.targets = targets
        self.alpha = alpha
        self.gram_rows = 0
        self._rows_left = rows
        self._trace_left = LARGEST_SHARE * alpha / np.finfo(float).eps
        self._origin = np.empty(0)  # subtracted from the features and the targets
        self._gram = np.empty((0, 0))  # of [1, features]
        self._moments = np.empty((0, 0))  # of [1, features] with the targets
        self._factor: Factor | None = None

    def add(self, *columns: np.ndarray) -> None:
        """Take in more rows, given as side-by-side arrays: the features, then the targets."""
        count = len(columns[0])
        if not len(self._origin):  # near the mean is enough, as the intercept takes up the rest
            stride = 1 + count // _ROWS_FOR_ORIGIN
            self._origin = np.concatenate([array[::stride].mean(axis=0) for array in columns])

        for first in range(0, count, _ROWS_AT_ONCE):
            part = [array[first : first + _ROWS_AT_ONCE] for array in columns]
            if not self._add_to_gram(part):
                self._add_to_factor([array[first:] for array in columns])
                return

    def _add_to_factor(self, columns: list[np.ndarray]) -> None:
        if self._factor is None:
            self._factor = Factor(self.features, self.targets)
        self._factor.add(*columns)
        self._rows_left -= len(columns[0])

    def _add_to_gram(self, columns: list[np.ndarray]) -> bool:
        """Take in the rows if that is safe, and say whether it was."""
        *feature_arrays, targets = columns
        count = len(targets)
        features = self._centred_beside_ones(feature_arrays)
        trace = np.vdot(features, features) - count
        blocks_to_come = max(self._rows_left / count, 1)
        is_safe = max(trace, count * 1e-300) * blocks_to_come <= self._trace_left  # not if NaN
        if not is_safe:
            return False

        if not self.gram_rows:
            width = 1 + self.features
            self._gram = np.zeros((width, width), order="F")
            self._moments = np.zeros((width, self.targets))
        linalg.blas.dsyrk(1.0, features.T, beta=1.0, c=self._gram, overwrite_c=True)
        self._moments += features.T @ (targets - self._origin[self.features :])
        self._trace_left -= trace
        self._rows_left -= count
        self.gram_rows += count
        return True

    def _centred_beside_ones(self, arrays: list[np.ndarray]) -> np.ndarray:
        """``[1, features - origin]``, written straight into one array."""
        joined = np.empty((len(arrays[0]), 1 + self.features))
        joined[:, 0] = 1
        first = 0
        for array in arrays:
            end = first + array.shape[1]
            np.subtract(array, self._origin[first:end], out=joined[:, 1 + first : 1 + end])
            first = end
        return joined

    def solve(self) -> np.ndarray:
        """Minimise ``|Y - b - X W|^2 + alpha |W|^2``, once. Returns ``b`` on top of ``W``."""
        if not self.gram_rows:
            assert self._factor
            return self._factor.solve(self.alpha)
        penalised = np.arange(1, 1 + self.features)  # all but the intercept
        self._gram[penalised, penalised] += self.alpha
        upper = linalg.cholesky(self._gram, overwrite_a=True, check_finite=False)
        rotated = linalg.solve_triangular(upper, self._moments, trans="T", check_finite=False)

        if self._factor:
            # The Cholesky factor stands for the Gram matrix's rows, once the origin is added back.
            rows = np.hstack([upper, rotated])
            rows[0, 1:] += rows[0, 0] * self._origin
            self._factor.add_factored(rows, self.gram_rows)
            return self._factor.solve(0.0)  # the penalty is among the rows

        solution = linalg.solve_triangular(upper, rotated, check_finite=False)
        feature_origin, target_origin = np.split(self._origin, [self.features])
        solution[0] += target_origin - feature_origin @ solution[1:]
        return solution
