"""The simplest use of the targets: try several random networks, and keep the best."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import Count
from plastica.networks.reservoir import DivergenceError, Reservoir
from plastica.rules.base import Adaptation, Rule, Seed
from plastica.rules.supervision import Supervision, required


@dataclass(frozen=True, kw_only=True)
class BestOf(Rule):
    """A supervised rule that keeps the best of several random networks.

    The first is the network that it is given, and the model draws the others. Each gets a readout,
    and is judged on the end of the training span. That is what any rule could have had for as many
    fits, so a comparison holds a rule that fits readouts against it.

    Args:
        networks: How many it tries.
    """

    needs_targets: ClassVar[bool] = True
    reads_targets: ClassVar[bool] = False

    networks: Count = 100

    @property
    def fits(self) -> int:
        """How many readouts it fits."""
        return self.networks

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        supervision = required(self, supervision)
        rng = np.random.default_rng(rng)
        best = reservoir
        losses = [loss_unless_diverged(supervision, reservoir)]
        for _ in range(1, self.networks):
            candidate = supervision.redraw(rng)
            loss = loss_unless_diverged(supervision, candidate)
            if loss < min(losses):
                best = candidate
            losses.append(loss)
        if min(losses) == np.inf:
            raise DivergenceError(f"all {self.networks} networks diverged")
        lost = float(losses.count(np.inf))
        return Adaptation(best, metrics={"diverged_networks": lost})


def loss_unless_diverged(supervision: Supervision, reservoir: Reservoir) -> float:
    """The held-out loss, or infinity."""
    try:
        loss = supervision.held_out_loss(reservoir)
    except DivergenceError:
        return np.inf
    return loss if np.isfinite(loss) else np.inf
