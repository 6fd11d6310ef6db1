"""The forms that ``X`` and ``y`` may take: one series, or many sequences."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from plastica.core.settings import InputError


def sequences_of(
    estimator: BaseEstimator, X: Any, *, fitting: bool
) -> tuple[list[np.ndarray], bool]:
    """``X`` as checked sequences, and whether it was a list of them."""
    many = np.ndim(X[0]) == 2 if isinstance(X, list | tuple) and X else getattr(X, "ndim", 0) == 3
    checked = [
        validate_data(estimator, sequence, dtype=float, reset=fitting and index == 0)
        for index, sequence in enumerate(X if many else [X])
    ]
    return checked, many


def sequences_and_targets(
    estimator: BaseEstimator, X: Any, y: Any
) -> tuple[list[np.ndarray], Any, bool]:
    """The sequences, all targets end to end, and whether there is one for each sequence."""
    if y is None:
        raise InputError(
            f"{type(estimator).__name__} requires y to be passed, but the target y is None"
        )
    sequences, many = sequences_of(estimator, X, fitting=True)
    lengths = [len(sequence) for sequence in sequences]
    if many and [np.shape(own)[:1] for own in y] == [(length,) for length in lengths]:
        return sequences, np.concatenate(list(y)), False
    count = len(y) if hasattr(y, "__len__") else len(np.asarray(y))
    if count != (len(sequences) if many else lengths[0]):
        raise InputError(f"y has {count} entries: X needs one for each step or for each sequence")
    return sequences, y, many
