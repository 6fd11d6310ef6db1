"""What a trained model's inputs and outputs mean, and how they are scaled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from plastica.core import storage
from plastica.data.features import Features, fill_gaps
from plastica.data.scaling import Scaler
from plastica.data.views import View, choose_views
from plastica.prediction.pooling import SequencePooling


@dataclass(frozen=True, kw_only=True)
class Schema:
    """What a model's inputs and outputs mean. It is plain data, and is saved as JSON.

    Attributes:
        kind: ``forecast`` has one output for each horizon and target. ``closed_loop`` predicts its
            inputs one step ahead and is iterated. ``regression`` and ``simulation`` have one output
            for each target, and ``classes`` one for each class.
        inputs: The names of the columns that it reads. Columns without names are 1, 2, and so on.
        outputs: The names of its targets or classes.
        horizons: How many steps ahead it forecasts.
        anchors: For each target of a forecast that predicts changes, its place among the inputs.
        known: The inputs whose future values a forecast is given.
        pooling: How a sequence's states become one output. None gives an output at every step.
        reading: The options that its training file was read with.
        time_step: The time between the rows that it was trained on, as in ``"1 day"``. None if
            those had no times, or uneven ones.
        estimator: The class and parameters of the estimator that it came from, if any.
    """

    kind: Literal["forecast", "closed_loop", "regression", "simulation", "classes"]
    inputs: Sequence[str]
    outputs: Sequence[str]
    horizons: Sequence[int] = ()
    anchors: Sequence[int] = ()
    pooling: SequencePooling | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    time_step: str | None = None
    estimator: Mapping[str, Any] | None = None
    known: Sequence[str] = ()

    @property
    def known_columns(self) -> list[int]:
        """The place of each known input among the inputs."""
        return [list(self.inputs).index(name) for name in self.known]


@dataclass(frozen=True, eq=False)
class Blueprint:
    """The part of a trained model that the data decides, and that all networks share.

    Attributes:
        schema: What the inputs and outputs mean.
        features: Turns the columns' values into the network's inputs.
        output_scaler: Has one entry for each output. None if the readout was fitted to the targets
            in their own units.
        views: For ``pooling="scales"``. A saved model keeps them in its summary.
    """

    schema: Schema
    features: Features
    output_scaler: Scaler | None = None
    views: tuple[View, ...] = ()

    def with_views(self, training: Sequence[np.ndarray]) -> "Blueprint":
        """With the views that its pooling needs, chosen for the scaled ``training`` sequences."""
        if self.schema.pooling != "scales":
            return replace(self, views=())
        return replace(self, views=choose_views(training))

    def in_data_units(self, outputs: np.ndarray) -> np.ndarray:
        """A readout's ``outputs``, of shape (rows, outputs), with their scaling undone."""
        if self.output_scaler is None:
            return outputs
        return self.output_scaler.invert(outputs)

    def levels(self, values: np.ndarray) -> np.ndarray:
        """What the outputs at each step of ``values`` (time, inputs) are relative to.

        That is each target's last known value if the model predicts changes, and otherwise 0.
        The result broadcasts against (time, outputs).
        """
        anchor_of_output = list(self.schema.anchors) * len(self.schema.horizons)
        if not anchor_of_output:
            return np.zeros((len(values), 1))
        latest = fill_gaps(values[:, anchor_of_output])
        before_any_value = self.features.scaler.offset[anchor_of_output]
        return np.where(np.isnan(latest), before_any_value, latest)

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The features and the output scaler, under the keys that they have in a model file."""
        arrays = {f"features/{key}": array for key, array in self.features.to_arrays().items()}
        if self.output_scaler is not None:
            for key, value in vars(self.output_scaler).items():
                arrays[f"output_scaler/{key}"] = np.asarray(value)
        return arrays

    @classmethod
    def from_arrays(cls, schema: Schema, arrays: storage.Arrays) -> "Blueprint":
        """The inverse of :meth:`to_arrays`."""
        features = Features.from_arrays(storage.under("features", arrays))
        stored_scaler = storage.under("output_scaler", arrays)
        if not stored_scaler:
            return cls(schema, features)
        # Indexing with () turns an array without axes back into a number, and leaves any other.
        settings: dict[str, Any] = {key: array[()] for key, array in stored_scaler.items()}
        return cls(schema, features, Scaler(**settings))
