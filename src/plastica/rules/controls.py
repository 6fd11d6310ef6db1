"""What a rule is compared with."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import keys_under
from plastica.reservoir import Reservoir
from plastica.rules import base
from plastica.rules.base import Adaptation, Adapts, Conditions, Rule, Seed
from plastica.rules.structural import HADSP
from plastica.wiring import rewire


@dataclass(frozen=True, kw_only=True)
class HADSPControl(HADSP):
    """``MatchedControl(HADSP(...))`` with flat settings, so that one sweep can set both."""

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return MatchedControl(HADSP(**asdict(self))).adapt(reservoir, inputs, rng)


@dataclass(frozen=True)
class MatchedControl(Rule):
    """Apply ``rule``, then :func:`~plastica.wiring.rewire` it. Adapted gains and biases stay.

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
