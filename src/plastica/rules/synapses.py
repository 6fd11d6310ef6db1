"""The synapses that a structural rule may change, and their way into the kernel and back."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from plastica.kernels import structural
from plastica.kernels.layout import Packed
from plastica.networks.reservoir import Reservoir
from plastica.rules.carry import RuleState


@dataclass(frozen=True, eq=False)
class PlasticSynapses(RuleState):
    """A list of connections, by target neuron, and for each target in the order of its slots.

    The weights alone would not do. A neuron prunes by the number of a slot, and a synapse may have
    grown on top of a negative weight, which must come back when the synapse goes.

    Attributes:
        places: Where each lies, as ``target * units + source``.
        initial: Its weight, before any increments.
        counts: The increments that it has gained since then, less those that it has lost.
        beneath: The fixed negative weight at the same place, or 0.
    """

    places: np.ndarray
    initial: np.ndarray
    counts: np.ndarray
    beneath: np.ndarray

    @classmethod
    def none(cls) -> Self:
        """The empty list."""
        return cls(np.empty(0, np.int64), np.empty(0), np.empty(0, np.int64), np.empty(0))

    def weights(self, increment: float) -> np.ndarray:
        """The weight of each, without what lies beneath it."""
        return self.initial + self.counts * increment


def split_weights(
    weights: sparse.csr_array, known: PlasticSynapses, increment: float
) -> tuple[sparse.csr_array, PlasticSynapses]:
    """The weights that may not change, and those that may: the positive ones between two neurons.

    The ``known`` synapses keep their order. One whose weight something else has changed in the
    meantime starts again from its new weight.
    """
    units = weights.shape[0]
    present = _weights_at(weights, known.places)
    is_untouched = present == known.beneath + known.weights(increment)
    initial = np.where(is_untouched, known.initial, present - known.beneath)
    counts = np.where(is_untouched, known.counts, 0)
    is_kept = is_untouched | (initial > 0)

    all_places = _places(weights)
    is_unknown = ~np.isin(all_places, known.places[is_kept])
    is_loop = all_places // units == all_places % units
    is_new = is_unknown & (weights.data > 0) & ~is_loop
    zeros = np.zeros(np.count_nonzero(is_new), np.int64)

    places = np.concatenate([known.places[is_kept], all_places[is_new]])
    by_target = np.argsort(places // units, kind="stable")
    synapses = PlasticSynapses(
        places=places[by_target],
        initial=np.concatenate([initial[is_kept], weights.data[is_new]])[by_target],
        counts=np.concatenate([counts[is_kept], zeros])[by_target],
        beneath=np.concatenate([known.beneath[is_kept], zeros])[by_target],
    )

    is_fixed = is_unknown & ~is_new
    is_covered = synapses.beneath != 0
    fixed_places = np.concatenate([all_places[is_fixed], synapses.places[is_covered]])
    fixed_values = np.concatenate([weights.data[is_fixed], synapses.beneath[is_covered]])
    return _matrix(fixed_values, fixed_places, units), synapses


def join_weights(
    fixed: sparse.csr_array, synapses: PlasticSynapses, increment: float
) -> sparse.csr_array:
    """The inverse of :func:`split_weights`."""
    return fixed + _matrix(synapses.weights(increment), synapses.places, fixed.shape[0])


def pack_synapses(
    reservoir: Reservoir,
    fixed: sparse.csr_array,
    synapses: PlasticSynapses,
    increment: float,
    max_partners: int,
    room: int,
) -> tuple[Packed, structural.Synapses]:
    """Pack the ``fixed`` weights and the ``synapses``, with up to ``room`` slots a neuron.

    A neuron that already has more synapses than that keeps them.
    """
    units = reservoir.units
    targets, sources = np.divmod(synapses.places, units)
    partners = np.bincount(targets, minlength=units).astype(np.int64)
    slots = max(partners.max(), min(max_partners, room))
    is_used = np.arange(slots) < partners[:, None]
    initial = np.zeros((units, slots))
    counts = np.zeros((units, slots), np.int64)
    initial[is_used] = synapses.initial
    counts[is_used] = synapses.counts

    # Each row lists its plastic slots, used or not, and then its fixed entries.
    row_starts = fixed.indptr + slots * np.arange(units + 1)
    slot_entries = row_starts[:-1, None] + np.arange(slots)
    is_fixed = np.ones(row_starts[-1], bool)
    is_fixed[slot_entries] = False
    values = np.zeros(row_starts[-1])
    columns = np.zeros(row_starts[-1], np.int64)
    values[slot_entries[is_used]] = synapses.weights(increment)
    columns[slot_entries[is_used]] = sources
    values[is_fixed] = fixed.data
    columns[is_fixed] = fixed.indices

    network, positions = reservoir.pack(
        sparse.csr_array((values, columns, row_starts), fixed.shape)
    )
    entries = positions[slot_entries]
    return network, structural.Synapses(entries, partners, initial, counts, increment, max_partners)


def unpack_synapses(
    network: Packed, tables: structural.Synapses, fixed: sparse.csr_array
) -> PlasticSynapses:
    """The synapses in what :func:`pack_synapses` gave, after a kernel has changed that."""
    is_used = np.arange(tables.entries.shape[1]) < tables.partners[:, None]
    targets, _ = np.nonzero(is_used)
    places = targets * network.units + network.recurrent.sources[tables.entries[is_used]]
    beneath = _weights_at(fixed, places)
    return PlasticSynapses(places, tables.initial[is_used], tables.counts[is_used], beneath)


def _places(weights: sparse.csr_array) -> np.ndarray:
    """The place of each of ``weights.data``. They rise, as the matrix has sorted indices."""
    units = weights.shape[0]
    targets = np.repeat(np.arange(units), np.diff(weights.indptr))
    return targets * units + weights.indices


def _weights_at(weights: sparse.csr_array, places: np.ndarray) -> np.ndarray:
    if weights.nnz == 0:
        return np.zeros(len(places))
    stored = _places(weights)
    nearest = np.searchsorted(stored, places).clip(max=len(stored) - 1)
    return np.where(stored[nearest] == places, weights.data[nearest], 0.0)


def _matrix(values: np.ndarray, places: np.ndarray, units: int) -> sparse.csr_array:
    return sparse.csr_array((values, np.divmod(places, units)), shape=(units, units))
