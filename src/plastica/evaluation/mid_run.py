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
from plastica.networks.reservoir import Reservoir
from plastica.networks.running import Simulation
from plastica.rules.base import Advances
from plastica.rules.carry import Carry


def changing_run(
    network: Network,
    inputs: np.ndarray,
    start: int,
    phases: Sequence[Phase],
    plasticity: Plasticity | None,
) -> Simulation:
    """The run of ``network`` through ``inputs`` (time, channels) from the step ``start``.

    Each phase's changes happen when the run reaches them. A rule that stays on sees each input as
    it comes, and no target. Without ``plasticity``, no rule acts.
    """
    if any(phase.feedback == "output" for phase in phases) or TrainingNoise.of(network):
        raise InputError("a network with training noise, or in closed loop, cannot change mid-run")
    changing = [phase for phase in phases if phase.changes_in_mid_run]

    inputs = inputs.copy()
    for phase in changing:
        if phase.change_inputs:
            span = slice(phase.steps[0], phase.steps[-1] + 1)
            inputs[span] = phase.change_inputs(inputs[span])

    rule = None
    carry = None
    if plasticity and any(phase.rule_acts for phase in changing):
        rule = plasticity.rule
        if not isinstance(rule, Advances) or not isinstance(network, Reservoir):
            raise InputError(
                "only a rule with the methods init and advance can stay on, and only in a network "
                "that is a single reservoir"
            )
        carry = plasticity.resume(network)
    beginning = _Moment(start, network, network.initial_state(), carry)
    return Simulation(_Changing(beginning, changing, rule), inputs, start)


class _Moment(NamedTuple):
    """How things stand before ``step``: the network, its state, and what the rule carries."""

    step: int
    network: Network
    state: np.ndarray
    carry: Carry | None


@dataclass(frozen=True, eq=False)
class _Changing(Network):
    """Its state is a whole :class:`_Moment`, so a run that begins again repeats itself exactly."""

    beginning: _Moment
    phases: Sequence[Phase]
    rule: Advances | None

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
        step, network, state, carry = moment
        present = [phase for phase in self.phases if phase.steps[0] <= step <= phase.steps[-1]]
        for phase in present:
            if phase.change_network and step == phase.steps[0]:
                network = phase.change_network(network)

        if self.rule and carry and any(phase.rule_acts for phase in present):
            carry = carry.replace(reservoir=network, state=state)
            features, carry = self.rule.advance(carry, inputs)
            network = carry.reservoir
            state = carry.state
        else:
            features, state = advance(network, inputs, state)
        return features, _Moment(step + len(inputs), network, state, carry)
