"""One long series that arrives in pieces."""

import copy
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.estimators.inputs import check_times, checked_series
from plastica.estimators.saving import described
from plastica.io import frames
from plastica.networks.contract import advance
from plastica.readouts import Block, Learner

_MOST_WAITING = 10_000
_TIMES_REMEMBERED = 20  # enough to see the step, even if every piece is one row


class _Rows(NamedTuple):
    """Consecutive steps that the network has run through. Each array has a row for each."""

    values: np.ndarray
    features: np.ndarray
    inputs: np.ndarray

    def part(self, rows: slice) -> "_Rows":
        return _Rows(*(array[rows] for array in self))

    def followed_by(self, later: "_Rows") -> "_Rows":
        return _Rows(*(np.vstack(pair) for pair in zip(self, later, strict=True)))


class Stream:
    """Predictions for consecutive pieces of a series, as if it had come in one call.

    A rule that stays on goes on adapting. With an online readout, :meth:`partial_fit` goes on
    learning. Both change only the stream.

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
        self.estimator = copy.copy(estimator)
        self.state = estimator.predictor_.reservoir.initial_state()
        self._steps = 0
        self._waiting: _Rows | None = None  # predicted, and not yet learnt from
        self._latest_times: Any = None  # the end of the pandas index so far

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """Earlier pickles have no times, and hold the waiting rows as a list that may be empty."""
        vars(self).update({"_latest_times": None, **attributes})
        waiting = attributes["_waiting"]
        self._waiting = _Rows(*waiting) if waiting else None

    def save(self, path: str | Path) -> None:
        """Write the estimator and its place. ``plastica.load`` gives a stream that goes on from it.

        The times of earlier pieces are not kept, so the next piece is not checked against them.
        """
        described(self.estimator).save(path, place=(self.state, self._steps, self._waiting))

    def resume(self, place: tuple[Any, ...]) -> Self:
        """Move to the ``place`` that :meth:`save` wrote."""
        self.state, self._steps, waiting = place
        self._waiting = _Rows(*waiting) if waiting else None
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Take in the next steps, of shape (time, features), and return their targets."""
        predictor = self.estimator.predictor_
        past = self._steps
        rows = self._take_in(X, checked_series(self.estimator, X))
        if isinstance(predictor.readout, Learner):
            waiting = rows if self._waiting is None else self._waiting.followed_by(rows)
            self._waiting = waiting.part(slice(-_MOST_WAITING, None))
        outputs = predictor.read_out(rows.features, rows.inputs, past)
        if not np.isfinite(outputs).all():
            raise DivergenceError("the readout's outputs blew up: fit the estimator again")
        return self.estimator._finish(outputs)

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
        values = checked_series(self.estimator, X)
        targets = self.estimator._as_targets(self.estimator._like_fitted(y))
        expected_shape = (len(values), predictor.readout.targets)
        if targets.shape != expected_shape:
            raise InputError(
                f"y gives targets of shape {targets.shape}: must be {expected_shape}, as in fit"
            )
        rows = self._stop_waiting_for(values) or self._take_in(X, values)
        readout = predictor.readout.learn(Block(rows.features, rows.inputs, targets))
        self.estimator.predictor_ = replace(predictor, readout=readout)
        return self

    def _take_in(self, X: Any, values: np.ndarray) -> _Rows:
        """Run the network through the next steps ``X``, whose checked ``values`` are given."""
        self._follow_times(X)
        predictor = self.estimator.predictor_
        inputs = predictor.blueprint.features.apply(values)
        features, self.state = advance(predictor.reservoir, inputs, self.state)
        self._steps += len(values)
        return _Rows(values, features, inputs)

    def _follow_times(self, X: Any) -> None:
        """Check that the dates of a piece, if it has any, go on from those of the last."""
        if not frames.is_pandas(X) or not frames.may_hold_times(X.index):
            self._latest_times = None
            return
        times = X.index
        # Plain numbers may only count the rows of each piece.
        if self._latest_times is not None and times.dtype.kind not in "iuf":
            times = self._latest_times.append(times)
        check_times([times], self.estimator.predictor_.schema.time_step, ties=False)
        self._latest_times = times[-_TIMES_REMEMBERED:]

    def _stop_waiting_for(self, values: np.ndarray) -> _Rows | None:
        """The waiting rows that have these ``values``. They and all before them wait no longer."""
        waiting = self._waiting
        self._waiting = None
        if waiting is None or len(values) > len(waiting.values):
            return None
        for first in (0, len(waiting.values) - len(values)):
            end = first + len(values)
            if np.array_equal(waiting.values[first:end], values):
                self._waiting = waiting.part(slice(end, None))
                return waiting.part(slice(first, end))
        return None
