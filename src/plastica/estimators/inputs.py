"""The forms that ``X`` may take: one series, or many sequences."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from plastica.core.settings import InputError
from plastica.io import frames
from plastica.io.time_steps import check_step, has_times
from plastica.io.times.timeline import Timeline
from plastica.prediction.checking import require_time_order, warn


class Inputs(NamedTuple):
    """``X`` after its checks.

    Attributes:
        sequences: Each of shape (time, features), without the NaN that padded its end.
        are_many: Whether ``X`` was a collection of sequences, even of one, and not one series.
        indexes: The pandas index of each sequence whose index may hold its times.
    """

    sequences: list[np.ndarray]
    are_many: bool
    indexes: list[Any]


def read_inputs(estimator: BaseEstimator, X: Any, *, fitting: bool) -> Inputs:
    """Check ``X`` as scikit-learn does. When ``fitting``, the estimator notes its columns."""
    are_many = _holds_sequences(X)
    given = [_without_padding(sequence) for sequence in X] if are_many else [X]
    sequences: list[np.ndarray] = []
    indexes = []
    for sequence in given:
        is_first = not sequences
        sequences.append(checked_series(estimator, sequence, reset=fitting and is_first))
        if frames.is_pandas(sequence) and frames.may_hold_times(sequence.index):
            indexes.append(sequence.index)
    return Inputs(sequences, are_many, indexes)


def checked_series(estimator: BaseEstimator, X: Any, reset: bool = False) -> np.ndarray:
    """One series as floats of shape (time, features). A gap of any kind is refused."""
    return validate_data(estimator, gaps_as_nan(X), dtype=float, reset=reset)


def gaps_as_nan(data: Any) -> Any:
    """Masked values and ``pandas.NA`` as NaN. scikit-learn would use what lies under a mask."""
    if isinstance(data, list | tuple) and any(map(np.ma.is_masked, data)):
        return frames.as_floats(data)
    if np.ma.is_masked(data):
        return frames.as_floats(data)
    if frames.is_pandas(data) and np.any(data.isna()):
        return data.astype(object).where(data.notna(), np.nan)
    return data


def check_times(indexes: Sequence[Any], trained: str | None, ties: bool) -> list[Timeline]:
    """Hold the pandas ``indexes`` of sequences to time order, and to the step of training.

    An estimator fills no gaps, so a time that has no row gets a warning. With ``ties``, a time may
    be repeated. Returns the timelines of those indexes that hold times.
    """
    timelines = []
    notes = []
    for index in indexes:
        timeline = frames.read_index("X", index, ties)
        if not has_times(timeline):
            continue
        require_time_order("X", timeline, len(index))
        notes += check_step("X", timeline, trained)
        if (timeline.rows < 0).any():
            notes.append(
                "X skips some times, and its rows are taken as consecutive steps all the same. "
                "Fill in the missing rows, or pass the unbroken stretches as a list."
            )
        timelines.append(timeline)
    warn(dict.fromkeys(notes))
    return timelines


def _holds_sequences(X: Any) -> bool:
    if isinstance(X, list | tuple):
        if not X:
            return False
        if np.ndim(X[0]) == 2:
            return True
        # Vectors of one length are the rows of a table. Of several lengths, they are sequences.
        all_vectors = all(np.ndim(item) == 1 for item in X)
        return all_vectors and len({len(item) for item in X}) > 1
    dimensions = getattr(X, "ndim", 0)
    if dimensions == 1 and X.dtype == object:
        return len(X) > 0 and np.ndim(next(iter(X))) > 0
    return dimensions == 3


def _without_padding(sequence: Any) -> Any:
    """As (time, features), up to its last row that has a value. A DataFrame stays one."""
    values = frames.as_floats(sequence)
    if values.ndim == 1:
        values = values[:, None]
    known_steps = np.flatnonzero(~np.isnan(values).all(axis=-1))
    if not len(known_steps):
        raise InputError("X holds a sequence that is empty: remove it")
    end = known_steps[-1] + 1
    if hasattr(sequence, "columns"):
        return sequence[:end]
    return values[:end]


class _Outputs(list):
    """A list of arrays that NumPy can take even if their lengths differ, as scikit-learn needs."""

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        if len({len(rows) for rows in self}) == 1:
            return np.array(list(self), dtype)
        return np.fromiter(self, object, len(self))


def like_sequences(outputs: list[np.ndarray], X: Any) -> list[np.ndarray] | np.ndarray:
    """Each sequence's outputs, in a list if ``X`` is one, and otherwise in an array."""
    if isinstance(X, list | tuple):
        return _Outputs(outputs)
    lengths = {len(rows) for rows in outputs} | {len(sequence) for sequence in X}
    if len(lengths) == 1:
        return np.array(outputs)
    return np.fromiter(outputs, object, len(outputs))
