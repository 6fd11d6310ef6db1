"""A network that changes while it runs through a series, as the phases of a trial say."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.phases import Phase
from plastica.evaluation.problem import Plasticity
from plastica.networks.contract import Network, advance
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import Simulation
from plastica.rules.staying import PlasticNetwork


def changing_run(
    network: Network,
    inputs: np.ndarray,
    start: int,
    phases: Sequence[Phase],
    plasticity: Plasticity | None,
) -> Simulation:
    """The run of ``network`` through ``inputs`` (time, channels) from the step ``start``.

    Each phase's changes happen when the run reaches them. A rule sees each input as it comes,
    and no target. One that ``network`` holds acts at every step, and that of ``plasticity`` only
    in the phases that say so.
    """
    if any(phase.feedback == "output" for phase in phases):
        raise InputError("a network in closed loop cannot change mid-run")
    require_no_noise(network)
    changing = [phase for phase in phases if phase.changes_in_mid_run]

    stays_on = isinstance(network, PlasticNetwork)
    if plasticity and any(phase.rule_acts for phase in changing):
        network = plasticity.staying_on()
    beginning = _Moment(start, network, network.initial_state())
    return Simulation(
        _Changing(beginning, changing, stays_on), changed_inputs(inputs, phases), start
    )


def require_no_noise(network: Network) -> None:
    """Raise an ``InputError`` if the network has training noise, which needs a run to itself."""
    if TrainingNoise.of(network):
        raise InputError("a network with training noise cannot change mid-run: set model.noise=0")


def changed_inputs(inputs: np.ndarray, phases: Sequence[Phase]) -> np.ndarray:
    """A copy of ``inputs`` (time, channels), with what the phases do to them."""
    inputs = inputs.copy()
    for phase in phases:
        if phase.change_inputs:
            span = slice(phase.steps[0], phase.steps[-1] + 1)
            inputs[span] = phase.change_inputs(inputs[span])
    return inputs


class _Moment(NamedTuple):
    """How things stand before ``step``: the network and its state."""

    step: int
    network: Network
    state: np.ndarray


@dataclass(frozen=True, eq=False)
class _Changing(Network):
    """Its state is a whole :class:`_Moment`, so a run that begins again repeats itself exactly."""

    beginning: _Moment
    phases: Sequence[Phase]
    stays_on: bool

    def initial_state(self) -> Any:
        return self.beginning

    def advance(self, inputs: np.ndarray, state: Any) -> tuple[np.ndarray, Any]:
        moment: _Moment = state
        first = moment.step
        end = first + len(inputs)
        edges = {first, end}
        for phase in self.phases:
            edges |= {edge for edge in (phase.steps[0], phase.steps[-1] + 1) if first < edge < end}

        features = []
        for low, high in itertools.pairwise(sorted(edges)):
            new_features, moment = self._within_a_phase(inputs[low - first : high - first], moment)
            features.append(new_features)
        return np.vstack(features), moment

    def _within_a_phase(self, inputs: np.ndarray, moment: _Moment) -> tuple[np.ndarray, _Moment]:
        step, network, state = moment
        present = [phase for phase in self.phases if phase.steps[0] <= step <= phase.steps[-1]]
        for phase in present:
            if phase.change_network and step == phase.steps[0]:
                network, state = network.changed(state, phase.change_network)

        rule_acts = self.stays_on or any(phase.rule_acts for phase in present)
        if isinstance(network, PlasticNetwork) and not rule_acts:
            features, state = network.rest(inputs, state)
        else:
            features, state = advance(network, inputs, state)
        for phase in present:
            if phase.change_features:
                features = phase.change_features(features)
        return features, _Moment(step + len(inputs), network, state)
