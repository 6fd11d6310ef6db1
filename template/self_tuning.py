"""The rule of this study. Put yours in its place."""

from dataclasses import dataclass

from plastica.rules import StepRule


@dataclass(frozen=True, kw_only=True)
class SelfTuning(StepRule):
    """Each neuron moves its gain towards a target activity, and its bias towards a mean of zero.

    A method gives the new value after one step. plastica compiles them into its loop over time.

    Args:
        gain_rate: How fast the gain moves. 0 switches that part off.
        bias_rate: How fast the bias moves. 0 switches that part off.
        target: The root mean square of the state that each neuron aims at.
    """

    gain_rate: float = 1e-3
    bias_rate: float = 1e-3
    target: float = 0.2
    epochs: int = 2

    def gain(self, neuron):
        return neuron.gain * (1 + self.gain_rate * (self.target**2 - neuron.state**2))

    def bias(self, neuron):
        return neuron.bias - self.bias_rate * neuron.state
