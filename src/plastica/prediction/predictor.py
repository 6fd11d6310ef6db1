"""A trained model that can be kept: features, network and readout in one file without pickle."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

import plastica.models  # noqa: F401  (so that a file can name any of our networks)
from plastica.core import storage
from plastica.core.settings import InputError, Interval, check
from plastica.data.features import Features, fill_gaps
from plastica.data.scaling import Scaler
from plastica.data.views import View, choose_views
from plastica.io import model_file
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.forecasting.blend import Blend
from plastica.prediction.forecasting.series import filled
from plastica.prediction.pooling import SequencePooling, Summary
from plastica.readouts import Fitted, Readout

_SEQUENCES_AT_ONCE = 1024
_LONGEST_WARM_UP = 100
_OPTIONAL = ("blend", "error_sizes", "recipe", "summary", "sharpness", "start_up")


@dataclass(frozen=True, kw_only=True)
class Schema:
    """What a model's inputs and outputs mean.

    Attributes:
        kind: ``forecast`` has one output for each horizon and target. ``closed_loop`` predicts its
            inputs one step ahead and is iterated. ``regression`` has one output for each target,
            and ``classes`` one for each class.
        inputs: The names of the columns that it reads.
        outputs: The names of its targets or classes.
        horizons: How many steps ahead it forecasts.
        anchors: For each target of a forecast that predicts changes, its place among the inputs.
        pooling: How a sequence's states become one output. None gives an output at every step.
        reading: The options that its training file was read with.
        estimator: The class and parameters of the estimator that it came from, if any.
    """

    kind: Literal["forecast", "closed_loop", "regression", "classes"]
    inputs: Sequence[str]
    outputs: Sequence[str]
    horizons: Sequence[int] = ()
    anchors: Sequence[int] = ()
    pooling: SequencePooling | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    estimator: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class Blueprint:
    """All of a :class:`Predictor` but its network. ``output_scaler`` has one entry per output.

    ``views`` are for ``pooling="scales"``. A saved model keeps them in its summary.
    """

    schema: Schema
    features: Features
    output_scaler: Scaler | None = None
    views: tuple[View, ...] = ()

    def with_views(self, training: Sequence[np.ndarray]) -> "Blueprint":
        """With the views that its pooling needs, chosen for the scaled ``training`` sequences."""
        return replace(
            self, views=choose_views(training) if self.schema.pooling == "scales" else ()
        )

    def levels(self, values: np.ndarray) -> np.ndarray:
        """What the outputs at each step are relative to: the targets' last known values, or 0."""
        anchors = list(self.schema.anchors) * len(self.schema.horizons)
        if not anchors:
            return np.zeros((len(values), 1))
        latest = fill_gaps(values[:, anchors])
        return np.where(np.isnan(latest), self.features.scaler.offset[anchors], latest)


class _History(np.ndarray):
    """The state of a model with a blend: all of the series so far."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """A trained model. It takes and gives values in the data's own units.

    Attributes:
        reservoir: Its network, of any kind.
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
    blend: Blend | None = None
    error_sizes: np.ndarray | None = None
    recipe: Readout | None = None
    summary: Summary | None = None
    sharpness: float = 1.0
    start_up: tuple[Fitted | None, ...] = ()

    @property
    def schema(self) -> Schema:
        """What its inputs and outputs mean."""
        return self.blueprint.schema

    @property
    def has_intervals(self) -> bool:
        """Whether :meth:`interval` can be used."""
        return self.blend is not None or self.error_sizes is not None

    def predict(self, values: ArrayLike) -> np.ndarray:
        """The outputs at each step of ``values`` (time, inputs), from the initial state.

        A forecast has its targets side by side for the first horizon, then for the next. A model
        with pooling gives one row for the whole sequence.
        """
        return self.advance(values, self.reservoir.initial_state())[0]

    def interval(self, values: ArrayLike, level: int = 80) -> tuple[np.ndarray, np.ndarray]:
        """Both ends of the interval of ``level`` percent around :meth:`predict`."""
        values = self.checked(values)
        _, lower, upper = self.bounds([values], [np.arange(len(values))], level)
        return lower, upper

    def bounds(
        self, series: Sequence[np.ndarray], steps: Sequence[np.ndarray], level: int
    ) -> np.ndarray:
        """The forecasts from each series' rising ``steps``, and both ends of their intervals."""
        check("level", level, Annotated[int, Interval(1, 99)])
        if self.blend:
            return self.blend.forecast(self.reservoir, series, steps, level)
        if self.error_sizes is None or self.blueprint.output_scaler is None:
            raise InputError("this model has no intervals. A new one from task=forecast has")
        forecasts = np.vstack(
            [self.predict(own)[at] for own, at in zip(series, steps, strict=True)]
        )
        gaps = self.error_sizes[level - 1] * self.blueprint.output_scaler.scale
        return np.array([forecasts, forecasts - gaps, forecasts + gaps])

    def probabilities(self, outputs: np.ndarray) -> np.ndarray:
        """Of each class, from a classifier's ``outputs``."""
        return softmax(self.sharpness * outputs, axis=1)

    def predict_each(self, sequences: Sequence[ArrayLike]) -> np.ndarray:
        """For a model with pooling: one row for each of many sequences."""
        return self.of_sequences(
            [self.blueprint.features.apply(self.checked(own)) for own in sequences]
        )

    def of_sequences(self, inputs: Sequence[np.ndarray]) -> np.ndarray:
        """:meth:`predict_each` for sequences that are scaled already."""
        summary, size = self.summary or Summary(self.schema.pooling or "mean"), _SEQUENCES_AT_ONCE
        parts = (inputs[first : first + size] for first in range(0, len(inputs), size))
        outputs = [self.readout.predict(*summary.rows(self.reservoir, own)) for own in parts]
        return self._in_own_units(np.vstack(outputs))

    def advance(self, values: ArrayLike, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`predict` from a ``state`` that an earlier call gave. Also returns the next one."""
        values = self.checked(values)
        if self.schema.pooling:
            return self.predict_each([values]), state
        if self.blend:
            whole = np.vstack([state, values]) if isinstance(state, _History) else values
            steps = np.arange(len(whole) - len(values), len(whole))
            outputs = self.bounds([np.asarray(whole)], [steps], 50)[0]
            if anchors := list(self.schema.anchors):  # with too little history, the last value
                early = steps[steps < self.blend.inputs.history - 1]
                latest = filled(np.asarray(whole)[:, anchors])[early]
                outputs[: len(early)] = np.tile(latest, len(self.schema.horizons))
            return outputs, whole.view(_History)
        inputs = self.blueprint.features.apply(values)
        run, steps = Simulation(self.reservoir, inputs), np.arange(len(inputs))
        past = 0 if np.array_equal(state, run.state) else 2 ** len(self.start_up)
        run.state = state
        if self.schema.kind == "closed_loop":
            outputs = closed_loop_at(run, self.readout, steps, self.schema.horizons)
        else:
            blocks = run.features_at(steps)
            outputs = np.vstack([self.read_out(x, inputs[at], past + at[0]) for at, x in blocks])
        return self._in_own_units(outputs) + self.blueprint.levels(values), run.state

    def read_out(self, features: np.ndarray, inputs: np.ndarray, past: int) -> np.ndarray:
        """The outputs for consecutive steps, which follow ``past`` steps from the initial state."""
        outputs = self.readout.predict(features, inputs)
        for stage, readout in enumerate(self.start_up):
            rows = slice(max(2**stage - 1 - past, 0), max(2 ** (stage + 1) - 1 - past, 0))
            if readout and len(outputs[rows]):
                outputs[rows] = readout.predict(features[rows], inputs[rows])
        return outputs

    def warm_up(self, values: ArrayLike) -> int:
        """How many of the first steps of ``values`` have too little history for an output.

        Unless training has settled that, they are the steps at which the output still depends on
        the network's initial state.
        """
        values = self.checked(values)
        if self.blend:
            return min(self.blend.inputs.history - 1, len(values))
        if self.start_up or self.schema.estimator:
            return 0
        inputs = self.blueprint.features.apply(values[:_LONGEST_WARM_UP])
        rested = np.vstack([np.repeat(inputs[:1], _LONGEST_WARM_UP, axis=0), inputs])
        cold, warm = (self.reservoir.run(own)[-len(inputs) :] for own in (inputs, rested))
        gaps = np.abs(self.readout.predict(cold, inputs) - self.readout.predict(warm, inputs))
        unsettled = np.flatnonzero(~(gaps.max(axis=1) < 0.01)).max(initial=-1) + 1
        return int(
            min(max(unsettled, self.blueprint.features.delayed[:, 1].max(initial=0)), len(values))
        )

    def continue_series(self, values: ArrayLike, steps: int) -> np.ndarray:
        """The ``steps`` rows that follow ``values``, from a closed-loop model."""
        if self.schema.kind != "closed_loop":
            raise InputError("only a model trained with task.closed_loop=true can run on freely")
        inputs = self.blueprint.features.apply(self.checked(values))
        last, horizons = np.array([len(inputs) - 1]), range(1, steps + 1)
        outputs = closed_loop_at(Simulation(self.reservoir, inputs), self.readout, last, horizons)
        return self.blueprint.features.scaler.invert(outputs.reshape(steps, -1))

    def checked(self, values: ArrayLike) -> np.ndarray:
        """``values`` as (time, inputs). A DataFrame's columns are found by name."""
        names = list(self.schema.inputs)
        if hasattr(values, "columns") and set(names) <= set(values.columns):
            values = values[names]  # type: ignore[index]
        array = np.asarray(values, float)
        array = array[:, None] if array.ndim == 1 else array
        if array.ndim != 2 or array.shape[1] != len(names) or not len(array):
            raise InputError(
                f"values has shape {array.shape}: must be (time, {len(names)}), for {names}"
            )
        return array

    def _in_own_units(self, outputs: np.ndarray) -> np.ndarray:
        scaler = self.blueprint.output_scaler
        return scaler.invert(outputs) if scaler else outputs

    def save(self, path: str | Path) -> None:
        """Write the model, atomically. The file is a NumPy ``.npz`` archive, whatever its name."""
        scaler = self.blueprint.output_scaler
        arrays = {
            **{f"features/{k}": v for k, v in self.blueprint.features.to_arrays().items()},
            **{
                f"output_scaler/{k}": np.asarray(v)
                for k, v in (vars(scaler) if scaler else {}).items()
            },
            **storage.pack("reservoir", self.reservoir),
            **storage.pack("readout", self.readout),
        }
        for name in _OPTIONAL:
            value = getattr(self, name)
            if name != "recipe" or type(value).__module__.startswith("plastica.readouts"):
                arrays |= storage.pack(name, value)
        model_file.write(path, asdict(self.schema), arrays)

    @classmethod
    def load(cls, path: str | Path) -> "Predictor":
        """Read a model. Nothing in the file is executed or imported."""
        with model_file.reading(path) as (schema, arrays):
            scaler: dict[str, Any] = {
                key: value[()] for key, value in storage.under("output_scaler", arrays).items()
            }
            features = Features.from_arrays(storage.under("features", arrays))
            blueprint = Blueprint(Schema(**schema), features, Scaler(**scaler) if scaler else None)
            network, readout = (storage.unpack(name, arrays) for name in ("reservoir", "readout"))
            if not isinstance(network, Network) or not isinstance(readout, Fitted):
                raise TypeError("a part is missing")
            more = {name: storage.unpack(name, arrays) for name in _OPTIONAL}
            return cls(
                blueprint, network, readout, **{k: v for k, v in more.items() if v is not None}
            )
