"""A trained model that can be kept: features, network and readout in one file without pickle."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

import plastica.models  # noqa: F401  (so that a file can name any of our networks)
from plastica.core import storage
from plastica.core.settings import InputError
from plastica.data.features import Features, fill_gaps
from plastica.data.scaling import Scaler
from plastica.io import model_file
from plastica.network import Network
from plastica.readouts import Fitted
from plastica.simulation import Pooling, Simulation, closed_loop_at, pooled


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
    pooling: Pooling | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    estimator: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class Blueprint:
    """All of a :class:`Predictor` but its network. ``output_scaler`` has one entry per output."""

    schema: Schema
    features: Features
    output_scaler: Scaler | None = None

    def levels(self, values: np.ndarray) -> np.ndarray:
        """What the outputs at each step are relative to: the targets' last known values, or 0."""
        anchors = list(self.schema.anchors) * len(self.schema.horizons)
        if not anchors:
            return np.zeros((len(values), 1))
        latest = fill_gaps(values[:, anchors])
        return np.where(np.isnan(latest), self.features.scaler.offset[anchors], latest)


@dataclass(frozen=True, eq=False)
class Predictor:
    """A trained model. It takes and gives values in the data's own units.

    Attributes:
        reservoir: Its network, of any kind.
    """

    blueprint: Blueprint
    reservoir: Network
    readout: Fitted

    @property
    def schema(self) -> Schema:
        """What its inputs and outputs mean."""
        return self.blueprint.schema

    def predict(self, values: ArrayLike) -> np.ndarray:
        """The outputs at each step of ``values`` (time, inputs), from the initial state.

        A forecast has its targets side by side for the first horizon, then for the next. A model
        with pooling gives one row for the whole sequence.
        """
        return self.advance(values, self.reservoir.initial_state())[0]

    def advance(self, values: ArrayLike, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`predict` from the network's ``state``. Also returns the state at the end."""
        values = self._checked(values)
        inputs = self.blueprint.features.apply(values)
        if self.schema.pooling:
            summary = pooled(self.reservoir, [inputs], self.schema.pooling)
            return self._in_own_units(self.readout.predict(*summary)), state
        run, steps = Simulation(self.reservoir, inputs), np.arange(len(inputs))
        run.state = state
        if self.schema.kind == "closed_loop":
            outputs = closed_loop_at(run, self.readout, steps, self.schema.horizons)
        else:
            outputs = run.outputs_at(steps, self.readout)
        return self._in_own_units(outputs) + self.blueprint.levels(values), run.state

    def continue_series(self, values: ArrayLike, steps: int) -> np.ndarray:
        """The ``steps`` rows that follow ``values``, from a closed-loop model."""
        if self.schema.kind != "closed_loop":
            raise InputError("only a model trained with task.closed_loop=true can run on freely")
        inputs = self.blueprint.features.apply(self._checked(values))
        last, horizons = np.array([len(inputs) - 1]), range(1, steps + 1)
        outputs = closed_loop_at(Simulation(self.reservoir, inputs), self.readout, last, horizons)
        return self.blueprint.features.scaler.invert(outputs.reshape(steps, -1))

    def _checked(self, values: ArrayLike) -> np.ndarray:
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
            return cls(blueprint, network, readout)
