"""An epoch of rules that are given as element-wise functions, fused with the state update.

As in :mod:`~plastica.kernels.plasticity`, a step's change of the weights is made on the way through
the next step's matrix product. The kernel is compiled for each set of rules, and is not cached on
disk.

All that the rules may read of a step is kept in one table, ``seen``, with a row for each field and
a column for each neuron. The rules read only that table and write only elsewhere, so the order in
which they act does not matter. The compiler drops the reading of fields that a rule does not use.
"""

import functools
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np

from plastica.kernels import readout_error
from plastica.kernels.dynamics import (
    Loop,
    add_external_input,
    add_slice_product,
    close_loop,
    leak_into,
    mix,
    record,
    respond,
)
from plastica.kernels.jit import inline
from plastica.kernels.lane_maths import select
from plastica.kernels.lanes import (
    LANES,
    clip,
    gather,
    load,
    multiply_add,
    row_readers,
    scatter,
    splat,
    store,
    widen,
)
from plastica.kernels.layout import Packed
from plastica.kernels.readout_error import Teaching

LEAST_LEAK = 1e-6


class Neuron(NamedTuple):
    """What is known of a neuron at the end of a step, before any rule has acted on it.

    In a compiled rule it also has a field for each named trace, and these:

    - ``leak``: The share of its state that the step renewed.
    - ``synapses``: How many recurrent weights it has.
    - ``weight_sum``, ``weight_abs_sum``, ``weight_square_sum``: The sum of those weights, of their
      absolute values, and of their squares.
    - ``error``, ``squared_error``: The target minus the readout's output, and the square of that.
      With several outputs, each is the mean over them.
    - ``credit``: The error times the neuron's readout weight, summed over the outputs. Where it is
      positive, a higher state would have lowered the error.

    Attributes:
        state: x[t].
        previous: x[t-1].
        response: f(a z + b), which is the state unless the neuron leaks.
        net_input: z, the sum of all its inputs.
        recurrent: The part of z that comes from the other neurons, W x[t-1].
        gain: a.
        bias: b.
        trace: A number that the rule keeps for each neuron.
    """

    state: Any
    previous: Any
    response: Any
    net_input: Any
    recurrent: Any
    gain: Any
    bias: Any
    trace: Any


_STEP_FIELDS = ("state", "previous", "response", "net_input", "recurrent", "gain", "bias", "leak")
SUM_FIELDS = ("synapses", "weight_sum", "weight_abs_sum", "weight_square_sum")
ERROR_FIELDS = ("error", "squared_error", "credit")
FIELDS = (*_STEP_FIELDS, *SUM_FIELDS, *ERROR_FIELDS)

# The rows of the table. The sums of the weights as they are being changed come after the others.
_STATE, _PREVIOUS, _RESPONSE, _NET_INPUT, _RECURRENT, _GAIN, _BIAS, _LEAK = range(len(_STEP_FIELDS))
_SUMS = len(_STEP_FIELDS)
_ERRORS = _SUMS + len(SUM_FIELDS)
_NEW_SUMS = _ERRORS + len(ERROR_FIELDS)
_TRACES = _NEW_SUMS + len(SUM_FIELDS)

Method = Callable[..., Any]


class Methods(NamedTuple):
    """A rule as plain functions. Each takes the rule's settings first, and gives a new value.

    Attributes:
        weight: Takes ``(settings, w, pre, post)``. None leaves the weights alone.
        normalise: Takes ``(settings, w, post)``, after ``weight`` has changed all of a neuron's
            weights. Or None.
        gain: Takes ``(settings, neuron)``, as all that follow do.
        bias: Likewise.
        leak: Likewise, or None.
        traces: The function of each trace, by its name, in the order of their rows.
        pre_is_neuron: Whether ``pre`` is a whole neuron, and not just its state before the step.
        reads_sums: Whether its neurons have the ``SUM_FIELDS``, which take time to find.
        reads_error: Likewise for the ``ERROR_FIELDS``.
    """

    weight: Method | None
    normalise: Method | None
    gain: Method
    bias: Method
    leak: Method | None
    traces: Mapping[str, Method]
    pre_is_neuron: bool
    reads_sums: bool
    reads_error: bool

    def rows_of_fields(self, first_trace: int = 0, first_sum: int = _SUMS) -> dict[str, int]:
        """Where in the table each field of its neurons lies."""
        groups = {0: _STEP_FIELDS, _TRACES + first_trace: tuple(self.traces)}
        if self.reads_sums:
            groups[first_sum] = SUM_FIELDS
        if self.reads_error:
            groups[_ERRORS] = ERROR_FIELDS
        return {
            name: row for first, names in groups.items() for row, name in enumerate(names, first)
        }


class _Compiled(NamedTuple):
    """One rule, or several that act together, as the three helpers that the loop calls.

    Attributes:
        targets: ``(seen, order, first)`` gives a slice's neurons as ``weight`` needs them. They
            are gathered once for all the slice's weights.
        weight: ``(settings, w, previous, targets, seen, sources, entry)`` gives the new weights.
        tune: ``(settings, seen, traces, first)`` moves the traces, and gives the gain, the bias
            and the leak.
    """

    targets: Any
    weight: Any
    tune: Any


def _same_weight(settings: Any, w: Any, pre: Any, post: Any) -> Any:
    return w


def _same_leak(settings: Any, neuron: Any) -> Any:
    return neuron.leak


@functools.cache
def _neuron_readers(fields: tuple[str, ...], rows: tuple[int, ...]) -> tuple[Any, Any]:
    return row_readers(namedtuple("Neuron", fields), rows)


def _readers(rows_of_fields: Mapping[str, int]) -> tuple[Any, Any]:
    """The two ways to take neurons with these fields from the table: side by side, or gathered."""
    return _neuron_readers(tuple(rows_of_fields), tuple(rows_of_fields.values()))


def _trace_mover(methods: Sequence[Method], first_row: int) -> Any:
    """``(settings, neuron, traces, first)``, which stores the value of each method in its row."""
    new_trace = inline(methods[0])
    has_more = len(methods) > 1
    move_the_rest = _trace_mover(methods[1:], first_row + 1) if has_more else _move_nothing

    @inline
    def move(settings: Any, neuron: Any, traces: np.ndarray, first: int) -> None:
        store(traces[first_row], first, widen(new_trace(settings, neuron)))
        move_the_rest(settings, neuron, traces, first)

    return move


@inline
def _move_nothing(settings: Any, neuron: Any, traces: np.ndarray, first: int) -> None:
    pass


def _one_rule(methods: Methods, index: int, first_trace: int) -> _Compiled:
    """The rule whose settings are at ``index``, and whose traces begin in that row."""
    new_weight = inline(methods.weight or _same_weight)
    new_gain = inline(methods.gain)
    new_bias = inline(methods.bias)
    new_leak = inline(methods.leak or _same_leak)
    move_traces = _trace_mover(list(methods.traces.values()), first_trace)
    neurons_at, gather_neurons = _readers(methods.rows_of_fields(first_trace))
    pre_is_neuron = methods.pre_is_neuron

    @inline
    def targets(seen: np.ndarray, order: np.ndarray, first: int) -> Any:
        return gather_neurons(seen, seen.shape[1], order, first)

    @inline
    def weight_by_state(
        settings: Any, w: Any, previous: Any, post: Any, seen: Any, sources: Any, entry: int
    ) -> Any:
        return widen(new_weight(settings[index], w, previous, post))

    @inline
    def weight_by_neuron(
        settings: Any, w: Any, previous: Any, post: Any, seen: Any, sources: Any, entry: int
    ) -> Any:
        pre = gather_neurons(seen, seen.shape[1], sources, entry)
        return widen(new_weight(settings[index], w, pre, post))

    @inline
    def tune(settings: Any, seen: np.ndarray, traces: np.ndarray, first: int) -> Any:
        neuron = neurons_at(seen, seen.shape[1], first)
        move_traces(settings[index], neuron, traces, first)
        gain = widen(new_gain(settings[index], neuron))
        bias = widen(new_bias(settings[index], neuron))
        return gain, bias, widen(new_leak(settings[index], neuron))

    return _Compiled(targets, weight_by_neuron if pre_is_neuron else weight_by_state, tune)


def _together(one: _Compiled, other: _Compiled) -> _Compiled:
    """Both start from the same values, and their changes add up."""
    one_targets, one_weight, one_tune = one
    other_targets, other_weight, other_tune = other

    @inline
    def targets(seen: np.ndarray, order: np.ndarray, first: int) -> Any:
        return one_targets(seen, order, first), other_targets(seen, order, first)

    @inline
    def weight(
        settings: Any, w: Any, previous: Any, posts: Any, seen: Any, sources: Any, entry: int
    ) -> Any:
        others_change = other_weight(settings, w, previous, posts[1], seen, sources, entry) - w
        return one_weight(settings, w, previous, posts[0], seen, sources, entry) + others_change

    @inline
    def tune(settings: Any, seen: np.ndarray, traces: np.ndarray, first: int) -> Any:
        gain, bias, leak = one_tune(settings, seen, traces, first)
        other_gain, other_bias, other_leak = other_tune(settings, seen, traces, first)
        return (
            gain + (other_gain - load(seen[_GAIN], first)),
            bias + (other_bias - load(seen[_BIAS], first)),
            leak + (other_leak - load(seen[_LEAK], first)),
        )

    return _Compiled(targets, weight, tune)


@inline
def _sum_weights(network: Packed, lengths: np.ndarray, seen: np.ndarray, first: int) -> None:
    """Put the ``SUM_FIELDS`` of one slice's weights, as they are now, in the table."""
    starts, _, values = network.recurrent
    total = absolute = squares = splat(0.0)
    for entry in range(starts[first // LANES], starts[first // LANES + 1], LANES):
        w = load(values, entry)
        total = total + w
        absolute = absolute + abs(w)
        squares = multiply_add(w, w, squares)
    scatter(seen[_NEW_SUMS], network.order, first, load(lengths, first))
    scatter(seen[_NEW_SUMS + 1], network.order, first, total)
    scatter(seen[_NEW_SUMS + 2], network.order, first, absolute)
    scatter(seen[_NEW_SUMS + 3], network.order, first, squares)


def _normaliser(methods: Methods, index: int, first_trace: int) -> Any:
    """``(network, settings, lengths, seen, state, first)`` gives a slice's normalised ``W x``."""
    assert methods.normalise
    normalised = inline(methods.normalise)
    _, gather_neurons = _readers(methods.rows_of_fields(first_trace, first_sum=_NEW_SUMS))

    @inline
    def normalise_and_sum(
        network: Packed, settings: Any, lengths: Any, seen: Any, state: Any, first: int
    ) -> Any:
        _sum_weights(network, lengths, seen, first)
        post = gather_neurons(seen, seen.shape[1], network.order, first)
        starts, sources, values = network.recurrent
        synapses_left = load(lengths, first)
        total = splat(0.0)
        for entry in range(starts[first // LANES], starts[first // LANES + 1], LANES):
            w = widen(normalised(settings[index], load(values, entry), post))
            w = select(synapses_left > 0.0, w, 0.0)
            store(values, entry, w)
            total = multiply_add(w, gather(state, sources, entry), total)
            synapses_left = synapses_left - 1.0
        return total

    return normalise_and_sum


@inline
def _move_neurons(
    network: Packed, state: np.ndarray, summed: np.ndarray, seen: np.ndarray, first: int
) -> None:
    """Step some neurons and note it. ``summed`` has the recurrent and then the external input."""
    recurrent = load(summed[0], first)
    net_input = recurrent + load(summed[1], first) + load(network.input_bias, first)
    response = respond(network, net_input, first)
    new_state = leak_into(network, state, first, response)
    store(state, first, new_state)
    store(seen[_STATE], first, new_state)
    store(seen[_RESPONSE], first, response)
    store(seen[_NET_INPUT], first, net_input)
    store(seen[_RECURRENT], first, recurrent)
    store(seen[_GAIN], first, load(network.gain, first))
    store(seen[_BIAS], first, load(network.bias, first))
    store(seen[_LEAK], first, load(network.leak, first))


def compile_epoch(rules: Sequence[Methods]) -> Any:
    """The kernel in which these rules act. At most one of them normalises.

    The kernel passes over ``inputs`` as :func:`plastica.kernels.plasticity.epoch` does. Its
    ``settings`` have an entry for each rule, and its ``traces`` the rows of one rule after another.
    Its ``lengths`` count the synapses of each lane's row.
    """
    parts = []
    normalise_and_sum: Any = None
    first_trace = 0
    for index, methods in enumerate(rules):
        parts.append(_one_rule(methods, index, first_trace))
        if methods.normalise:
            normalise_and_sum = _normaliser(methods, index, first_trace)
        first_trace += len(methods.traces)
    targets, new_weight, tune = functools.reduce(_together, parts)
    trace_count = first_trace

    # The compiler leaves out whatever these rule out.
    normalises = normalise_and_sum is not None
    learns = normalises or any(methods.weight for methods in rules)
    changes_leak = any(methods.leak for methods in rules)
    reads_sums = any(methods.reads_sums for methods in rules)
    reads_error = any(methods.reads_error for methods in rules)

    @inline
    def learn_and_sum(
        network: Packed,
        settings: Any,
        lengths: np.ndarray,
        seen: np.ndarray,
        state: np.ndarray,
        presynaptic: np.ndarray,
        first: int,
    ) -> Any:
        """Change one slice's weights for the last step, then give its ``W x``."""
        posts = targets(seen, network.order, first)
        starts, sources, values = network.recurrent
        entry = starts[first // LANES]
        end = starts[first // LANES + 1]
        synapses_left = load(lengths, first)
        total = splat(0.0)
        while entry < end:
            old = load(values, entry)
            previous = load(presynaptic, entry)
            changed = new_weight(settings, old, previous, posts, seen, sources, entry)
            changed = select(synapses_left > 0.0, changed, old)  # padding stays 0
            x = gather(state, sources, entry)
            store(values, entry, changed)
            store(presynaptic, entry, x)
            total = multiply_add(changed, x, total)
            synapses_left = synapses_left - 1.0
            entry += LANES
        if normalises:
            return normalise_and_sum(network, settings, lengths, seen, state, first)
        return total

    @inline
    def tune_neurons(
        network: Packed, settings: Any, seen: np.ndarray, traces: np.ndarray, first: int
    ) -> None:
        """Complete the table for some neurons, and let the rules change them."""
        for row in range(trace_count):
            store(seen[_TRACES + row], first, load(traces[row], first))
        if reads_sums:
            for row in range(_ERRORS - _SUMS):
                store(seen[_SUMS + row], first, load(seen[_NEW_SUMS + row], first))
        gain, bias, leak = tune(settings, seen, traces, first)
        store(network.gain, first, gain)
        store(network.bias, first, bias)
        if changes_leak:
            store(network.leak, first, clip(leak, LEAST_LEAK, 1.0))

    @numba.njit(nogil=True, error_model="numpy")
    def epoch(
        network: Packed,
        state: np.ndarray,
        inputs: np.ndarray,
        settings: Any,
        lengths: np.ndarray,
        traces: np.ndarray,
        teaching: Teaching,
        loop: Loop,
        states: np.ndarray,
    ) -> None:
        order = network.order
        lanes = len(order)
        summed = np.empty((2, lanes))
        scratch = np.empty(lanes)
        seen = np.zeros((_TRACES + trace_count, lanes + LANES))  # padded synapses read past the end
        presynaptic = np.empty(len(network.recurrent.values))  # each source's state before the step
        for entry in range(0, len(presynaptic), LANES):
            store(presynaptic, entry, gather(state, network.recurrent.sources, entry))

        for time in range(len(inputs) + 1):
            sample = inputs[min(time, len(inputs) - 1)]
            for first in range(0, lanes, LANES):
                if learns and time > 0:
                    total = learn_and_sum(
                        network, settings, lengths, seen, state, presynaptic, first
                    )
                else:
                    total = add_slice_product(splat(0.0), network.recurrent, first // LANES, state)
                scatter(summed[0], order, first, total)
                total = add_external_input(splat(0.0), network, first // LANES, sample)
                scatter(summed[1], order, first, total)
                if reads_sums:
                    _sum_weights(network, lengths, seen, first)
            if time == len(inputs):  # this last round only made the pending change
                break

            for first in range(0, lanes, LANES):
                store(seen[_PREVIOUS], first, load(state, first))
            mix(network, state, scratch, 0)
            for first in range(0, lanes, LANES):
                _move_neurons(network, state, summed, seen, first)
                if not reads_error:  # one loop is faster than two
                    tune_neurons(network, settings, seen, traces, first)
            if reads_error:
                readout_error.measure(teaching, state, time, seen[_ERRORS:_NEW_SUMS])
                for first in range(0, lanes, LANES):
                    tune_neurons(network, settings, seen, traces, first)
            record(network, state, states, time)
            close_loop(network, loop, state, inputs, time)

    return epoch
