"""An anti-Hebbian covariance rule, which is compiled into the loop over time."""

from dataclasses import dataclass

from plastica import rules


@dataclass(frozen=True, kw_only=True)
class Covariance(rules.StepRule):
    """Weaken a synapse whose source is active when its target is above its own running mean."""

    learning_rate: float = 1e-5
    averaging_rate: float = 0.01

    def weight(self, w, pre, post):
        return w - self.learning_rate * pre * (post.state - post.trace)

    def trace(self, neuron):
        return neuron.trace + self.averaging_rate * (neuron.state - neuron.trace)
