"""Structural plasticity: rules that add and remove connections."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from plastica.kernels import structural
from plastica.kernels.layout import Network
from plastica.reservoir import DivergenceError, Reservoir
from plastica.rules.base import Adaptation, Conditions, Rule, Seed
from plastica.settings import Count, OpenFraction, Positive, at_most

SETTLED_TURNOVER = 0.01


@dataclass(frozen=True, kw_only=True)
class HADSP(Rule):
    """Homeostatic activity-dependent structural plasticity (Cazalets and Dambre, 2023).

    After each window, with ``<x>`` a neuron's mean state over it::

        <x> <= rho - beta:  gain a synapse from another neuron that also needs one
        <x> >= rho + beta:  lose a synapse from one of its inputs

    Both choices are uniform. A neuron that already has gamma partners strengthens one of them.
    Negative weights and self-connections that the reservoir starts with are left alone.

    The history holds, per window, each neuron's ``activity`` and the synapses ``added`` and
    ``pruned``. The metric ``settled`` is 1 if, over the last fifth of the windows, fewer than 1%
    of the neurons changed per window.

    Args:
        target_rate: rho, the middle of the band.
        band_width: beta, the distance from the middle to each edge.
        increment: The weight of one synapse.
        max_partners: gamma, the most distinct neurons that one neuron listens to.
        window: Steps between changes.
        averaged_steps: Average only this many steps at the end of a window. None is all of them.

    >>> silent = Reservoir(np.zeros((20, 20)), input_weights=np.full(20, 0.2))
    >>> grown = HADSP().adapt(silent, np.ones(2000), rng=0).reservoir
    >>> bool(np.all(abs(grown.run(np.ones(100))[-1] - 0.8) < 0.1))
    True
    """

    target_rate: OpenFraction = 0.8
    band_width: Positive = 0.1
    increment: Positive = 0.05
    max_partners: Count = 12
    window: Count = 20
    averaged_steps: Count | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("averaged_steps", self.averaged_steps or 0, self.window, "the window")

    def check(self, conditions: Conditions) -> Conditions:
        at_most("window", self.window, conditions.steps, "the number of steps to adapt on")
        return conditions._replace(connected=True)

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        inputs = reservoir.as_inputs(inputs)
        self.check(Conditions.of(reservoir, inputs))
        count = len(inputs) // self.window
        log = structural.GrowthLog(
            np.zeros((count, reservoir.units)), np.zeros(count, np.int64), np.zeros(count, np.int64)
        )
        network, synapses, fixed = self._make_room(reservoir)
        structural.grow(
            network,
            synapses,
            inputs[: count * self.window].reshape(count, self.window, -1),
            self.averaged_steps or self.window,
            self.target_rate - self.band_width,
            self.target_rate + self.band_width,
            np.random.default_rng(rng),
            log,
        )
        if not np.isfinite(log.activity[-1]).all():
            raise DivergenceError("the states overflowed during growth")

        turnover = (log.added + log.pruned)[-max(1, count // 5) :].mean() / reservoir.units
        return Adaptation(
            reservoir.replace(weights=fixed + _grown_weights(network, synapses)),
            history=log._asdict(),
            metrics={"settled": float(turnover < SETTLED_TURNOVER), "turnover": float(turnover)},
        )

    def _make_room(
        self, reservoir: Reservoir
    ) -> tuple[Network, structural.Synapses, sparse.csr_array]:
        """Pack the reservoir with spare slots. Also returns the weights that may not change."""
        units, weights = reservoir.units, reservoir.weights
        fixed = weights.minimum(0) + sparse.diags_array(weights.diagonal().clip(min=0))
        fixed, plastic = sparse.csr_array(fixed), sparse.csr_array(weights - fixed)
        partners = np.diff(plastic.indptr).astype(np.int64)
        slots = max(partners.max(), min(self.max_partners, units))

        # Each row lists its plastic slots, used or not, and then its fixed entries.
        indptr = fixed.indptr + slots * np.arange(units + 1)
        table = indptr[:-1, None] + np.arange(slots)
        used = table[np.arange(slots) < partners[:, None]]
        rest = np.setdiff1d(np.arange(indptr[-1]), table)
        values, sources = np.zeros(indptr[-1]), np.zeros(indptr[-1], np.int64)
        values[used], sources[used] = plastic.data, plastic.indices
        values[rest], sources[rest] = fixed.data, fixed.indices

        network, positions = reservoir.pack(
            sparse.csr_array((values, sources, indptr), (units,) * 2)
        )
        synapses = structural.Synapses(
            entries=positions[table],
            partners=partners,
            initial=values[table],
            counts=np.zeros(table.shape, np.int64),
            increment=float(self.increment),
            max_partners=int(self.max_partners),
        )
        return network, synapses, fixed


def _grown_weights(network: Network, synapses: structural.Synapses) -> sparse.csr_array:
    rows, slots = np.nonzero(np.arange(synapses.entries.shape[1]) < synapses.partners[:, None])
    entries = synapses.entries[rows, slots]
    places = (rows, network.recurrent.sources[entries])
    return sparse.csr_array((network.recurrent.values[entries], places), (network.units,) * 2)
