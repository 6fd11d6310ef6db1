"""``plastica predict`` and ``plastica refit``: a saved model on a file."""

import importlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from threadpoolctl import threadpool_limits

from plastica.core import files
from plastica.core.settings import InputError, Interval, check
from plastica.evaluation.refit import refit
from plastica.interface.file_options import file_options
from plastica.io.cells import ReadOptions
from plastica.io.panel import Panel, read_named
from plastica.io.reading import as_sequences, read
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Predictor
from plastica.report.tables import as_csv

MOST_STEPS = 1_000_000


def import_file(path: Path) -> None:
    """Import a module of the user's, so that a saved model can name its classes."""
    if not path.is_file() or path.suffix != ".py":
        raise InputError(f"--import {path}: must be a Python file")
    sys.path.append(str(path.resolve().parent))
    importlib.import_module(path.stem)


def predict_file(
    model: str,
    path: str,
    overrides: Sequence[str],
    steps: int | None,
    output: Path | None,
    level: int = 80,
    future: bool = False,
    refitted: bool = False,
) -> None:
    """Write the model's results for the file at ``path`` as CSV. What was read goes to stderr."""
    check("--steps", steps, Annotated[int, Interval(1, MOST_STEPS)] | None)
    check("--level", level, Annotated[int, Interval(1, 99)])
    _require_new(output, model, path)
    predictor = Predictor.load(model)
    schema = predictor.schema
    options, others = file_options(overrides, ["sequence"], schema.reading)
    if future and not schema.horizons:
        raise InputError("--future is for a model that forecasts, and this one does not")

    with threadpool_limits(1):
        predictor = _refitted(predictor, path, options) if refitted else predictor
        names = list(schema.inputs)
        if schema.pooling:
            found = read(path, options, _columns(names), others.get("sequence"))
            sequences = as_sequences(found, options, None, names)
            outputs = predictor.predict_each(sequences.sequences)
            rows = _rows(predictor, ["sequence"], [[name] for name in sequences.names], outputs)
            notes = sequences.describe()
        else:
            panel = read_named(path, options, names)
            rows, notes = _series_rows(predictor, panel, steps, level, future)
        text = as_csv(rows)
    print("\n".join(notes), file=sys.stderr)
    if output:
        files.write_text(output, text)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())  # as in a file, whatever the terminal's encoding
    else:  # as in a notebook
        sys.stdout.write(text)


def refit_file(model: str, path: str, overrides: Sequence[str], output: Path) -> None:
    """Fit a forecasting model again on all of the file at ``path``, and save it as ``output``."""
    _require_new(output, model, path)
    predictor = Predictor.load(model)
    options, _ = file_options(overrides, ["sequence"], predictor.schema.reading)
    with threadpool_limits(1):
        _refitted(predictor, path, options).save(output)


def _require_new(output: Path | None, *inputs: str) -> None:
    if output and output.exists() and any(output.samefile(p) for p in inputs if Path(p).exists()):
        raise InputError(f"--output {output} would overwrite an input: choose another name")


def _refitted(predictor: Predictor, path: str, options: ReadOptions) -> Predictor:
    schema = predictor.schema
    if not schema.horizons:
        return refit(predictor, [])  # which says why not
    panel = read_named(path, options, schema.inputs, schema.outputs)
    return refit(predictor, list(map(Series, panel.each(panel.inputs), panel.each(panel.targets))))


def _columns(names: list[str]) -> list[str]:
    """The numbered channels of sequences are no columns of a file that has a series in each row."""
    return [name for name in names if not name.isdecimal()]


def _series_rows(
    predictor: Predictor, panel: Panel, steps: int | None, level: int, future: bool
) -> tuple[Iterator[list[object]], list[str]]:
    """The table, and what to say about it."""
    schema, series = predictor.schema, panel.each(panel.inputs)
    last_only = future or steps is not None
    origins = [np.arange(len(own) - 1 if last_only else 0, len(own)) for own in series]
    horizons, columns = np.array(schema.horizons), list(schema.outputs)
    if steps is not None:
        horizons = np.arange(1, steps + 1)
        outputs = np.array([predictor.continue_series(own, steps) for own in series])
    elif predictor.has_intervals:
        bounds = predictor.bounds(series, origins, level)
        outputs = np.dstack(list(bounds.reshape(3, bounds.shape[1], len(horizons), -1)))
        columns += [f"{name}_{end}_{level}" for end in ("low", "high") for name in schema.outputs]
    else:
        outputs = np.vstack(
            [predictor.predict(own)[at] for own, at in zip(series, origins, strict=True)]
        )

    unsettled = list(map(predictor.warm_up, series))
    early = np.concatenate([at < count for at, count in zip(origins, unsettled, strict=True)])
    outputs[early] = np.nan
    notes = list(panel.notes)
    if early.any():
        needed = predictor.history_needed(max(unsettled))
        notes.append(
            f"{early.sum():,} of {len(early):,} rows have too little history, and are left blank. "
            f"This model needs at least {needed} rows of a series before its output can be trusted."
        )

    keys, places = ["series"] * any(panel.names), []
    for name, line, at in zip(panel.names, panel.timelines, origins, strict=True):
        own: list[Sequence[object]] = [line.labels(at)]
        if len(horizons):
            made, ahead = np.repeat(at, len(horizons)), np.tile(horizons, len(at))
            own = [line.labels(made), ahead.tolist(), line.labels(made + ahead)]
        places += [[*[name] * len(keys), *place] for place in zip(*own, strict=True)]
    keys += ["origin", "horizon", "time"] if len(horizons) else ["time"]
    return _rows(predictor, keys, places, outputs.reshape(len(places), -1), columns), notes


def _rows(
    predictor: Predictor,
    keys: Sequence[str],
    places: Sequence[Sequence[object]],
    outputs: np.ndarray,
    columns: Sequence[str] = (),
) -> Iterator[list[object]]:
    names = predictor.schema.outputs
    if predictor.schema.kind != "classes":
        yield [*keys, *(columns or names)]
        yield from ([*place, *row] for place, row in zip(places, outputs.tolist(), strict=True))
        return
    yield [*keys, "label", *(f"p_{name}" for name in names)]
    for place, row in zip(places, predictor.probabilities(outputs), strict=True):
        yield [*place, "" if np.isnan(row[0]) else names[row.argmax()], *row.tolist()]
