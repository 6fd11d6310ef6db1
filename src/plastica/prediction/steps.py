"""The trained model that reads one output off the network at every step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.storage import StorableArray
from plastica.data.features import tail_of
from plastica.data.memory import Memory
from plastica.networks.running import Simulation
from plastica.prediction.predictor import Predictor
from plastica.readouts import Fitted, Readout

_LONGEST_WARM_UP = 100
_SETTLED_GAP = 0.01


def stage_steps(stage: int) -> range:
    """The steps of a series that one start-up readout serves. Each stage is twice as long.

    >>> [list(stage_steps(stage)) for stage in range(3)]
    [[0], [1, 2], [3, 4, 5, 6]]
    """
    return range(2**stage - 1, 2 ** (stage + 1) - 1)


class _Progress(StorableArray):
    """A network's state, which also knows what else is needed to go on with the series.

    Attributes:
        steps: How many steps lie behind it.
        recent_values: The rows of those that later inputs depend on.
        memory: The arguments of the next piece's :class:`Memory`, which holds the band filters.
    """

    steps: int
    recent_values: np.ndarray
    memory: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class StepPredictor(Predictor):
    """Gives numbers, a score for each class, or direct forecasts, at each step of a series.

    Attributes:
        recipe: The settings that fitted the readout, so that it can be fitted again.
        sharpness: A classifier's outputs are multiplied by this before the softmax.
        start_up: For each of the first :func:`stage_steps`, the readout that replaces the settled
            one there, or None. See :mod:`~plastica.evaluation.start_up`.
    """

    recipe: Readout | None = None
    sharpness: float = 1.0
    start_up: tuple[Fitted | None, ...] = ()

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        past, recent_values = self._behind(state)
        known_values = np.vstack([recent_values, values])
        new = slice(len(recent_values), None)
        tail = 1 + self.blueprint.features.longest_delay
        memory = Memory(*getattr(state, "memory", (tail,)))
        inputs = self.blueprint.features.apply(known_values, memory)[new]

        run = Simulation(self.reservoir, inputs)
        run.state = np.asarray(state)
        blocks = []
        for steps, features in run.features_at(np.arange(len(inputs))):
            blocks.append(self.read_out(features, inputs[steps], past + steps[0]))
        outputs = self.blueprint.in_data_units(np.vstack(blocks))
        outputs = outputs + self.blueprint.levels(known_values)[new]

        progress = run.state.view(_Progress)
        progress.steps = past + len(values)
        progress.recent_values = tail_of(known_values, tail)
        progress.memory = memory.after(len(known_values))
        return outputs, progress

    def _behind(self, state: np.ndarray) -> tuple[int, np.ndarray]:
        """How many steps led to ``state``, and the values of them that are still needed."""
        if hasattr(state, "steps") and isinstance(state, _Progress):
            return state.steps, state.recent_values
        no_values = np.empty((0, len(self.schema.inputs)))
        if np.array_equal(state, self.reservoir.initial_state()):
            return 0, no_values
        # A bare or copied state does not say how old it is, so it is taken as settled.
        return stage_steps(len(self.start_up)).start, no_values

    def read_out(self, features: np.ndarray, inputs: np.ndarray, past: int) -> np.ndarray:
        outputs = self.readout.predict(features, inputs)
        for stage, readout in enumerate(self.start_up):
            served = stage_steps(stage)
            rows = slice(max(served.start - past, 0), max(served.stop - past, 0))
            if readout is not None and len(outputs[rows]):
                outputs[rows] = readout.predict(features[rows], inputs[rows])
        return outputs

    def _warm_up(self, values: np.ndarray) -> int:
        if self.start_up or self.schema.estimator:  # training has dealt with the first steps
            return 0
        return unsettled_steps(self, values)


def unsettled_steps(predictor: Predictor, values: np.ndarray) -> int:
    """How many of the first outputs for ``values`` (time, inputs) depend on how the run began.

    The network runs twice: from its initial state, and after resting on the first input. It has
    settled once the two outputs agree for good, and every delayed copy of an input has a value.
    """
    features = predictor.blueprint.features
    inputs = features.apply(values[:_LONGEST_WARM_UP])
    rest = np.repeat(inputs[:1], _LONGEST_WARM_UP, axis=0)
    cold = predictor.reservoir.run(inputs)
    rested = predictor.reservoir.run(np.vstack([rest, inputs]))[len(rest) :]

    readout = predictor.readout
    gaps = np.abs(readout.predict(cold, inputs) - readout.predict(rested, inputs))
    agree = gaps.max(axis=1) < _SETTLED_GAP
    last_disagreement = np.flatnonzero(~agree).max(initial=-1)
    return int(min(max(last_disagreement + 1, features.longest_delay), len(values)))
