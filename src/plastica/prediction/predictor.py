"""A trained model that can be kept: features, network and readout in one file without pickle.

:class:`Predictor` holds what all trained models share. Each kind of model is a subclass:

| Class | Module | Gives |
| --- | --- | --- |
| ``StepPredictor`` | ``steps`` | The readout's outputs at each step |
| ``SequencePredictor`` | ``sequences`` | One row for a whole sequence |
| ``BlendPredictor`` | ``forecasting.predictors`` | Forecasts from a blend, with intervals |
| ``LoopPredictor`` | ``forecasting.predictors`` | Forecasts from feeding its outputs back |
| ``SimulationPredictor`` | ``simulation`` | A system's outputs, from its inputs alone |
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

# These are imported so that a file can name any of our networks.
import plastica.models
import plastica.prediction.recent_inputs
import plastica.rules.staying  # noqa: F401
from plastica.core import storage
from plastica.core.errors import DivergenceError
from plastica.core.settings import Count, InputError, Interval, check
from plastica.io import model_file
from plastica.networks.contract import Network
from plastica.prediction.blueprint import Blueprint, Schema
from plastica.prediction.checking import Checked, check_values, warn
from plastica.prediction.pooling import Summary
from plastica.prediction.stream import PredictorStream
from plastica.readouts import Fitted, Readout

if TYPE_CHECKING:
    from plastica.prediction.forecasting.blend import Blend

__all__ = ["Blueprint", "Predictor", "Schema"]

Values = ArrayLike | Checked
"""One series: an array of shape (time, inputs), a Series or a DataFrame."""

Level = Annotated[int, Interval(1, 99)]
"""The percentage of outcomes that an interval is to cover."""


class _AbsentParts:
    """What the parts of one kind of predictor read as on the other kinds."""

    blend: "Blend | None" = None
    error_sizes: np.ndarray | None = None
    recipe: Readout | None = None
    summary: Summary | None = None
    sharpness: float = 1.0
    start_up: tuple[Fitted | None, ...] = ()


@dataclass(frozen=True, eq=False, init=False)
class Predictor(_AbsentParts):
    """A trained model. It takes and gives values in the data's own units.

    Calling this class gives the subclass that the schema and the parts call for. A subclass is a
    dataclass whose fields are its parts, all of which are saved. It writes ``_advance``.

    Args:
        blueprint: What its inputs and outputs mean, and how they are scaled.
        reservoir: Its network, of any kind.
        readout: Turns the network's features into outputs.
        blend: The forecaster that the network and its readout are a part of, if any.
        error_sizes: Of a closed loop's scaled outputs in validation, for each percentage to 99.
        recipe: The settings that fitted the readout, so that it can be fitted again.
        summary: How a sequence becomes one row, if that takes more than the schema's pooling.
        sharpness: A classifier's outputs are multiplied by this before the softmax.
        start_up: The readouts of :mod:`~plastica.evaluation.start_up`.
    """

    blueprint: Blueprint
    reservoir: Network
    readout: Fitted

    def __init__(
        self,
        blueprint: Blueprint,
        reservoir: Network,
        readout: Fitted,
        blend: "Blend | None" = None,
        error_sizes: np.ndarray | None = None,
        recipe: Readout | None = None,
        summary: Summary | None = None,
        sharpness: float = 1.0,
        start_up: tuple[Fitted | None, ...] = (),
    ) -> None:
        parts = {
            "blueprint": blueprint,
            "reservoir": reservoir,
            "readout": readout,
            "blend": blend,
            "error_sizes": error_sizes,
            "recipe": recipe,
            "summary": summary,
            "sharpness": sharpness,
            "start_up": start_up,
        }
        self.__setstate__(parts)

    def __setstate__(self, parts: Mapping[str, Any]) -> None:
        """Become the kind of predictor that has these parts.

        Unpickling comes this way too, because earlier pickles name this class for every kind.
        """
        kind = type(self)
        if kind is Predictor:
            kind = _kind_of(parts["blueprint"].schema, has_blend=parts.get("blend") is not None)
            object.__setattr__(self, "__class__", kind)
        for part in fields(kind):
            object.__setattr__(self, part.name, parts.get(part.name, part.default))

    @property
    def schema(self) -> Schema:
        """What its inputs and outputs mean."""
        return self.blueprint.schema

    def checked(self, values: Values) -> np.ndarray:
        """``values`` as (steps, inputs), with the columns in the schema's order and NaN for gaps.

        Every method checks its values so. The columns of a DataFrame are found by name, and its
        times must rise by the step of the training data. An array has the schema's columns.
        """
        return check_values(self.schema, values).values

    def predict(self, values: Values) -> np.ndarray:
        """The outputs at each row of ``values`` (time, inputs), from the initial state.

        A forecast has its targets side by side for the first horizon, then for the next. A model
        with pooling gives one row for the whole sequence.

        Raises:
            DivergenceError: If an output blew up.
        """
        outputs, _ = self.advance(values, self.reservoir.initial_state())
        return outputs

    def advance(self, values: Values, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`predict` from a ``state`` that an earlier call gave. Also returns the next one."""
        continues = not np.array_equal(state, self.reservoir.initial_state())
        series = check_values(self.schema, values, continues)
        outputs, state = self._advance(series.values, state)
        if not self.schema.pooling:
            self._require_bounded(outputs, series.values, np.arange(len(outputs)))
        return outputs[series.wanted], state

    def stream(self) -> PredictorStream:
        """A reader of one long series, which keeps the state from piece to piece."""
        if self.schema.pooling:
            raise InputError("this model judges whole sequences, so it has no stream to continue")
        return PredictorStream(self, self.reservoir.initial_state())

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`advance` for checked ``values``, which have a row for each step."""
        raise NotImplementedError

    def _blown_up(self, outputs: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Which ``outputs`` (rows, outputs) for the series ``values`` are no predictions at all."""
        return ~np.isfinite(outputs)

    def _require_bounded(self, outputs: np.ndarray, values: np.ndarray, steps: np.ndarray) -> None:
        """Raise if the ``outputs`` at these ``steps`` of the series ``values`` blew up.

        In the warm-up that is to be expected, so there they become NaN, with a warning.
        """
        blown = self._blown_up(outputs, values).any(axis=1)
        if not blown.any():
            return
        last_blown = steps[blown][-1]
        if last_blown >= self._warm_up(values) or last_blown == len(values) - 1:
            raise DivergenceError(
                f"the model's outputs blew up at step {last_blown + 1:,} of {len(values):,}. Give "
                "it a longer series that is like its training data, or train it with a larger "
                "readout.alpha"
            )
        outputs[blown] = np.nan
        warn([f"{blown.sum():,} outputs blew up for lack of history, and are left as NaN."])

    def warm_up(self, values: Values) -> int:
        """How many of the first rows of ``values`` have too little history for an output."""
        series = check_values(self.schema, values)
        steps = np.arange(len(series.values))[series.wanted]
        return int(np.count_nonzero(steps < self._warm_up(series.values)))

    def _warm_up(self, values: np.ndarray) -> int:
        return 0

    def history_needed(self, warm_up: int) -> int:
        """How many steps the first trusted output needs, given the :meth:`warm_up` of a series."""
        return warm_up + 1

    def probabilities(self, outputs: np.ndarray) -> np.ndarray:
        """Of each class, from a classifier's ``outputs``. Both have the shape (rows, classes)."""
        return softmax(self.sharpness * outputs, axis=1)

    @property
    def has_intervals(self) -> bool:
        """Whether :meth:`interval` can be used."""
        return False

    def interval(self, values: Values, level: int = 80) -> tuple[np.ndarray, np.ndarray]:
        """Both ends of the interval of ``level`` percent around :meth:`predict`."""
        series = check_values(self.schema, values)
        steps = np.arange(len(series.values))[series.wanted]
        _, lower, upper = self.bounds([Checked.whole(series.values)], [steps], level)
        return lower, upper

    def bounds(
        self, series: Sequence[Values], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        """The forecasts from each series' rising ``steps``, and both ends of their intervals.

        The result has the shape (3, all steps, outputs): forecasts, lower ends and upper ends.
        """
        check("level", level, Level)
        if not self.has_intervals:
            raise InputError("this model has no intervals. A new one from task=forecast has")
        all_values = []
        all_origins = []
        for given, rows in zip(series, steps, strict=True):
            checked = check_values(self.schema, given)
            all_values.append(checked.values)
            all_origins.append(np.arange(len(checked.values))[checked.wanted][rows])
        bounds = self._bounds(all_values, all_origins, level)

        first = 0
        for values, origins in zip(all_values, all_origins, strict=True):
            self._require_bounded(bounds[0, first : first + len(origins)], values, origins)
            first += len(origins)
        bounds[:, np.isnan(bounds[0])] = np.nan
        return bounds

    def _bounds(
        self, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        """:meth:`bounds` for checked arguments. A kind that has intervals writes this."""
        raise NotImplementedError

    def continue_series(self, values: Values, steps: int) -> np.ndarray:
        """The ``steps`` rows that follow ``values``, from a closed-loop model."""
        check("steps", steps, Count)
        history = self.checked(values)
        rows = self._continued(history, steps)
        blown = self._blown_up(rows, history).any(axis=1)
        if blown.any():
            raise DivergenceError(
                f"the closed loop blew up at step {blown.argmax() + 1:,} of {steps:,}. Ask for "
                "fewer steps, or train the model with a larger readout.alpha"
            )
        return rows

    def _continued(self, values: np.ndarray, steps: int) -> np.ndarray:
        """:meth:`continue_series` for checked arguments. A closed loop writes this."""
        raise InputError("only a model trained with task.closed_loop=true can run on freely")

    def predict_each(self, sequences: Sequence[Values]) -> np.ndarray:
        """For a model with pooling: one row for each of many sequences."""
        features = self.blueprint.features
        return self.of_sequences([features.apply(self.checked(values)) for values in sequences])

    def of_sequences(self, inputs: Sequence[np.ndarray]) -> np.ndarray:
        """:meth:`predict_each` for sequences that are scaled already."""
        raise InputError("this model gives an output at each step: call predict for each sequence")

    def read_out(self, features: np.ndarray, inputs: np.ndarray, past: int) -> np.ndarray:
        """The outputs for consecutive steps, which follow ``past`` steps from the initial state."""
        return self.readout.predict(features, inputs)

    def save(self, path: str | Path, place: tuple[Any, ...] | None = None) -> None:
        """Write the model, atomically. The file is a NumPy ``.npz`` archive, whatever its name.

        A stream gives the ``place`` at which it stands.
        """
        arrays = self.blueprint.to_arrays() | storage.pack(model_file.PLACE, place)
        for name in _stored_parts(type(self)):
            part = getattr(self, name)
            # Predicting needs no recipe, so a user's own must not make the file need their module.
            if name == "recipe" and not type(part).__module__.startswith("plastica.readouts"):
                continue
            arrays |= storage.pack(name, part)
        model_file.write(path, asdict(self.schema), arrays)

    @classmethod
    def load(cls, path: str | Path) -> "Predictor":
        """Read a model of any kind. Nothing in the file is executed or imported."""
        with model_file.reading(path) as (header, arrays):
            schema = Schema(**header)
            kind = _kind_of(schema, has_blend=bool(storage.under("blend", arrays)))
            stored = {name: storage.unpack(name, arrays) for name in _stored_parts(kind)}
            has_network = isinstance(stored["reservoir"], Network)
            if not has_network or not isinstance(stored["readout"], Fitted):
                raise TypeError("a part is missing")
            present = {name: part for name, part in stored.items() if part is not None}
            return kind(Blueprint.from_arrays(schema, arrays), **present)


def _stored_parts(kind: type[Predictor]) -> list[str]:
    """The fields that a model file holds under their own names."""
    return [part.name for part in fields(kind) if part.name != "blueprint"]


def _kind_of(schema: Schema, has_blend: bool) -> type[Predictor]:
    # These modules import this one. Importing them also lets a file name their parts' classes.
    from plastica.prediction.forecasting.predictors import BlendPredictor, LoopPredictor
    from plastica.prediction.sequences import SequencePredictor
    from plastica.prediction.simulation import SimulationPredictor
    from plastica.prediction.steps import StepPredictor

    if schema.pooling:
        return SequencePredictor
    if has_blend:
        return BlendPredictor
    if schema.kind == "closed_loop":
        return LoopPredictor
    if schema.kind == "simulation":
        return SimulationPredictor
    return StepPredictor


def __getattr__(name: str) -> Any:
    """A forecaster's state that an earlier release pickled names its class in this module."""
    if name == "_History":
        from plastica.prediction.forecasting.resuming import _History

        return _History
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
