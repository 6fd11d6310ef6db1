"""How often the 80% interval of a saved forecaster holds the next value, after a gap.

The public files are under ``PLASTICA_DATA``.
"""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import DOCS, data_file, write_table

import plastica
from plastica.prediction.predictor import Predictor

GAPS = (0, 1, 3, 30)
ORIGINS = 200
HISTORY = 600
KINDS = {"blend": "task.closed_loop=false", "closed loop": "task.closed_loop=true"}


def files() -> list[tuple[Path, str]]:
    """Each file with its target."""
    found = [
        (DOCS.parent / "examples/data/flies.csv", "flies"),
        (data_file("daily-min-temperatures.csv"), "Temp"),
        (data_file("monthly-sunspots.csv"), "Sunspots"),
        (data_file("series/ETTh1.csv"), "OT"),
    ]
    return [(path, target) for path, target in found if path]


def trained(path: Path, target: str, kind: str) -> Predictor:
    settings = ["task=forecast", f"task.path={path}", f"task.target={target}", kind]
    settings += ["rule=none", "model.units=100", "trials=1", "task.linear_lags=0"]
    settings += ["save_model=true", "tracking.enabled=false", "report.enabled=false"]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        plastica.run(*settings, f"out={folder}")
        return plastica.load(next(Path(folder).glob("models/*/*.npz")))


def coverage(model: Predictor, values: np.ndarray, gap: int) -> float:
    """Over origins in the test span, with the last ``gap`` values of the first column hidden."""
    ends = np.linspace(0.8 * len(values) + 1, len(values) - 1, ORIGINS).astype(int)
    pasts = [values[end - HISTORY : end].copy() for end in ends]
    for past in pasts:
        past[HISTORY - gap :, 0] = np.nan
    _, low, high = model.bounds(pasts, [np.array([HISTORY - 1])] * ORIGINS, 80)[..., 0]
    return np.mean((low <= values[ends, 0]) & (values[ends, 0] <= high))


def main() -> None:
    rows = []
    for path, target in files():
        for name, kind in KINDS.items():
            model = trained(path, target, kind)
            values = pd.read_csv(path)[list(model.schema.inputs)].to_numpy(float)
            shares = [f"{coverage(model, values, gap):.0%}" for gap in GAPS]
            rows.append([path.name, name, *shares])
    note = (
        f"The share of {ORIGINS} origins in the test span at which the 80% interval holds the next "
        "value, when so many of the target's last values are hidden."
    )
    write_table("gaps", ["file", "forecaster", *(f"gap of {gap}" for gap in GAPS)], rows, note)


if __name__ == "__main__":
    main()
