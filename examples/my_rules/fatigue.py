"""Fatigue: a rule with state, in plain NumPy."""

from dataclasses import dataclass

import numpy as np

from plastica import rules


@dataclass(frozen=True)
class Fatigue(rules.StatefulRule):
    """After each window, lower each neuron's bias by a share of its mean activity there."""

    rate: float = 0.05
    window: int = 50

    def init(self, reservoir, rng=None):
        unfinished = np.empty((0, reservoir.units))  # the states of the present window
        return rules.Carry.at_rest(reservoir, rule_state=unfinished)

    def advance(self, carry, inputs, targets=None):
        reservoir, state, unfinished = carry.reservoir, carry.state, carry.rule_state
        features = np.empty((len(inputs), reservoir.units))
        done = 0
        while done < len(inputs):
            piece = slice(done, done + self.window - len(unfinished))
            features[piece] = reservoir.run(inputs[piece], state)
            state = features[piece][-1]
            unfinished = np.vstack([unfinished, features[piece]])
            if len(unfinished) == self.window:
                bias = reservoir.bias - self.rate * unfinished.mean(axis=0)
                reservoir = reservoir.replace(bias=bias)
                unfinished = unfinished[:0]
            done = piece.stop
        return features, carry.replace(reservoir=reservoir, state=state, rule_state=unfinished)
