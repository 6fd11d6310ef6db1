"""Least squares by a streamed QR factorisation.

Reservoir states are nearly collinear. The normal equations would square their condition number
and lose the small directions that a weakly penalised readout lives on. QR does not.

A *solution* is the intercept stacked on top of the weights, of shape (1 + features, targets).
"""

import contextlib
import copy
from collections.abc import Iterator, Sequence
from contextvars import ContextVar

import numpy as np
from scipy import linalg

from plastica.kernels import householder
from plastica.kernels.lanes import WIDE_REGISTERS

_EPS = np.finfo(float).eps
_LAPACK_BLOCK = 32
_WELL_ABOVE_NOISE = 1e4
_ABOVE_NOISE = 10.0  # the root of a penalty that is so many times the noise all but hides it
_WIDEST_FOR_KERNELS = 512
_MOST_TARGETS_FOR_KERNELS = 16  # with more, one SVD and its products are faster

_USES_OWN_KERNELS = ContextVar("uses_own_kernels", default=False)

Svd = tuple[np.ndarray, np.ndarray, np.ndarray]


@contextlib.contextmanager
def own_kernels(wanted: bool = True) -> Iterator[None]:
    """Within the block, small factors use :mod:`~plastica.kernels.householder` and not LAPACK.

    That is several times as fast, and rounds differently. It is for the thousands of fits by which
    a search ranks its candidates, so a single fit never waits for the kernels to compile.
    """
    token = _USES_OWN_KERNELS.set(wanted and WIDE_REGISTERS)
    try:
        yield
    finally:
        _USES_OWN_KERNELS.reset(token)


class Factor:
    """The triangular factor R of ``[1, features, targets]``, updated block by block.

    Its size does not depend on the number of rows. The leading column of ones makes the rest of
    R the factor of the centred data.

    Attributes:
        features: The number of features.
        original_features: That number before the rows were put in a smaller basis, if they were.
        rows: How many rows it has taken in.
        triangle: R, a square of side 1 + features + targets.
    """

    def __init__(self, features: int, targets: int = 0) -> None:
        self.features = features
        self.original_features = features
        self.rows = 0
        width = 1 + features + targets
        self.triangle = np.zeros((width, width))
        self._svd: Svd | None = None

    def add(self, *columns: np.ndarray, weights: np.ndarray | None = None) -> None:
        """Take in more rows, given as side-by-side arrays: the features, then the targets.

        Each row's squared error is multiplied by its entry in ``weights``, if there are any.
        """
        count = len(columns[0])
        if weights is None:
            self._absorb(np.ones((count, 1)), *columns)
        else:
            roots = np.sqrt(weights)[:, None]
            self._absorb(roots, *(roots * array for array in columns))
        self.rows += count

    def add_factored(self, rows: np.ndarray, count: int) -> None:
        """Take in ``rows`` that stand for ``count`` rows, and begin with their own first column."""
        self._absorb(rows)
        self.rows += count

    def copy(self) -> "Factor":
        """A factor of the rows so far, which later rows leave alone."""
        return copy.copy(self)  # the triangle is replaced, and never written to

    def merged(self, other: "Factor") -> "Factor":
        """The factor of its own rows and of all that ``other`` has seen."""
        both = self.copy()
        both.add_factored(other.triangle, other.rows)
        return both

    def leading(self, features: int) -> "Factor":
        """The factor that the first ``features`` features and the targets would have given."""
        targets = self.triangle[:, 1 + self.features :]
        smaller = Factor(features, targets.shape[1])
        smaller._absorb(self.triangle[:, : 1 + features], targets)
        smaller.rows = self.rows
        return smaller

    @property
    def _uses_own_kernels(self) -> bool:
        return _USES_OWN_KERNELS.get() and len(self.triangle) <= _WIDEST_FOR_KERNELS

    def _absorb(self, *columns: np.ndarray) -> None:
        self._svd = None
        width = len(self.triangle)
        if self._uses_own_kernels:
            rows = np.concatenate(columns, axis=1, out=np.empty((len(columns[0]), width)))
            self.triangle = self.triangle.copy()
            householder.absorb(self.triangle, rows)
            return
        stack = np.empty((width + len(columns[0]), width), order="F")
        stack[:width] = self.triangle
        np.concatenate(columns, axis=1, out=stack[width:])
        factored, _, _ = linalg.lapack.dgeqrt(min(_LAPACK_BLOCK, width), stack, overwrite_a=True)
        self.triangle = np.triu(factored[:width])

    @property
    def means(self) -> np.ndarray:
        """The mean of each feature, then of each target."""
        return self.triangle[0, 1:] / self.triangle[0, 0]

    @property
    def target_spread(self) -> np.ndarray:
        """Each target's sum of squares about its mean."""
        return np.square(self.triangle[1:, 1 + self.features :]).sum(axis=0)

    @property
    def svd(self) -> Svd:
        """``U, s, V^T`` of the features' factor. ``s`` and ``V`` are those of the centred data."""
        if self._svd is None:
            end = 1 + self.features
            self._svd = thin_svd(self.triangle[1:end, 1:end])
        return self._svd

    def solve(self, alpha: float, normal_equations: bool = False) -> np.ndarray:
        """The solution that minimises ``|Y - b - X W|^2 + alpha |W|^2``.

        Directions that hold only rounding error are left out, as in a pseudoinverse. With
        ``normal_equations``, so are the many more that a pseudoinverse of ``X^T X`` would lose.
        """
        if self._suits_own_path([alpha], normal_equations):
            return self._path_by_qr([alpha])[0]
        noise = self._noise(normal_equations)
        if self._svd is None and alpha > (_WELL_ABOVE_NOISE * noise) ** 2:
            return self._with_intercept(self._weights_by_qr(alpha))
        return self.path([alpha], normal_equations)[0]

    def solve_each(self, alphas: np.ndarray) -> np.ndarray:
        """:meth:`solve` with one penalty for each target."""
        distinct, place_of_target = np.unique(alphas, return_inverse=True)
        if len(distinct) == 1:
            return self.solve(distinct[0])
        solutions = self.path(distinct.tolist())
        return solutions[place_of_target, :, np.arange(len(alphas))].T

    def path(self, alphas: Sequence[float], normal_equations: bool = False) -> np.ndarray:
        """The solution for each of ``alphas``, stacked. One SVD serves them all."""
        if self._suits_own_path(alphas, normal_equations):
            return self._path_by_qr(alphas)
        left, singular, right = self.svd
        kept = singular > self._noise(normal_equations)
        end = 1 + self.features
        projected = left[:, kept].T @ self.triangle[1:end, end:]
        directions = right[kept].T
        solutions = []
        for alpha in alphas:
            shrinkage = singular[kept] / (singular[kept] ** 2 + alpha)
            solutions.append(self._with_intercept((directions * shrinkage) @ projected))
        return np.array(solutions)

    def _suits_own_path(self, alphas: Sequence[float], normal_equations: bool) -> bool:
        """Whether our kernel may solve it, which unlike the SVD leaves no direction out."""
        if normal_equations or not self._uses_own_kernels:
            return False
        targets = len(self.triangle) - 1 - self.features
        hides_noise = min(alphas) > (_ABOVE_NOISE * self._noise(normal_equations=False)) ** 2
        return hides_noise and targets <= _MOST_TARGETS_FOR_KERNELS

    def _path_by_qr(self, alphas: Sequence[float]) -> np.ndarray:
        """:meth:`_weights_by_qr` for each of ``alphas``, with the intercepts."""
        means = self.means
        feature_means = means[: self.features]
        target_means = means[self.features :]
        weights = np.empty((len(alphas), len(target_means), self.features))
        householder.ridge_path(self.triangle[1:, 1:].copy(), np.array(alphas, float), weights)
        intercepts = target_means - weights @ feature_means
        return np.concatenate([intercepts[:, None], weights.swapaxes(1, 2)], axis=1)

    def _noise(self, normal_equations: bool) -> float:
        """The singular value below which a direction is left out."""
        features = self.triangle[:, 1 : 1 + self.features]
        if normal_equations:
            return float(np.sqrt(self.original_features * _EPS) * np.linalg.norm(features, 2))
        return rounding_error(features)

    def _weights_by_qr(self, alpha: float) -> np.ndarray:
        """A penalty well above rounding error needs no SVD: it is just more rows for the QR."""
        count = self.features
        centred = self.triangle[1:, 1:]
        penalty = np.sqrt(alpha) * np.eye(count, len(centred))
        block = min(_LAPACK_BLOCK, len(centred))
        merged = linalg.lapack.dtpqrt(count, block, centred, penalty)[0]
        return linalg.solve_triangular(merged[:count, :count], merged[:count, count:])

    def _with_intercept(self, weights: np.ndarray) -> np.ndarray:
        means = self.means
        intercept = means[self.features :] - means[: self.features] @ weights
        return np.concatenate([intercept[None], weights])

    def squared_errors(self, solution: np.ndarray) -> np.ndarray:
        """For each target, the sum of squared errors that ``solution`` makes on the rows seen."""
        end = 1 + self.features
        return np.square(self.triangle[:, :end] @ solution - self.triangle[:, end:]).sum(axis=0)


def in_own_basis(features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The dual form of fewer rows than features: ``features = coordinates @ basis.T``.

    Penalised weights lie in the span of the rows, so a fit on the coordinates loses nothing.

    Returns:
        The coordinates, of shape (rows, rows), and the basis, of shape (features, rows).
    """
    basis, triangle = linalg.qr(features.T, mode="economic")
    return triangle.T, basis


def rounding_error(features: np.ndarray) -> float:
    """The largest singular value that rounding alone may give to ``features``, once centred."""
    return float(16 * _EPS * np.linalg.norm(features))


def thin_svd(matrix: np.ndarray) -> Svd:
    """``U, s, V^T``, with as many singular values as the shorter side is long."""
    try:
        return linalg.svd(matrix, full_matrices=False)
    except linalg.LinAlgError:  # the fast driver fails to converge on rare matrices
        return linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
