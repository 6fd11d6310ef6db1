"""The matched control of an adapted reservoir: the rule's changes, dealt out at random.

A rule decides two things: how much to change, and where. The control keeps the first and destroys
the second, so a rule that beats it has put its changes in useful places. Whatever the rule left
alone stays as the model built it, be that a ring, an orthogonal matrix or each neuron's sign.

Wiring that a user gives has a control of the same kind, in :func:`with_same_degrees`.
"""

import numpy as np
from scipy import sparse

from plastica.networks.reservoir import Reservoir
from plastica.networks.wiring import distinct_numbers, rewire

_NEURON_VALUES = ("gain", "bias", "input_bias", "leak")
_ROUNDS_OF_SWAPS = 40  # in each, every connection is offered one swap


def matched_reservoir(
    initial: Reservoir, adapted: Reservoir, rng: np.random.Generator
) -> Reservoir:
    """The control for a rule that made ``adapted`` out of ``initial``.

    - Weights that existed keep their places. Their changes, pruning included, are dealt out among
      the weights that began with the same sign.
    - Grown connections move to free places, from sources of the same kind.
    - Wiring that was grown from nothing is drawn anew with the same spectral radius, as in the
      control of Cazalets and Dambre (2023).
    - The changes of gains, biases, leaks and input weights are dealt out among the neurons.
    - Added neurons, which must come last, stay, with random wiring. For removed neurons, as many
      are removed at random.

    A change that is the same everywhere, such as a common factor, has no place to lose, and stays.

    >>> ring = Reservoir(np.roll(np.eye(4), 1, axis=0), input_weights=np.ones(4))
    >>> tuned = ring.replace(gain=[1, 2, 3, 4])
    >>> control = matched_reservoir(ring, tuned, np.random.default_rng(0))
    >>> control.gain, (control.weights != ring.weights).nnz
    (array([3., 1., 2., 4.]), 0)
    """
    if adapted.units < initial.units:
        return _with_fewer_neurons(initial, adapted, rng)

    if initial.weights.nnz == 0:
        control = rewire(adapted, rng)
    else:
        control = adapted.replace(weights=_matched_weights(initial.weights, adapted.weights, rng))
    return control.replace(**_matched_neurons(initial, adapted, rng))


def deal_out(before: np.ndarray, after: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The values ``after``, arranged as if each place had got the change of the place ``order``.

    The straight line that best gives ``after`` from ``before`` is common to all places, so only
    the distances from it are moved. Adding those to other places could widen the distribution, or
    turn a sign. So the sums only rank the places, which then take the values ``after`` by rank.

    Args:
        before: A vector of values before the rule acted.
        after: The same values afterwards.
        order: A permutation of the places.
    """
    if np.array_equal(before, after):
        return after
    common = np.zeros(len(after))
    if np.ptp(before) > 0:
        centred = before - before.mean()
        common = centred * (centred @ after) / (centred @ centred)
    moved = common + (after - common)[order]
    dealt = np.empty(len(after))
    dealt[np.argsort(moved, kind="stable")] = np.sort(after)
    return dealt


def _matched_neurons(
    initial: Reservoir, adapted: Reservoir, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """The control's gains, biases, leaks and input weights. One neuron's changes move together."""
    old_units = initial.units
    old_order = rng.permutation(old_units)
    added_order = old_units + rng.permutation(adapted.units - old_units)

    matched = {}
    for name in _NEURON_VALUES:
        after = _of_each_neuron(adapted, name)
        of_old = deal_out(_of_each_neuron(initial, name), after[:old_units], old_order)
        matched[name] = np.concatenate([of_old, after[added_order]])
    after = adapted.input_weights
    of_old = _matched_input_weights(initial.input_weights, after[:old_units], old_order)
    matched["input_weights"] = np.vstack([of_old, after[added_order]])
    return matched


def _of_each_neuron(reservoir: Reservoir, name: str) -> np.ndarray:
    return np.broadcast_to(getattr(reservoir, name), reservoir.units)


def _matched_input_weights(before: np.ndarray, after: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Both have the shape (units, channels). No neuron comes to read a new set of channels."""
    if not np.array_equal(before != 0, after != 0):
        return after[order]
    matched = after.copy()
    for channel in range(after.shape[1]):
        readers = np.flatnonzero(before[:, channel])
        order_of_readers = np.argsort(np.argsort(order[readers]))
        matched[readers, channel] = deal_out(
            before[readers, channel], after[readers, channel], order_of_readers
        )
    return matched


def _matched_weights(
    before: sparse.csr_array, after: sparse.csr_array, rng: np.random.Generator
) -> sparse.csr_array:
    """The control's recurrent weights. ``after`` may have more neurons than ``before``."""
    if before.shape == after.shape and (before != after).nnz == 0:
        return after
    old = before.tocoo()
    values = after[old.row, old.col]
    for sign in (1, -1):
        group = np.flatnonzero(np.sign(old.data) == sign)
        values[group] = deal_out(old.data[group], values[group], rng.permutation(len(group)))
    existing = sparse.csr_array((values, (old.row, old.col)), shape=after.shape)
    matched = existing + _moved_growth(before, after, rng)

    if _is_orthogonal(before) and _is_orthogonal(after):
        # The rule kept this property of the model, so the control takes the nearest that has it.
        left, singular_values, right = np.linalg.svd(matched.toarray())
        scale = np.sqrt(np.mean(singular_values**2))
        return sparse.csr_array(scale * left @ right)
    return matched


def _is_orthogonal(weights: sparse.csr_array) -> bool:
    """Whether it is a full orthogonal matrix, times any factor."""
    units = weights.shape[0]
    if weights.nnz < units**2:
        return False
    full = weights.toarray()
    products = full @ full.T
    return np.allclose(products / products[0, 0], np.eye(units))


def _moved_growth(
    before: sparse.csr_array, after: sparse.csr_array, rng: np.random.Generator
) -> sparse.csr_array:
    """The connections that only ``after`` has, at random places that were free.

    Each keeps the kind of its source, and whether its target is an added neuron.
    """
    units = after.shape[0]
    old = before.tocoo()
    new = after.tocoo()
    taken = old.row.astype(np.int64) * units + old.col
    is_grown = ~np.isin(new.row.astype(np.int64) * units + new.col, taken)
    targets = new.row[is_grown]
    sources = new.col[is_grown]
    if not (targets == sources).any():
        taken = np.union1d(taken, np.arange(units) * (units + 1))  # nor may the control have loops

    source_kinds = _source_kinds(before, units)
    is_added = np.arange(units) >= before.shape[0]
    places = np.empty(len(targets), np.int64)
    for kind in np.unique(source_kinds):
        for onto_added in (False, True):
            group = (source_kinds[sources] == kind) & (is_added[targets] == onto_added)
            if group.any():
                rows = is_added == onto_added
                columns = source_kinds == kind
                places[group] = _free_places(rows, columns, taken, int(group.sum()), rng)
    return sparse.csr_array((new.data[is_grown], np.divmod(places, units)), shape=after.shape)


def _source_kinds(before: sparse.csr_array, units: int) -> np.ndarray:
    """For each neuron: "added", or its sign if every neuron had one sign, or else "any"."""
    excites = (before > 0).sum(axis=0) > 0
    inhibits = (before < 0).sum(axis=0) > 0
    if (excites & inhibits).any():
        kinds = np.full(len(inhibits), "any")
    else:
        kinds = np.where(inhibits, "inhibitory", "excitatory")
    return np.concatenate([kinds, np.full(units - len(kinds), "added")])


def _free_places(
    rows: np.ndarray, columns: np.ndarray, taken: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """``count`` random places in the masked ``rows`` and ``columns`` that are not ``taken``.

    A place is ``row * units + column``.
    """
    units = len(rows)
    row_numbers = np.flatnonzero(rows)
    column_numbers = np.flatnonzero(columns)
    taken_here = int(np.count_nonzero(rows[taken // units] & columns[taken % units]))
    drawn = distinct_numbers(len(row_numbers) * len(column_numbers), count + taken_here, rng)
    row, column = np.divmod(drawn, len(column_numbers))
    places = row_numbers[row] * units + column_numbers[column]
    return places[~np.isin(places, taken)][:count]


def _with_fewer_neurons(
    initial: Reservoir, adapted: Reservoir, rng: np.random.Generator
) -> Reservoir:
    """A random part of ``initial``, with the size and the spectral radius of ``adapted``."""
    kept = np.sort(rng.choice(initial.units, adapted.units, replace=False))
    neurons = {name: _of_each_neuron(initial, name)[kept] for name in _NEURON_VALUES}
    neurons["input_weights"] = initial.input_weights[kept]
    if initial.weights.nnz == 0:
        return rewire(adapted, rng).replace(**neurons)
    control = adapted.replace(weights=initial.weights[kept][:, kept], **neurons)
    if control.spectral_radius == 0 or adapted.spectral_radius == 0:
        return control
    factor = adapted.spectral_radius / control.spectral_radius
    return control.replace(weights=control.weights * factor)


def with_same_degrees(weights: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """Random wiring in which each neuron keeps its degrees and its signs.

    Pairs of connections with the same sign swap their targets (Maslov and Sneppen, 2002). So each
    neuron sends the same weights as before, and gets as many of either sign. A neuron's connection
    to itself stays, and no other is made.

    >>> ring = sparse.csr_array(np.roll(np.eye(6), 1, axis=0))
    >>> rewired = with_same_degrees(ring, np.random.default_rng(0))
    >>> rewired.sum(axis=0), rewired.sum(axis=1), (rewired != ring).nnz > 0
    (array([1., 1., 1., 1., 1., 1.]), array([1., 1., 1., 1., 1., 1.]), True)
    """
    units = weights.shape[0]
    connections = weights.tocoo()
    targets = connections.row.astype(np.int64)
    sources = connections.col.astype(np.int64)
    values = connections.data.copy()
    for sign in (1, -1):
        movable = np.flatnonzero((np.sign(values) == sign) & (targets != sources))
        for _ in range(_ROUNDS_OF_SWAPS):
            pairs = rng.permutation(movable)[: len(movable) // 2 * 2].reshape(2, -1)
            allowed = pairs[:, _can_swap(pairs, targets, sources, units)]
            targets[allowed] = targets[allowed[::-1]]

        # Dense wiring has no free place to swap into, so each neuron deals out its weights too.
        by_source = movable[np.argsort(sources[movable], kind="stable")]
        shuffled = movable[np.lexsort((rng.random(len(movable)), sources[movable]))]
        values[by_source] = values[shuffled]
    return sparse.csr_array((values, (targets, sources)), shape=weights.shape)


def _can_swap(
    pairs: np.ndarray, targets: np.ndarray, sources: np.ndarray, units: int
) -> np.ndarray:
    """For each column of ``pairs``: whether its two connections may swap their targets.

    Both new places must be free, off the diagonal, and wanted by no other pair.
    """
    new_targets = targets[pairs[::-1]]
    wanted = new_targets * units + sources[pairs]
    claims = np.sort(np.concatenate([targets * units + sources, wanted.ravel()]))
    contested = claims[1:][claims[1:] == claims[:-1]]
    is_free = ~np.isin(wanted, contested) & (new_targets != sources[pairs])
    return is_free.all(axis=0)
