"""``plastica predict`` and ``plastica refit``: a saved model on a file."""

import importlib
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from plastica.core import files
from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError, Interval, check
from plastica.interface.file_options import file_options
from plastica.io.cells import Name, ReadOptions
from plastica.io.panel import Panel, panel_of, read_named, reserved_names
from plastica.io.reading import as_sequences, read
from plastica.io.sequences import Sequences
from plastica.io.table import DataTable
from plastica.prediction.checking import Checked, DataWarning, check_series
from plastica.prediction.forecasting.predictors import Forecaster
from plastica.prediction.forecasting.refitting import refit
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Level, Predictor
from plastica.prediction.simulation import SimulationPredictor
from plastica.report.tables import as_csv

MOST_STEPS = 1_000_000


class _Results(NamedTuple):
    """What a model made of a file.

    Attributes:
        keys: The headings of the columns that say where each row belongs.
        places: The cells of those columns, for each row.
        columns: The headings of the outputs.
        outputs: Of shape (rows, columns), with NaN for a blank.
        notes: What to tell the user beside the table.
    """

    keys: list[str]
    places: list[list[object]]
    columns: list[str]
    outputs: np.ndarray
    notes: list[str]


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
    """Write the model's results for the file at ``path`` as CSV. What was read goes to stderr.

    Args:
        model: The model's file.
        path: The data's file.
        overrides: ``task.KEY=VALUE``, to read it otherwise than the training file.
        steps: Run a closed loop on for so many steps past the end.
        output: The file to write. None is standard output.
        level: Of the intervals, in percent.
        future: Forecast from the last row only. With known inputs, that is the last with a target.
        refitted: Fit the model on all of the file first.
    """
    check("--steps", steps, Annotated[int, Interval(1, MOST_STEPS)] | None)
    check("--level", level, Level)
    _require_new(output, model, path)
    predictor = Predictor.load(model)
    options, others = file_options(overrides, ["sequence"], predictor.schema.reading)
    if future and not predictor.schema.horizons:
        raise InputError("--future is for a model that forecasts, and this one does not")

    with _running(model, path):
        if refitted:
            predictor, _ = _refitted(predictor, path, options)
        if predictor.schema.pooling:
            results = _of_sequences(predictor, path, options, others.get("sequence"))
        elif isinstance(predictor, SimulationPredictor) and steps is None:
            results = _of_system(predictor, path, options)
        elif isinstance(predictor, Forecaster) and predictor.schema.known and future:
            results = _of_plans(predictor, path, options, level)
        else:
            results = _of_series(predictor, path, options, steps, level, future)
        text = as_csv(_table(predictor, results))
    print("\n".join(results.notes), file=sys.stderr)
    _write(text, output)


def refit_file(model: str, path: str, overrides: Sequence[str], output: Path) -> None:
    """Fit a forecasting model again on all of the file at ``path``, and save it as ``output``."""
    _require_new(output, model, path)
    predictor = Predictor.load(model)
    options, _ = file_options(overrides, ["sequence"], predictor.schema.reading)
    with _running(model, path):
        predictor, notes = _refitted(predictor, path, options)
    for note in notes:
        print(note, file=sys.stderr)
    predictor.save(output)


@contextmanager
def _running(model: str, path: str) -> Iterator[None]:
    """Use one thread, as a trial does, and end a blow-up in one message."""
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the notes say the same
        try:
            yield
        except DivergenceError as error:
            raise InputError(f"{model} cannot be used on {path}: {error}") from None


def _require_new(output: Path | None, *inputs: str) -> None:
    if output is None or not output.exists():
        return
    if any(output.samefile(given) for given in inputs if Path(given).exists()):
        raise InputError(f"--output {output} would overwrite an input: choose another name")


def _write(text: str, output: Path | None) -> None:
    if output:
        files.write_text(output, text)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())  # as in a file, whatever the terminal's encoding
    else:  # as in a notebook
        sys.stdout.write(text)


def _refitted(predictor: Predictor, path: str, options: ReadOptions) -> tuple[Predictor, list[str]]:
    """The model after fitting it on all of the file, and the notes of the check."""
    schema = predictor.schema
    if not schema.horizons:
        return refit(predictor, []), []  # which says why not
    panel = read_named(path, options, schema.inputs, schema.outputs)
    inputs = panel.each(panel.inputs)
    notes = check_series(path, schema, schema.inputs, inputs, panel.timelines)
    notes += check_series(path, schema, schema.outputs, [panel.targets], [])
    series = list(map(Series, inputs, panel.each(panel.targets)))
    return refit(predictor, series), notes


def _of_sequences(
    predictor: Predictor, path: str, options: ReadOptions, sequence: Name | None
) -> _Results:
    """A row for each sequence. The column ``sequence`` tells those of a long table apart."""
    schema = predictor.schema
    # The numbered channels of sequences are no columns of a file that has a series in each row.
    named_columns = [name for name in schema.inputs if not name.isdecimal()]
    found = as_sequences(read(path, options, named_columns, sequence), options, None, schema.inputs)
    notes = check_series(path, schema, schema.inputs, found.sequences, found.timelines or [])
    return _Results(
        keys=["sequence"],
        places=[[name] for name in found.names],
        columns=list(schema.outputs),
        outputs=predictor.predict_each([Checked.whole(values) for values in found.sequences]),
        notes=found.describe() + notes,
    )


def _of_system(predictor: SimulationPredictor, path: str, options: ReadOptions) -> _Results:
    """A row for each step of each record. Any outputs in its first steps set the state."""
    schema = predictor.schema
    found = read(path, options, reserved_names(schema.inputs, schema.outputs))
    measured = [name for name in schema.outputs if predictor.feedback and _has(found, name)]
    panel = panel_of(found, schema.inputs, measured)
    arrays = panel.each(panel.inputs)
    notes = panel.notes + check_series(path, schema, schema.inputs, arrays, panel.timelines)

    outputs = np.full((len(panel.inputs), len(schema.outputs)), np.nan)
    outputs[:, [list(schema.outputs).index(name) for name in measured]] = panel.targets
    first_outputs = [of_record[: predictor.washout] for of_record in panel.each(outputs)]
    simulated = [
        predictor.simulate(Checked.whole(values), first)
        for values, first in zip(arrays, first_outputs, strict=True)
    ]
    if np.isnan(np.vstack(first_outputs)).all():
        notes.append("A record is taken to start at rest, under its first input.")
    else:
        notes.append(
            f"The outputs in the first {predictor.washout} rows of a record set the state. No "
            "later one is used."
        )
    every_step = [np.arange(len(values)) for values in arrays]
    keys, places = _places(panel, every_step, [np.empty(0)] * len(arrays))
    return _Results(keys, places, list(schema.outputs), np.vstack(simulated), notes)


def _has(found: DataTable | Sequences, name: str) -> bool:
    """Whether a file has the column or channel ``name``."""
    if isinstance(found, DataTable):
        return bool(found.sheet.matching(name))
    return name in found.channels


def _of_plans(predictor: Forecaster, path: str, options: ReadOptions, level: int) -> _Results:
    """A row for each step that follows a series' last target, and has its known inputs."""
    schema = predictor.schema
    names = list(dict.fromkeys([*schema.inputs, *schema.outputs]))
    panel = read_named(path, options, names)
    arrays = panel.each(panel.inputs)
    notes = panel.notes + check_series(path, schema, names, arrays, panel.timelines)
    plans = [predictor.forecast_plan(Checked.whole(values), level) for values in arrays]
    if any(not set(plan.horizons) <= set(schema.horizons) for plan in plans):
        notes.append(
            "Steps beyond the model's horizons are reached by feeding its forecasts back, and have "
            "no interval. For those, train it with more task.horizons."
        )

    by_row = [np.hstack(list(plan.bounds)) for plan in plans]
    for values, plan, rows in zip(arrays, plans, by_row, strict=True):
        inputs = Checked.whole(values[:, : len(schema.inputs)])
        notes += _blank_warm_up(predictor, [inputs], [np.full(len(rows), plan.origin)], rows)
    origins = [np.array([plan.origin]) for plan in plans]
    keys, places = _places(panel, origins, [plan.horizons for plan in plans])
    return _Results(keys, places, _with_intervals(schema.outputs, level), np.vstack(by_row), notes)


def _with_intervals(outputs: Sequence[str], level: int) -> list[str]:
    """The headings of the forecasts, of their intervals' lower ends, and of the upper ends."""
    ends = [f"{name}_{end}_{level}" for end in ("low", "high") for name in outputs]
    return [*outputs, *ends]


def _of_series(
    predictor: Predictor,
    path: str,
    options: ReadOptions,
    steps: int | None,
    level: int,
    future: bool,
) -> _Results:
    """A row for each step of each series, and for a forecast also for each horizon."""
    schema = predictor.schema
    panel = read_named(path, options, list(schema.inputs))
    arrays = panel.each(panel.inputs)
    notes = panel.notes + check_series(path, schema, schema.inputs, arrays, panel.timelines)
    series = [Checked.whole(values) for values in arrays]

    origins = [np.arange(len(values)) for values in arrays]
    if future or steps is not None:
        origins = [every_step[-1:] for every_step in origins]

    # In each case, outputs has the shape (origins, horizons, columns), or can be given it.
    horizons = np.array(schema.horizons)
    columns = list(schema.outputs)
    if steps is not None:
        horizons = np.arange(1, steps + 1)
        outputs = np.array([predictor.continue_series(one, steps) for one in series])
    elif predictor.has_intervals:
        bounds = predictor.bounds(series, origins, level)
        by_horizon = bounds.reshape(len(bounds), -1, len(horizons), len(schema.outputs))
        outputs = np.concatenate(list(by_horizon), axis=2)
        columns = _with_intervals(schema.outputs, level)
    else:
        pairs = zip(series, origins, strict=True)
        outputs = np.vstack([predictor.predict(one)[wanted] for one, wanted in pairs])

    notes += _blank_warm_up(predictor, series, origins, outputs)
    keys, places = _places(panel, origins, [horizons] * len(origins))
    return _Results(keys, places, columns, outputs.reshape(len(places), -1), notes)


def _blank_warm_up(
    predictor: Predictor, series: list[Checked], origins: list[np.ndarray], outputs: np.ndarray
) -> list[str]:
    """Set the ``outputs`` of origins with too little history to NaN. Returns a note on them."""
    warm_ups = [predictor.warm_up(one) for one in series]
    is_early = np.concatenate(
        [steps < warm_up for steps, warm_up in zip(origins, warm_ups, strict=True)]
    )
    if not is_early.any():
        return []
    outputs[is_early] = np.nan
    needed = predictor.history_needed(max(warm_ups))
    return [
        f"{is_early.sum():,} of {len(is_early):,} rows have too little history, and are left "
        f"blank. This model needs at least {needed} rows of a series before its output can be "
        "trusted."
    ]


def _places(
    panel: Panel, origins: list[np.ndarray], horizons_of_each: list[np.ndarray]
) -> tuple[list[str], list[list[object]]]:
    """The headings that say where a row belongs, and each row's cells under them."""
    is_panel = any(panel.names)
    keys = ["origin", "horizon", "time"] if len(horizons_of_each[0]) else ["time"]
    if is_panel:
        keys.insert(0, "series")

    places: list[list[object]] = []
    by_series = zip(panel.names, panel.timelines, origins, horizons_of_each, strict=True)
    for name, timeline, steps, horizons in by_series:
        columns: list[Sequence[object]]
        if len(horizons):
            origin = np.repeat(steps, len(horizons))
            horizon = np.tile(horizons, len(steps))
            columns = [timeline.labels(origin), horizon.tolist(), timeline.labels(origin + horizon)]
        else:
            columns = [timeline.labels(steps)]
        if is_panel:
            columns.insert(0, [name] * len(columns[0]))
        places.extend(map(list, zip(*columns, strict=True)))
    return keys, places


def _table(predictor: Predictor, results: _Results) -> Iterator[list[object]]:
    """The header and the rows. A classifier's outputs become a label and probabilities."""
    if predictor.schema.kind != "classes":
        yield [*results.keys, *results.columns]
        for place, outputs in zip(results.places, results.outputs.tolist(), strict=True):
            yield [*place, *outputs]
        return

    classes = results.columns
    yield [*results.keys, "label", *(f"p_{name}" for name in classes)]
    all_probabilities = predictor.probabilities(results.outputs)
    for place, probabilities in zip(results.places, all_probabilities, strict=True):
        is_blank = np.isnan(probabilities[0])
        label = "" if is_blank else classes[probabilities.argmax()]
        yield [*place, label, *probabilities.tolist()]
