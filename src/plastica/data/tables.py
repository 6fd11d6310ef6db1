"""A column of numbers from a CSV file."""

from pathlib import Path

import numpy as np
import pandas as pd

from plastica.settings import SettingError


def read_column(path: str, target: str) -> np.ndarray:
    """The column named ``target``. Every row must hold a finite number."""
    if not Path(path).is_file():
        raise SettingError("path", path, "must be an existing file")
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
    except ValueError as error:
        raise SettingError("path", path, f"must be a UTF-8 CSV file ({error})") from None
    if target not in table:
        raise SettingError("target", target, f"must be one of {', '.join(table.columns)}")
    values = pd.to_numeric(table[target], errors="coerce").to_numpy(float)
    for row in np.flatnonzero(~np.isfinite(values))[:1]:
        problem = f"line {row + 2} of {path} holds {table[target][row]!r}, which is not a number"
        raise SettingError("target", target, problem)
    return values


def read_arff(path: str) -> np.ndarray:
    """An ARFF file whose attributes are all numbers."""
    from scipy.io import arff

    return np.array(arff.loadarff(path)[0].tolist()).astype(float)
