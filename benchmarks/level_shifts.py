"""How far a saved forecaster recovers when the level of a generated series shifts.

Usage: ``level_shifts.py [OVERRIDE ...]``.
"""

import contextlib
import io
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import write_table
from scipy.signal import lfilter

import plastica
from plastica.data.cache import Cache
from plastica.data.generators import MackeyGlass
from plastica.prediction.predictor import Predictor

TRAINING_STEPS = 1500
STEPS = 2300
SHIFT_AT = 1700
SEASON = 12
SIZES = (2, -6)  # in standard deviations
SPANS = {"first 50 steps": slice(0, 50), "steps 200 to 600": slice(200, None)}


def processes(rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Each series by its name."""
    noise = rng.normal(size=(5, STEPS))
    season = 2 * np.sin(2 * np.pi * np.arange(STEPS) / SEASON)
    ricker = np.ones(STEPS)
    for step in range(1, STEPS):
        last = ricker[step - 1]
        ricker[step] = last * np.exp(2.8 * (1 - last) + 0.05 * noise[3, step])
    equation = MackeyGlass(
        name="mg17",
        delay=17,
        production=0.2,
        decay=0.1,
        exponent=10,
        history=1.2,
        substeps=10,
        discard=500,
        length=STEPS,
    )
    chaos = Cache(None).get(equation)[:, 0]
    return {
        "white noise": noise[0],
        "autoregression": lfilter([1], [1, -0.7], noise[1]),
        "seasonal": season + lfilter([0.5], [1, -0.5], noise[2]),
        "noisy Ricker map": ricker,
        "Mackey-Glass": chaos + 0.01 * chaos.std() * noise[4],
        "random walk": noise[0].cumsum(),
    }


def trained(series: np.ndarray, overrides: list[str]) -> Predictor:
    settings = ["task=forecast", "rule=none", "model.units=100", "trials=1", "task.linear_lags=0"]
    settings += ["save_model=true", "tracking.enabled=false", "report.enabled=false", *overrides]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        np.save(f"{folder}/series.npy", series[:TRAINING_STEPS])
        plastica.run(*settings, f"task.path={folder}/series.npy", f"out={folder}/run")
        return plastica.load(next(Path(folder).glob("run/models/*/*.npz")))


def relative_errors(model: Predictor, series: np.ndarray) -> list[float]:
    """In each of the ``SPANS`` after the shift: the RMSE one step ahead over the last value's."""
    errors = (series[1:] - model.predict(series)[:-1, 0])[SHIFT_AT - 1 :]
    changes = np.diff(series)[SHIFT_AT - 1 :]
    return [np.linalg.norm(errors[span]) / np.linalg.norm(changes[span]) for span in SPANS.values()]


def main(overrides: list[str]) -> None:
    rows = []
    for name, series in processes(np.random.default_rng(0)).items():
        series = series / series.std() + 20
        season = SEASON if name == "seasonal" else 1
        model = trained(series, [f"task.season={season}", *overrides])
        ratios = [relative_errors(model, series)[-1]]
        for size in SIZES:
            ratios += relative_errors(model, series + size * (np.arange(STEPS) >= SHIFT_AT))
        rows.append([name, *(f"{ratio:.3f}" for ratio in ratios)])
    header = ["series", "no shift", *(f"{size:+} SD, {span}" for size in SIZES for span in SPANS)]
    note = "Each is the RMSE one step ahead, over that of the last value."
    write_table("level_shifts", header, rows, note)


if __name__ == "__main__":
    main(sys.argv[1:])
