"""Inhibitory plasticity, which holds each neuron at a target rate."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.settings import Fraction, InputError, NonNegative, OpenFraction
from plastica.networks.reservoir import Conditions, Reservoir
from plastica.rules.stepwise import Neuron, StepRule

_WEAKEST = -1e-12  # an inhibitory weight stays below zero, so that it goes on learning


@dataclass(frozen=True, kw_only=True)
class InhibitoryBalance(StepRule):
    """Inhibition holds each neuron at a target rate (after Srinivasan, Plenz and Girvan, 2025).

    A neuron that is too active has its inhibitory weights made stronger, and one that is too quiet
    has them made weaker. At every step, each negative weight onto a neuron i changes by::

        Δw_ij = −δ (x_i[t] − target_i)

    No weight changes its sign. The rule needs sigmoid units. The equation is from a summary of that
    paper, and the sizes in ``model=balanced`` are our own, so this is no reproduction of it.

    Args:
        learning_rate: δ, the size of each change.
        target_rate: The neurons' mean target.
        target_spread: Targets are uniform around that, over this share of the room to 0 or 1.
    """

    learning_rate: NonNegative = 1e-3
    target_rate: OpenFraction = 0.5
    target_spread: Fraction = 0.0

    def check(self, conditions: Conditions) -> Conditions:
        if conditions.activation != "sigmoid":
            raise InputError(
                "inhibition lowers a rate only among sigmoid units: use model=balanced"
            )
        return super().check(conditions)

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> np.ndarray:
        room = self.target_spread * min(self.target_rate, 1 - self.target_rate)
        return self.target_rate + rng.uniform(-room, room, reservoir.units)  # the targets

    def weight(self, w: Any, pre: Any, post: Neuron) -> Any:
        changed = np.minimum(w - self.learning_rate * (post.state - post.trace), _WEAKEST)
        return np.where(w < 0, changed, w)
