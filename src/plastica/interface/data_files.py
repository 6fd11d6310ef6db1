"""Data from memory as a file, so that workers, a resumed run and the record can all read it."""

import hashlib
import io
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from plastica.core import files
from plastica.core.settings import InputError
from plastica.io.cells import has_fractions


class DataFile(NamedTuple):
    """A file's bytes and ending, and the task that it is for unless the user names another."""

    content: bytes
    suffix: str
    task: str

    @classmethod
    def of(cls, data: Any) -> "DataFile":
        """From a DataFrame, a Series, an array, or a pair of sequences and their labels.

        The masked values of a masked array become gaps.
        """
        buffer = io.BytesIO()
        if isinstance(data, pd.DataFrame | pd.Series):
            _with_text_names(pd.DataFrame(data)).to_parquet(buffer)
            return cls(buffer.getvalue(), ".parquet", "forecast")
        if isinstance(data, tuple) and len(data) == 2 and np.ndim(data[1]) == 1:
            sequences, answers = data
            task = task_of_answers(answers)
            answers = _as_labels(answers) if task == "classify" else _as_numbers(answers)
            np.savez(buffer, X=_padded(sequences), y=answers)
            return cls(buffer.getvalue(), ".npz", task)
        array = _as_numbers(data)
        if array.ndim not in (1, 2):
            fix = "must be (time,) or (time, columns). Pass sequences with their labels, as (X, y)"
            raise InputError(f"data has shape {array.shape}: {fix}")
        np.save(buffer, array)
        return cls(buffer.getvalue(), ".npy", "forecast")

    def write(self, folder: Path) -> Path:
        """Store it under a hash of its content, so that the same data has the same name."""
        digest = hashlib.sha256(self.content).hexdigest()
        path = folder / f"{digest[:12]}{self.suffix}"
        with files.replacing(path) as temporary:
            temporary.write_bytes(self.content)
        return path


def task_of_answers(answers: Any) -> str:
    """Numbers with fractions are to be predicted as numbers. Anything else is a label."""
    known = answers.compressed() if np.ma.isMaskedArray(answers) else np.asarray(answers)
    return "regress" if has_fractions(known) else "classify"


def _with_text_names(frame: pd.DataFrame) -> pd.DataFrame:
    """As Parquet needs it: with text for its column names, and for its columns of mixed objects."""
    if list(frame.columns) == list(range(frame.shape[1])):  # unnamed, so counted as in a file
        frame = frame.rename(columns=lambda position: position + 1)
    frame = frame.set_axis(list(map(str, frame.columns)), axis="columns")
    repeated = frame.columns[frame.columns.duplicated()]
    if len(repeated):
        raise InputError(f"data has two columns called {repeated[0]!r}: rename one")
    return frame.astype({name: "string" for name in frame if frame[name].dtype == object})


def _as_labels(answers: Any) -> np.ndarray:
    labels = np.asarray(answers).astype(str)
    if np.ma.isMaskedArray(answers):
        labels[np.ma.getmaskarray(answers)] = ""
    return labels


def _as_numbers(data: Any) -> np.ndarray:
    try:
        if np.ma.isMaskedArray(data):
            return np.ma.filled(data.astype(float), np.nan)
        return np.asarray(data, float)
    except (TypeError, ValueError) as error:
        kinds = "a DataFrame, a Series, an array of numbers, or (sequences, labels)"
        raise InputError(f"data must be {kinds}: {error}") from None


def _padded(sequences: Any) -> np.ndarray:
    """An array of (sequences, time, channels), with NaN after the end of the shorter ones."""
    arrays = [_as_numbers(sequence) for sequence in sequences]
    arrays = [array[:, None] if array.ndim == 1 else array for array in arrays]
    if len({array.shape[1:] for array in arrays}) != 1 or arrays[0].ndim != 2:
        raise InputError("data: each sequence must be (time, channels), with the same channels")
    longest = max(map(len, arrays))
    padded = np.full((len(arrays), longest, arrays[0].shape[1]), np.nan)
    for place, array in enumerate(arrays):
        padded[place, : len(array)] = array
    return padded
