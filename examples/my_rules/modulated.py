"""A three-factor rule: the readout's error modulates a Hebbian change."""

from dataclasses import dataclass

from plastica import rules


@dataclass(frozen=True, kw_only=True)
class Modulated(rules.StepRule):
    """Strengthen what was active together while the error was below its running mean."""

    learning_rate: float = 1e-3

    def weight(self, w, pre, post):
        reward = post.usual_error - post.squared_error
        return w + self.learning_rate * reward * pre.previous * (post.state - post.usual_state)

    @rules.named_trace
    def usual_error(self, neuron):
        return 0.99 * neuron.usual_error + 0.01 * neuron.squared_error

    @rules.named_trace
    def usual_state(self, neuron):
        return 0.8 * neuron.usual_state + 0.2 * neuron.state
