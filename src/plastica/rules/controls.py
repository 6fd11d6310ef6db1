"""What a rule is compared with."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plastica.reservoir import Reservoir
from plastica.rules import base
from plastica.rules.base import Adaptation, Adapts, Conditions, Rule, Seed
from plastica.rules.structural import HADSP
from plastica.settings import keys_under
from plastica.wiring import random_matrix


@dataclass(frozen=True)
class NoPlasticity(Rule):
    """Leave the reservoir as the model built it."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return Adaptation(reservoir)


@dataclass(frozen=True, kw_only=True)
class HADSPControl(HADSP):
    """``MatchedControl(HADSP(...))`` with flat settings, so that one sweep can set both."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return MatchedControl(HADSP(**asdict(self))).adapt(reservoir, inputs, rng)


@dataclass(frozen=True)
class MatchedControl(Rule):
    """Apply ``rule``, then :func:`rewire` its result. Adapted gains and biases stay.

    A rule that does no better than this found a good size, sign balance, spectral radius or
    excitability, and no structure.
    """

    rule: Adapts

    def check(self, conditions: Conditions) -> Conditions:
        with keys_under("rule"):
            return base.check(self.rule, conditions)

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        rng = np.random.default_rng(rng)
        adapted = self.rule.adapt(reservoir, inputs, rng)
        return replace(adapted, reservoir=rewire(adapted.reservoir, rng))


def rewire(reservoir: Reservoir, rng: np.random.Generator) -> Reservoir:
    """Replace the recurrent weights by random ones, and keep everything else.

    The new weights have as many positive and as many negative connections, and the same spectral
    radius. Their sizes are uniform. Self-connections can occur only if the old weights had some.
    """
    old = reservoir.weights
    values = np.sign(old.data) * (1 - rng.random(old.nnz))
    if old.nnz:  # decides the scale only where the radius is zero
        values *= abs(old.data).sum() / abs(values).sum()
    loops = bool(old.diagonal().any())
    return reservoir.replace(
        weights=random_matrix(
            reservoir.units, values, reservoir.spectral_radius, rng, self_connections=loops
        )
    )
