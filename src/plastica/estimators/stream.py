"""One long series that arrives in pieces."""

import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import validate_data

from plastica.core.settings import InputError
from plastica.networks.contract import advance
from plastica.readouts import Block, Learner

_MOST_WAITING = 10_000


class Stream:
    """Predictions for consecutive pieces of a series, as if it had come in one call.

    With an online readout, :meth:`partial_fit` goes on learning. That changes only the stream.

    Attributes:
        estimator: A copy of the estimator, with all that the stream has learnt.
        state: The network's state after the last piece.

    >>> from plastica import ESNRegressor
    >>> x = np.sin(np.arange(400) / 5)[:, None]
    >>> stream = ESNRegressor(20, readout="rls", random_state=0).fit(x, x[:, 0]).stream()
    >>> for piece in np.split(x, 40):
    ...     forecast = stream.predict(piece)
    ...     stream = stream.partial_fit(piece, 2 * piece[:, 0])
    """

    def __init__(self, estimator: Any) -> None:
        self.estimator, self.state = copy.copy(estimator), estimator.reservoir_.initial_state()
        self._steps = 0
        self._waiting: list[np.ndarray] = []  # values, features and inputs that await their targets

    def predict(self, X: Any) -> np.ndarray:
        """Take in the next steps, and return their targets."""
        predictor, new = self.estimator.predictor_, self._take_in(self._checked(X))
        if isinstance(predictor.readout, Learner):
            joined = map(np.vstack, zip(self._waiting, new, strict=True)) if self._waiting else new
            self._waiting = [own[-_MOST_WAITING:] for own in joined]
        return self.estimator._finish(predictor.read_out(new[1], new[2], self._steps - len(new[0])))

    def partial_fit(self, X: Any, y: Any) -> Self:
        """Learn that the steps ``X`` have the targets ``y``.

        If they are the first or the last of the steps that :meth:`predict` has taken in since it
        last learnt, the network does not run through them again. Otherwise they are the next steps.
        """
        predictor = self.estimator.predictor_
        if not isinstance(predictor.readout, Learner):
            raise InputError(
                'partial_fit needs a readout that learns online: readout="rls" or "lms"'
            )
        values, targets = self._checked(X), self.estimator._as_targets(y)
        if targets.shape != (len(values), predictor.readout.targets):
            wanted = len(values), predictor.readout.targets
            raise InputError(
                f"y gives targets of shape {targets.shape}: must be {wanted}, as in fit"
            )
        _, features, inputs = self._seen(values) or self._take_in(values)
        readout = predictor.readout.learn(Block(features, inputs, targets))
        self.estimator.predictor_ = replace(predictor, readout=readout)
        return self

    def _checked(self, X: Any) -> np.ndarray:
        return validate_data(self.estimator, X, dtype=float, reset=False)

    def _take_in(self, values: np.ndarray) -> list[np.ndarray]:
        predictor = self.estimator.predictor_
        inputs = predictor.blueprint.features.apply(values)
        features, self.state = advance(predictor.reservoir, inputs, self.state)
        self._steps += len(values)
        return [values, features, inputs]

    def _seen(self, values: np.ndarray) -> list[np.ndarray]:
        """The waiting rows that have these ``values``. They and all before them wait no longer."""
        waiting, self._waiting = self._waiting, []
        for first in (0, len(waiting[0]) - len(values)) if waiting else ():
            if np.array_equal(waiting[0][first:][: len(values)], values):
                self._waiting = [own[first + len(values) :] for own in waiting]
                return [own[first:][: len(values)] for own in waiting]
        return []
