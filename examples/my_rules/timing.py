"""Spike-timing-dependent plasticity (STDP) for rates, with synaptic normalisation."""

from dataclasses import dataclass

from plastica import rules


@dataclass(frozen=True, kw_only=True)
class Timing(rules.StepRule):
    """Strengthen a synapse whose source leads its target. Each neuron's weights keep one total."""

    learning_rate: float = 1e-4
    decay: float = 0.5
    total: float = 2.0

    def weight(self, w, pre, post):
        return w + self.learning_rate * (pre.recent * post.state - pre.state * post.recent)

    def normalise(self, w, post):
        return w * self.total / post.weight_abs_sum

    @rules.named_trace
    def recent(self, neuron):
        return self.decay * neuron.recent + (1 - self.decay) * neuron.state
