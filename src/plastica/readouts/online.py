"""Readouts that learn one row at a time, and so can go on learning after they are fitted."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from scipy import linalg

from plastica.core.errors import DivergenceError
from plastica.core.settings import Count, InputError, Interval, Positive, SettingError
from plastica.kernels import layout, online
from plastica.readouts.base import Block, Fitted, FittedReadout, Readout, feature_columns

_LEAST_SHARE_OF_PENALTY = 1e-6
_BLOW_UP = 1e6  # an output over the largest target so far
_CHECKED_ROWS = 16


@dataclass(frozen=True, eq=False)
class Learner(Fitted):
    """A fitted readout that can learn more. It never changes: learning gives a new one.

    If its outputs grow to a million times the largest target, learning raises a
    ``DivergenceError``.

    Attributes:
        keep_learning: Whether it goes on through a test span.
        targets: The number of outputs.
        largest_target: The size of the largest target that it has learnt, if that is known.
        label_every: Of the rows that it follows, it is given the targets of one in so many.
    """

    input_degree: int
    squares: bool
    keep_learning: bool
    targets: int
    largest_target: float | None = field(default=None, kw_only=True)
    label_every: int = field(default=1, kw_only=True)

    @property
    @abstractmethod
    def solution(self) -> np.ndarray:
        """The intercept on top of the weights."""

    @abstractmethod
    def _sweep(self, rows: np.ndarray, first: int, lag: int, outputs: np.ndarray) -> Self:
        """Run its kernel through ``rows``, on a copy of what it has learnt.

        From the row ``first`` on, each prediction is written to ``outputs``. A row is learnt from
        ``lag`` steps after it came.
        """

    @cached_property
    def frozen(self) -> FittedReadout:
        """Its present weights, as a readout that learns no more."""
        solution = self.solution
        return FittedReadout(solution[0], solution[1:], self.input_degree, 0.0, self.squares)

    @property
    def linear(self) -> FittedReadout | None:
        return self.frozen.linear

    def predict(self, states: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        return self.frozen.predict(states, inputs)

    def learn(self, block: Block) -> Self:
        """The readout after these rows too. A row with a NaN among its targets is passed over."""
        rows = self._rows(block)
        learner = self._aware_of(block)._sweep(rows, 0, 0, np.empty((len(rows), 0)))
        latest = slice(-_CHECKED_ROWS, None)
        with np.errstate(over="ignore", invalid="ignore"):
            learner._require_bounded(learner.predict(block.states[latest], block.inputs[latest]))
        return learner

    def follow(self, blocks: Iterable[Block], lag: int = 1) -> Iterator[np.ndarray]:
        """Predict each row, having learnt from all that are ``lag`` or more steps earlier.

        Yields the outputs of each block, of shape (rows, targets).
        """
        if lag < 1:
            raise SettingError("lag", lag, "must be at least 1, or a row would see its own target")
        learner = self
        waiting = None  # the latest rows, whose targets are not known yet
        followed = 0
        for block in blocks:
            rows = self._rows(block)
            is_withheld = (followed + np.arange(len(rows))) % self.label_every != 0
            rows[is_withheld, self._shape[0]] = np.nan  # in the place of the first target
            followed += len(rows)
            outputs = np.empty((len(rows), self.targets))
            if waiting is not None:
                rows = np.vstack([waiting, rows])
            learner = learner._aware_of(block)._sweep(rows, len(rows) - len(outputs), lag, outputs)
            if block.weights is not None:  # each row was scaled, and its output with it
                outputs /= np.sqrt(block.weights)[:, None]
            learner._require_bounded(outputs)
            waiting = rows[-lag:]
            yield outputs

    def _aware_of(self, block: Block) -> Self:
        """With the block's targets counted in ``largest_target``."""
        largest = self.largest_target
        if largest is None:  # it is new, or from an earlier release: its outputs give the scale
            largest = np.abs(self.predict(block.states, block.inputs)).max(initial=0.0)
        sizes = np.abs(block.targets)
        largest = sizes.max(where=~np.isnan(sizes), initial=largest)
        return replace(self, largest_target=float(largest))

    def _require_bounded(self, outputs: np.ndarray) -> None:
        if not (np.abs(outputs) <= _BLOW_UP * (self.largest_target or 1.0)).all():
            raise DivergenceError(
                "the online readout blew up. For LMS, lower learning_rate or set normalised=true. "
                "For RLS, raise alpha or bring forgetting nearer to 1"
            )

    def _rows(self, block: Block) -> np.ndarray:
        """The block as the kernels take it: a 1, the features and the targets, then padding."""
        features = feature_columns(block.states, block.inputs, self.input_degree, self.squares)
        columns = [np.ones((len(block.states), 1)), *features, block.targets]
        width = sum(array.shape[1] for array in columns)
        if (width - self.targets, block.targets.shape[1]) != self._shape:
            raise InputError(f"these rows do not fit a readout of the shape {self._shape}")
        rows = np.zeros((len(block.states), layout.padded_size(width)))
        np.concatenate(columns, axis=1, out=rows[:, :width])
        if block.weights is not None:
            rows *= np.sqrt(block.weights)[:, None]
        return rows

    @property
    @abstractmethod
    def _shape(self) -> tuple[int, int]:
        """That of its solution."""


@dataclass(frozen=True, kw_only=True)
class OnlineReadout(Readout):
    """Base of the readouts that learn row by row.

    Args:
        keep_learning: Go on through the test span of a series. Each step is predicted first, and
            is learnt from only once its targets would be known. A closed loop does not learn.
        label_every: It then gets the targets of only one step in so many. It is fitted on all.
    """

    keep_learning: bool = True
    label_every: Count = 1

    @property
    def may_keep_learning(self) -> bool:
        return self.keep_learning

    @abstractmethod
    def untrained(self, features: int, targets: int) -> Learner:
        """The readout before any row. ``features`` counts the intercept."""

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> Learner:
        learner = None
        for block in blocks:
            if not len(block.states):
                continue
            if learner is None:
                features = self.features(block.states[:1], block.inputs[:1]).shape[1]
                learner = self.untrained(1 + features, block.targets.shape[1])
            learner = learner.learn(block)
        if learner is None:
            raise InputError(f"{rows} training rows are too few to fit {self}")
        return replace(learner, label_every=self.label_every)


@dataclass(frozen=True, eq=False)
class FittedRLS(Learner):
    """What :func:`~plastica.kernels.online.recursive_least_squares` keeps."""

    triangle: np.ndarray
    diagonal: np.ndarray
    forgetting: float
    floor: float

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.diagonal), self.targets

    @property
    def solution(self) -> np.ndarray:
        square, sides, _ = np.split(self.triangle, np.cumsum(self._shape), axis=1)
        return linalg.solve_triangular(square, sides, unit_diagonal=True, check_finite=False)

    def _sweep(self, rows: np.ndarray, first: int, lag: int, outputs: np.ndarray) -> Self:
        triangle = layout.aligned_zeros(self.triangle.size).reshape(self.triangle.shape)
        triangle[:] = self.triangle
        diagonal = self.diagonal.copy()
        online.recursive_least_squares(
            triangle, diagonal, self.forgetting, self.floor, rows, first, lag, outputs
        )
        return replace(self, triangle=triangle, diagonal=diagonal)


@dataclass(frozen=True, kw_only=True)
class RLS(OnlineReadout):
    """Recursive least squares, which updates an exact fit with each new row.

    Older rows may count for less. After T rows it has the W and b that minimise::

        L = Σ_t forgetting^(T − t) ‖y[t] − b − W x[t]‖² + forgetting^T alpha ‖W‖²

    Without forgetting, that is ridge regression on all rows so far.

    Args:
        alpha: The penalty at the start. A millionth of it is never forgotten.
        forgetting: The weight of a row after one more step. It remembers about
            ``1 / (1 - forgetting)`` rows, which should be several times
            the number of features.

    >>> RLS(alpha=1e-12).fit([0.0, 1.0, 2.0], [1.0, 3.0, 5.0]).predict(np.array([[3.0]])).round(6)
    array([[7.]])
    """

    alpha: Positive = 1e-7
    forgetting: Annotated[float, Interval(0, 1, open_low=True)] = 1.0

    takes_weights = True

    def untrained(self, features: int, targets: int) -> FittedRLS:
        return FittedRLS(
            self.input_degree,
            self.squares,
            self.keep_learning,
            targets,
            triangle=np.eye(features, layout.padded_size(features + targets)),
            diagonal=np.r_[0.0, np.full(features - 1, self.alpha)],
            forgetting=float(self.forgetting),
            floor=_LEAST_SHARE_OF_PENALTY * self.alpha,
        )


@dataclass(frozen=True, eq=False)
class FittedLMS(Learner):
    """What :func:`~plastica.kernels.online.least_mean_squares` keeps."""

    weights: np.ndarray
    features: int
    learning_rate: float
    normalised: bool

    @property
    def _shape(self) -> tuple[int, int]:
        return self.features, self.targets

    @property
    def solution(self) -> np.ndarray:
        return self.weights[:, : self.features].T

    def _sweep(self, rows: np.ndarray, first: int, lag: int, outputs: np.ndarray) -> Self:
        weights = self.weights.copy()
        online.least_mean_squares(
            weights, self.features, self.learning_rate, self.normalised, rows, first, lag, outputs
        )
        return replace(self, weights=weights)


@dataclass(frozen=True, kw_only=True)
class LMS(OnlineReadout):
    """Least mean squares, which moves the weights a little against each row's error.

    With a 1 for the intercept among the features x::

        ΔW = learning_rate (y − W x) xᵀ

    A step is far cheaper than one of :class:`RLS`, but it learns correlated states only slowly.

    Args:
        learning_rate: The size of a step.
        normalised: Divide it by ``|x|^2``. Any rate below 2 is then stable.
    """

    learning_rate: Positive = 0.5
    normalised: bool = True

    def untrained(self, features: int, targets: int) -> FittedLMS:
        return FittedLMS(
            self.input_degree,
            self.squares,
            self.keep_learning,
            targets,
            weights=np.zeros((targets, layout.padded_size(features))),
            features=features,
            learning_rate=float(self.learning_rate),
            normalised=self.normalised,
        )
