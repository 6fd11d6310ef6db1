"""What a rule is compared with."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import keys_under
from plastica.networks.matching import matched_reservoir
from plastica.networks.reservoir import Conditions, Reservoir
from plastica.networks.wiring import rewire
from plastica.rules import base
from plastica.rules.base import Adaptation, Adapts, Rule, Seed
from plastica.rules.structural import HADSP
from plastica.rules.supervision import Supervision


@dataclass(frozen=True, kw_only=True)
class HADSPControl(HADSP):
    """The matched random control of HADSP (Cazalets and Dambre, 2023).

    :class:`HADSP` grows a network first. Its connections are then replaced by as many at random
    places, with uniform weights that are scaled to the same spectral radius. If HADSP does no
    better than this, it found a good number and strength of connections, but no useful structure.
    The settings are those of HADSP, so that one sweep can set both.
    """

    # It rewires once, at the end, so unlike HADSP it is no rule with state.
    init = None  # type: ignore[assignment]
    advance = None  # type: ignore[assignment]

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        rng = np.random.default_rng(rng)
        grown = super().adapt(reservoir, inputs, rng)
        return _as_a_control(grown, rewire(grown.reservoir, rng))


@dataclass(frozen=True)
class MatchedControl(Rule):
    """Apply ``rule``, and then deal its changes out at random.

    What the rule left alone stays as it was. A rule that does no better than this control may have
    found a good amount of change, but has not put it in useful places.
    :func:`~plastica.networks.matching.matched_reservoir` says how each kind of change is treated.
    """

    rule: Adapts

    @property
    def inner_rules(self) -> list[Adapts]:
        """It is supervised if its rule is."""
        return [self.rule]

    def check(self, conditions: Conditions) -> Conditions:
        with keys_under("rule"):
            return base.check(self.rule, conditions)

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        rng = np.random.default_rng(rng)
        adapted = base.adapt(self.rule, reservoir, inputs, rng, supervision)
        return _as_a_control(adapted, matched_reservoir(reservoir, adapted.reservoir, rng))


def _as_a_control(adapted: Adaptation, control: Reservoir) -> Adaptation:
    """A control keeps the record of the network that it was matched to, and does not go on."""
    return Adaptation(control, adapted.history, adapted.metrics)
