"""Structural plasticity: rules that add and remove connections."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from plastica.core.settings import Count, OpenFraction, Positive, at_most
from plastica.kernels import structural
from plastica.kernels.layout import Packed, state_buffer
from plastica.networks.reservoir import DivergenceError, Reservoir
from plastica.rules.base import Adaptation, Conditions, Rule, Seed

SETTLED_TURNOVER = 0.01
_MOST_ACTIVITY_VALUES = 2**22
_FIRST_ROOM = 24

Signal = Literal["mean", "std"]
Partner = Literal["random", "correlated"]


@dataclass(frozen=True, kw_only=True)
class HADSP(Rule):
    """Homeostatic activity-dependent structural plasticity (Cazalets and Dambre, 2023).

    The rule adds and removes synapses to keep each neuron's activity within a band. It cuts the
    input into windows. After each window, with ``<x>`` a neuron's mean state over it::

        <x> <= rho - beta:  gain a synapse from another neuron that also needs one
        <x> >= rho + beta:  lose a synapse from one of its inputs

    Both choices are made at random. A synapse adds ``increment`` to the weight between two neurons.
    A neuron that already listens to gamma others strengthens one of those. Negative weights and
    self-connections that the reservoir starts with are left alone.

    The metric ``turnover`` is the share of neurons that change in a window, over the last fifth of
    the windows. The run has ``settled`` if that is below 1%. The history holds, for each window,
    the synapses ``added`` and ``pruned``, and each neuron's ``activity``. Of a very long run it
    keeps only the last four million activities.

    Args:
        target_rate: rho, the middle of the band.
        band_width: beta, the distance from the middle to each edge.
        increment: The weight of one synapse.
        max_partners: gamma, the most distinct neurons that one neuron listens to. None is no cap.
        window: Steps between changes.
        averaged_steps: Average only this many steps at the end of a window. None is all of them.
        longest_window: Draw each window's length log-uniformly from ``window`` up to this.
        signal: What is held in the band: the window's ``mean`` or its ``std``.
        partner: Who is chosen among the candidates: a ``random`` one, or the most ``correlated``.

    >>> silent = Reservoir(np.zeros((20, 20)), input_weights=np.full(20, 0.2))
    >>> grown = HADSP().adapt(silent, np.ones(2000), rng=0).reservoir
    >>> bool(np.all(abs(grown.run(np.ones(100))[-1] - 0.8) < 0.1))
    True
    """

    target_rate: OpenFraction = 0.8
    band_width: Positive = 0.1
    increment: Positive = 0.05
    max_partners: Count | None = 12
    window: Count = 20
    averaged_steps: Count | None = None
    longest_window: Count | None = None
    signal: Signal = "mean"
    partner: Partner = "random"

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("averaged_steps", self.averaged_steps or 0, self.window, "the window")
        at_most("window", self.window, self.longest_window or self.window, "the longest window")

    def check(self, conditions: Conditions) -> Conditions:
        at_most("window", self.window, conditions.steps, "the number of steps to adapt on")
        return conditions._replace(connected=True)

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        inputs = reservoir.as_inputs(inputs)
        self.check(Conditions.of(reservoir, inputs))
        rng = np.random.default_rng(rng)
        ends = self._window_ends(len(inputs), rng)
        count, lengths = len(ends), np.diff(ends, prepend=0)
        kept = min(count, max(1, _MOST_ACTIVITY_VALUES // reservoir.units))
        watched = lengths if self.averaged_steps is None else np.full(count, self.averaged_steps)
        log = structural.GrowthLog(
            np.zeros((kept, reservoir.units)), *np.zeros((2, count), np.int64)
        )
        fixed, synapses, sources = self._synapses(reservoir)
        state, done, room = state_buffer(reservoir.initial_state()), 0, _FIRST_ROOM
        while done < count:  # an unused slot costs as much as a synapse, so add them as needed
            network, synapses = _make_room(reservoir, fixed, synapses, sources, room)
            done = structural.grow(
                network, synapses, self._homeostat(), state, inputs, ends, watched, done, rng, log
            )
            sources = network.recurrent.sources[synapses.entries]
            room = round(1.25 * sources.shape[1])
        if not np.isfinite(log.activity[-1]).all():
            raise DivergenceError("the states overflowed during growth")

        turnover = (log.added + log.pruned)[-max(1, count // 5) :].mean() / reservoir.units
        return Adaptation(
            reservoir.replace(weights=fixed + _grown_weights(network, synapses)),
            history=log._asdict(),
            metrics={"settled": float(turnover < SETTLED_TURNOVER), "turnover": float(turnover)},
        )

    def _window_ends(self, steps: int, rng: np.random.Generator) -> np.ndarray:
        lengths = np.full(steps // self.window, self.window)
        if self.longest_window is not None:
            stretch = (self.longest_window / self.window) ** rng.random(len(lengths))
            lengths = np.minimum((lengths * stretch).round().astype(np.int64), steps)
        ends = lengths.cumsum()
        return ends[ends <= steps]

    def _homeostat(self) -> structural.Homeostat:
        return structural.Homeostat(
            low=float(self.target_rate - self.band_width),
            high=float(self.target_rate + self.band_width),
            by_spread=self.signal == "std",
            by_correlation=self.partner == "correlated",
            saturation=np.inf,
            saturation_factor=1.0,
        )

    def _synapses(
        self, reservoir: Reservoir
    ) -> tuple[sparse.csr_array, structural.Synapses, np.ndarray]:
        """The weights that may not change, those that may, and the source of each of those."""
        units, weights = reservoir.units, reservoir.weights
        fixed = weights.minimum(0) + sparse.diags_array(weights.diagonal().clip(min=0))
        fixed, plastic = sparse.csr_array(fixed), sparse.csr_array(weights - fixed)
        partners = np.diff(plastic.indptr).astype(np.int64)
        used = np.arange(partners.max()) < partners[:, None]
        initial, sources = np.zeros(used.shape), np.zeros(used.shape, np.int64)
        initial[used], sources[used] = plastic.data, plastic.indices
        synapses = structural.Synapses(
            entries=np.zeros_like(sources),
            partners=partners,
            initial=initial,
            counts=np.zeros_like(sources),
            increment=float(self.increment),
            max_partners=min(int(self.max_partners or units), units),
        )
        return fixed, synapses, sources


@dataclass(frozen=True, kw_only=True)
class MeanHAG(HADSP):
    """Hebbian architecture generation (HAG) on the mean state (Cazalets and Dambre, 2025).

    This is :class:`HADSP` with a choice of partner. Among the neurons j that also need a synapse,
    neuron i takes the one whose states are most like its own over the window::

        j = argmax Pearson(x_i, x_j)

    Pruning stays random, and the windows vary in length. The authors put no cap on the number of
    partners, which is ``max_partners=null`` here.
    """

    longest_window: Count | None = 100
    partner: Partner = "correlated"


@dataclass(frozen=True, kw_only=True)
class VarianceHAG(MeanHAG):
    """Hebbian architecture generation on the spread of the state (Cazalets and Dambre, 2025).

    This is :class:`MeanHAG`, except that the band holds each neuron's standard deviation::

        std(x) <= rho - beta:  gain a synapse
        std(x) >= rho + beta:  lose a synapse

    A saturated neuron varies little, and would ask for ever more synapses. Its incoming weights are
    therefore scaled down.

    Args:
        saturation: A neuron that stays at or above this through a window is saturated.
        saturation_factor: Its inputs are then multiplied by this.
    """

    target_rate: OpenFraction = 0.1
    band_width: Positive = 0.05
    signal: Signal = "std"
    saturation: OpenFraction = 0.9
    saturation_factor: OpenFraction = 0.9

    def _homeostat(self) -> structural.Homeostat:
        limits = float(self.saturation), float(self.saturation_factor)
        return super()._homeostat()._replace(saturation=limits[0], saturation_factor=limits[1])


def _make_room(
    reservoir: Reservoir,
    fixed: sparse.csr_array,
    synapses: structural.Synapses,
    sources: np.ndarray,
    room: int,
) -> tuple[Packed, structural.Synapses]:
    """Pack the ``fixed`` weights and the ``synapses``, with up to ``room`` slots for those."""
    slots = max(sources.shape[1], min(synapses.max_partners, room))
    initial, counts, sources = (
        np.pad(table, ((0, 0), (0, slots - table.shape[1])))
        for table in (synapses.initial, synapses.counts, sources)
    )
    # Each row lists its plastic slots, used or not, and then its fixed entries.
    indptr = fixed.indptr + slots * np.arange(reservoir.units + 1)
    table, is_fixed = indptr[:-1, None] + np.arange(slots), np.ones(indptr[-1], bool)
    is_fixed[table] = False
    values, columns = np.zeros(indptr[-1]), np.zeros(indptr[-1], np.int64)
    values[table], columns[table] = initial + counts * synapses.increment, sources
    values[is_fixed], columns[is_fixed] = fixed.data, fixed.indices
    network, positions = reservoir.pack(sparse.csr_array((values, columns, indptr), fixed.shape))
    return network, synapses._replace(entries=positions[table], initial=initial, counts=counts)


def _grown_weights(network: Packed, synapses: structural.Synapses) -> sparse.csr_array:
    rows, slots = np.nonzero(np.arange(synapses.entries.shape[1]) < synapses.partners[:, None])
    entries = synapses.entries[rows, slots]
    places = (rows, network.recurrent.sources[entries])
    return sparse.csr_array((network.recurrent.values[entries], places), (network.units,) * 2)
