"""The contract that every readout keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, Interval, Settings
from plastica.core.storage import Storable

Degree = Annotated[int, Interval(0, 9)]


class _Arrays(NamedTuple):
    states: np.ndarray
    inputs: np.ndarray
    targets: np.ndarray


class Block(_Arrays):
    """Training rows. It unpacks into three arrays, each with a row for each step or case.

    Attributes:
        weights: How much each row counts in a fit, of shape (rows,). None counts each once. Only
            a readout that ``takes_weights`` is given any.
    """

    weights: np.ndarray | None = None

    def __new__(
        cls,
        states: np.ndarray,
        inputs: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray | None = None,
    ) -> Self:
        block = super().__new__(cls, states, inputs, targets)
        block.weights = weights
        return block

    @classmethod
    def join(cls, blocks: Iterable["Block"]) -> "Block":
        """All rows at once, for a readout that cannot be fitted block by block."""
        parts = list(blocks)
        states, inputs, targets = map(np.vstack, zip(*parts, strict=True))
        weights = [part.weights for part in parts if part.weights is not None]
        return cls(states, inputs, targets, np.concatenate(weights) if weights else None)

    def at(self, rows: np.ndarray | slice) -> "Block":
        """Only the ``rows`` with these numbers."""
        weights = weights_at(self.weights, rows)
        return Block(self.states[rows], self.inputs[rows], self.targets[rows], weights)


def weights_at(weights: np.ndarray | None, rows: np.ndarray | slice) -> np.ndarray | None:
    """Those of some ``rows``, if there are any ``weights``."""
    if weights is None:
        return None
    return weights[rows]


class Fitted(Storable, ABC):
    """What fitting a readout gives."""

    @abstractmethod
    def predict(self, states: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        """The outputs, of shape (time, targets), for a network's features and its inputs."""

    @property
    def linear(self) -> "FittedReadout | None":
        """Itself, if it is linear. Closed loops are then compiled, and its weights are recorded."""
        return None


@dataclass(frozen=True, eq=False)
class FittedReadout(Fitted):
    """``y = intercept + [x, u, u**2, ..., u**input_degree] @ weights``

    With ``squares``, ``x**2`` follows x. Each output is then held within the ``limits``, if any.

    Attributes:
        intercept: Of shape (targets,).
        weights: Of shape (features, targets).
        alpha: The penalty that it was fitted with.
        limits: The least and the greatest output, each one number or one for each target.
    """

    intercept: np.ndarray
    weights: np.ndarray
    input_degree: int
    alpha: float
    squares: bool = False
    limits: tuple[Any, Any] | None = None

    @property
    def linear(self) -> "FittedReadout | None":
        has_usual_formula = type(self).predict is FittedReadout.predict
        return self if has_usual_formula and not self.squares else None

    @property
    def weight_size_log10(self) -> float:
        """The logarithm of the root mean square of its first output's weights."""
        return float(np.log10(np.sqrt(np.mean(self.weights[:, :1] ** 2))))

    @cached_property
    def by_output(self) -> tuple[np.ndarray, np.ndarray, float, float]:
        """For a kernel: the weights with one row for each output, the intercept and the limits."""
        low, high = self.limits or (-np.inf, np.inf)
        return self.weights.T.copy(), self.intercept.copy(), low, high

    @cached_property
    def limits_by_output(self) -> tuple[np.ndarray, np.ndarray]:
        """For a kernel: the least and the greatest value of each output."""
        low, high = self.limits or (-np.inf, np.inf)
        return np.full(len(self.intercept), low, float), np.full(len(self.intercept), high, float)

    def predict(self, states: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        columns = feature_columns(states, inputs, self.input_degree, self.squares)
        features = states if len(columns) == 1 else np.hstack(columns)
        outputs = self.intercept + features @ self.weights
        return outputs.clip(*self.limits) if self.limits else outputs


@dataclass(frozen=True, kw_only=True)
class Readout(Settings, Storable, ABC):
    """Base of every readout. A subclass writes :meth:`fit_blocks`.

    Args:
        input_degree: Powers of each input up to this degree join the states as features.
        squares: The square of each state joins them too. That lets a network of odd functions,
            such as tanh without a bias, compute even ones.
    """

    input_degree: Degree = 0
    squares: bool = False

    takes_weights: ClassVar[bool] = False
    """Whether :meth:`fit_blocks` heeds the ``weights`` of its blocks."""

    def require_weights(self) -> None:
        """Raise an ``InputError`` unless it can count some rows more than others."""
        if not self.takes_weights:
            raise InputError(
                f"the readout {type(self).__name__} cannot weigh its rows. Use ridge or rls, "
                "or leave out class_weight and sample_weight"
            )

    @property
    def may_keep_learning(self) -> bool:
        """Whether what it fits may be a ``Learner``, which goes on through the test span."""
        return True

    def fit(self, states: ArrayLike, targets: ArrayLike, inputs: ArrayLike | None = None) -> Fitted:
        """Fit on arrays of shape (time, features). A vector is one feature."""
        states = _columns("states", states)
        targets = _columns("targets", targets)
        inputs = states[:, :0] if inputs is None else _columns("inputs", inputs)
        if not len(states) == len(targets) == len(inputs):
            raise InputError(
                f"states has {len(states)} rows, targets {len(targets)} and inputs "
                f"{len(inputs)}: all must have one row for each time step"
            )
        return self.fit_blocks([Block(states, inputs, targets)], len(states))

    def features(self, states: np.ndarray, inputs: np.ndarray | None) -> np.ndarray:
        """The states, with what ``squares`` and ``input_degree`` ask for beside them."""
        return np.hstack(feature_columns(states, inputs, self.input_degree, self.squares))

    def seeing_inputs(self) -> Self:
        """The same readout, with at least the inputs themselves among its features."""
        return replace(self, input_degree=max(self.input_degree, 1))

    def on_independent_rows(self) -> "Readout":
        """The readout for rows that are separate cases, and not the steps of a series."""
        return self

    @abstractmethod
    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> Fitted:
        """Fit on ``rows`` rows that arrive in time order. They need not all be kept."""


def feature_columns(
    states: np.ndarray, inputs: np.ndarray | None, degree: int, squares: bool = False
) -> list[np.ndarray]:
    """The states, their ``squares`` and the inputs' powers up to ``degree``, side by side."""
    of_states = [states, states**2] if squares else [states]
    if degree == 0:
        return of_states
    if inputs is None or inputs.shape[1] == 0:
        raise InputError(f"a readout with input_degree={degree} needs the inputs too")
    return [*of_states, *(inputs**power for power in range(1, degree + 1))]


def _columns(name: str, values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.ndim not in (1, 2) or not np.isfinite(array).all():
        raise InputError(f"{name} must be finite numbers of shape (time, features)")
    return array[:, None] if array.ndim == 1 else array
