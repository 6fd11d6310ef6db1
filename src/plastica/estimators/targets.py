"""The forms that ``y`` may take: an entry for each sequence, or for each step."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from sklearn.base import ClassifierMixin

from plastica.core.settings import InputError
from plastica.estimators.inputs import Inputs
from plastica.io import frames

Targets = Literal["auto", "sequence", "step"]


def read_targets(estimator: Any, X: Any, inputs: Inputs, y: Any) -> tuple[Any, bool]:
    """All targets end to end, and whether there is one for each whole sequence."""
    if inputs.are_many and _is_per_step(estimator, X, inputs.sequences, y):
        return step_targets(inputs.sequences, y), False
    if not frames.is_pandas(y):
        y = np.ma.asanyarray(y)
    needed = len(inputs.sequences) if inputs.are_many else len(inputs.sequences[0])
    count = len(y) if y.ndim else 1
    if count != needed:
        raise InputError(f"y has {count} entries: X needs one for each step or for each sequence")
    return y, inputs.are_many


def step_targets(sequences: list[np.ndarray], y: Any) -> Any:
    """The targets of all steps end to end, less those of any padding.

    DataFrames are joined by the names of their columns.
    """
    entries = list(_entries(y))
    lengths = [len(sequence) for sequence in sequences]
    if all(frames.is_pandas(entry) for entry in entries):
        import pandas as pd

        parts = [entry.iloc[:length] for entry, length in zip(entries, lengths, strict=True)]
        joined = pd.concat(parts, ignore_index=True)
        if joined.shape[1:] != parts[0].shape[1:]:
            raise InputError("the DataFrames in y must all have the same columns")
        return joined
    pairs = zip(entries, lengths, strict=True)
    return np.ma.concatenate([np.ma.asanyarray(entry)[:length] for entry, length in pairs])


def read_weights(inputs: Inputs, per_sequence: bool, sample_weight: Any) -> np.ndarray:
    """One weight for each target. One that is given for a sequence holds for all its steps."""
    lengths = [len(sequence) for sequence in inputs.sequences]
    needed = len(lengths) if per_sequence else sum(lengths)
    if sample_weight is None:
        return np.ones(needed)
    wanted = f"sample_weight must be numbers, one for each of the {needed:,} entries of y"
    try:
        if inputs.are_many and not per_sequence and np.ndim(next(iter(sample_weight))):
            sample_weight = step_targets(inputs.sequences, sample_weight)
        weights = np.array(sample_weight, float)
    except (TypeError, ValueError, StopIteration):
        raise InputError(wanted) from None
    if inputs.are_many and not per_sequence and weights.shape == (len(lengths),):
        weights = np.repeat(weights, lengths)
    if weights.shape != (needed,):
        raise InputError(f"{wanted}, and has the shape {weights.shape}")
    return weights


def without_washout(y: Any, lengths: Sequence[int], washout: int) -> Any:
    """The targets of all steps, with each of a washout replaced by the first that is fitted.

    What stood there can then be anything, even a gap, and makes no class and sets no scale.
    """
    sources = np.arange(sum(lengths))
    for start in np.cumsum([0, *lengths[:-1]]):
        sources[start : start + washout] = start + washout
    if frames.is_pandas(y):
        return y.iloc[sources].infer_objects()
    return y[sources]


def without_gaps(y: Any) -> Any:
    """``y`` as scikit-learn can take it, which would use what lies under a mask."""
    is_missing = frames.is_pandas(y) and np.any(y.isna())
    if is_missing or np.ma.is_masked(y):
        raise InputError("y contains NaN, masked or missing values. Only the washout may have gaps")
    if np.ma.isMaskedArray(y):
        return np.asarray(y)
    return y


def numbered_targets(count: int) -> list[str]:
    """What targets without names are called."""
    return [f"y{number}" for number in range(1, count + 1)]


def in_fitted_order(y: Any, names: Sequence[str]) -> Any:
    """``y`` with its columns in the order of ``names``, if both it and ``fit`` had names."""
    if not frames.is_pandas(y) or y.ndim != 2 or list(names) == numbered_targets(len(names)):
        return y
    if y.shape[1] != len(names):
        raise InputError(f"y has {y.shape[1]} columns: must have {list(names)}, as in fit")
    return y.iloc[:, frames.find_columns("y", list(y.columns), names)]


def _entries(y: Any) -> Any:
    """What ``y`` holds for each sequence. Iterating over a DataFrame would give its headings."""
    if hasattr(y, "columns"):
        return y.to_numpy()
    return y


def _is_per_step(estimator: Any, X: Any, sequences: list[np.ndarray], y: Any) -> bool:
    """Whether ``y`` holds an entry for each step of each sequence, with or without its padding."""
    shapes = [np.shape(entry) for entry in _entries(y)]
    could_be = len(shapes) == len(sequences) and all(
        len(shape) > 0 and shape[0] in (len(padded), len(sequence))
        for shape, padded, sequence in zip(shapes, X, sequences, strict=True)
    )
    if estimator.targets == "step" and not could_be:
        raise InputError(
            'targets="step" needs y to hold, for each sequence, one entry for each step'
        )
    if estimator.targets != "auto":
        return estimator.targets == "step"

    is_table = len(set(shapes)) == 1 and len(shapes[0]) == 1
    both_lists = isinstance(X, list | tuple) and isinstance(y, list | tuple)
    if could_be and is_table and not both_lists and not isinstance(estimator, ClassifierMixin):
        raise InputError(
            f"each sequence has {shapes[0][0]} steps, and y has as many columns. Pass "
            'targets="sequence" if those are outputs for the whole sequence, or targets="step" if '
            "there is one for each step"
        )
    return could_be
