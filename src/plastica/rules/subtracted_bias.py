"""A guess at the code behind the tables of Wang, Jin and Hao (2021)."""

from dataclasses import dataclass
from typing import Any

from plastica.core.settings import NonNegative, OpenFraction, Whole
from plastica.kernels.stepwise import Neuron
from plastica.networks.reservoir import Conditions
from plastica.rules.intrinsic import ExponentialIP
from plastica.rules.stepwise import StepRule


def _bias_step(rule: Any, y: Any) -> Any:
    return rule.learning_rate * (1 - (2 + 1 / rule.mean) * y + y * y / rule.mean)


@dataclass(frozen=True, kw_only=True)
class SubtractedBiasIP(StepRule):
    """Exponential intrinsic plasticity in a neuron that subtracts its bias.

    The steps of b and a are those of :class:`ExponentialIP`, but the neuron computes f(a z - b).
    The bias then drives the activity away from its target, so this is no rule to use. Wang et al.
    (2021) print f(a z + b). It is here because it gives the pattern of their spectral radii.

    Args:
        learning_rate: eta, the size of each step.
        mean: mu, the mean of the target distribution.
    """

    learning_rate: NonNegative = ExponentialIP.learning_rate
    epochs: Whole = ExponentialIP.epochs
    mean: OpenFraction = ExponentialIP.mean

    def check(self, conditions: Conditions) -> Conditions:
        return super().check(ExponentialIP().check(conditions))

    def gain(self, neuron: Neuron) -> Any:
        bias_step = _bias_step(self, neuron.response)
        return neuron.gain + self.learning_rate / neuron.gain + neuron.net_input * bias_step

    def bias(self, neuron: Neuron) -> Any:
        return neuron.bias - _bias_step(self, neuron.response)  # a reservoir adds its bias, -b
