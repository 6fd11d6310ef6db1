"""Ageing input lines: a scenario from outside the package."""

from dataclasses import dataclass

from plastica.evaluation import Scenario


@dataclass(frozen=True, kw_only=True)
class Ageing(Scenario):
    """Each input weight loses a random share of itself, of up to ``size``."""

    size: float = 0.3

    def change_reservoir(self, reservoir, stair, rng):
        left = 1 - rng.uniform(0, self.size, reservoir.input_weights.shape)
        return reservoir.replace(input_weights=reservoir.input_weights * left**stair.height)
