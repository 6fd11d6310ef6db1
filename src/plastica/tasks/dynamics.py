"""A look at a reservoir's activity, with no readout."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import Count
from plastica.core.streams import Streams
from plastica.data.scaling import Scaler
from plastica.evaluation.problem import Problem
from plastica.measures.dynamics import lagged_correlation, phase_space_areas
from plastica.measures.metrics import Metric
from plastica.networks.contract import Network, only_reservoir
from plastica.readouts import Readout
from plastica.tasks.base import Data, Outcome
from plastica.tasks.free_run import SeriesStretch

_WATCHED_NEURONS = 4
_WATCHED_STEPS = 1000
_EDGES = np.linspace(-1, 1, 51)


@dataclass(frozen=True, kw_only=True)
class Dynamics(SeriesStretch):
    """Describe the states on the training spans of ``mg17_free``, as in Morales et al. (2021).

    A neuron's *area* is what it covers in the plane of its input and its activity. It is near 0 if
    the neuron only follows its input. ``area`` is the mean over the neurons, and ``area_spread``
    the standard deviation.

    Args:
        area_strips: The number of strips into which the range of the input is cut.
    """

    area_strips: Count

    figures = ("states", "phase_space")
    rule_can_stay_on = False

    @property
    def metrics(self) -> Sequence[Metric]:
        return [
            Metric("area", "phase-space area", None),
            Metric("lagged_correlation", "mean |lagged correlation|", None),
            Metric("saturated", "share of states beyond 0.8", None),
        ]

    def pose(self, data: Data, streams: Streams) -> Problem:
        known, _ = self.stretch(data, streams)
        series = known[:, :1]
        return _Activity(Scaler.unit_range(series).apply(series)[:-1], self)


@dataclass(frozen=True, eq=False)
class _Activity(Problem):
    """Describes the network itself on the ``inputs`` that the rule saw."""

    inputs: np.ndarray
    task: Dynamics

    @property
    def training_inputs(self) -> np.ndarray:
        return self.inputs

    def score(self, network: Network, readout: Readout) -> Outcome:
        reservoir = only_reservoir(network)
        fed = network.reservoir_inputs(0, self.inputs)
        inputs = fed[self.task.washout :]
        states = reservoir.run(fed)[self.task.washout :]
        weights = reservoir.input_weights[:, 0]
        areas = phase_space_areas(inputs[:, 0], weights, states, self.task.area_strips)
        watched = np.s_[-_WATCHED_STEPS:, :_WATCHED_NEURONS]
        return Outcome(
            {
                "area": areas.mean(),
                "area_spread": areas.std(),
                "lagged_correlation": lagged_correlation(states),
                "saturated": np.mean(np.abs(states) > 0.8),
            },
            {
                "state_edges": _EDGES,
                "state_density": np.histogram(states, _EDGES, density=True)[0],
                "activity": states[watched],
                "effective_input": (inputs * weights + reservoir.input_bias)[watched],
            },
        )
