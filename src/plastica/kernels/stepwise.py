"""An epoch of rules that are given as element-wise functions, fused with the state update.

As in :mod:`~plastica.kernels.plasticity`, a step's change of the weights is made on the way through
the next step's matrix product. The kernel is compiled for each set of rules, and is not cached on
disk.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np

from plastica.kernels.dynamics import (
    add_external_input,
    add_slice_product,
    leak_into,
    mix,
    record,
    respond,
)
from plastica.kernels.jit import inline
from plastica.kernels.lane_maths import select
from plastica.kernels.lanes import LANES, gather, load, multiply_add, scatter, splat, store, widen
from plastica.kernels.layout import Packed


class Neuron(NamedTuple):
    """What is known of a neuron at the end of a step, before any rule has acted on it.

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


class Methods(NamedTuple):
    """A rule as plain functions. Each takes the rule's settings first, and gives a new value.

    ``weight`` takes ``(settings, w, pre, post)``, and the others ``(settings, neuron)``.
    """

    weight: Callable[..., Any]
    gain: Callable[..., Any]
    bias: Callable[..., Any]
    trace: Callable[..., Any]


class _Compiled(NamedTuple):
    """One rule, or several that act together, as the three helpers that the loop calls.

    Attributes:
        targets: ``(seen, old_traces, order, first)`` gives a slice's neurons as ``weight`` needs
            them. They are gathered once for all the slice's weights.
        weight: ``(settings, w, pre, targets)`` gives the new weights.
        tune: ``(settings, neuron, traces, first)`` moves the traces, and gives the gain and bias.
    """

    targets: Any
    weight: Any
    tune: Any


_SHARED_FIELDS = len(Neuron._fields) - 1  # all but the trace, of which each rule has its own


@inline
def _gathered(seen: np.ndarray, traces: np.ndarray, order: np.ndarray, first: int) -> Neuron:
    """The neurons of one slice. The compiler drops the fields that the rule does not read."""
    return Neuron(
        gather(seen[0], order, first),
        gather(seen[1], order, first),
        gather(seen[2], order, first),
        gather(seen[3], order, first),
        gather(seen[4], order, first),
        gather(seen[5], order, first),
        gather(seen[6], order, first),
        gather(traces, order, first),
    )


@inline
def _with_trace(neuron: Neuron, trace: Any) -> Neuron:
    state, previous, response, net_input, recurrent, gain, bias, _ = neuron
    return Neuron(state, previous, response, net_input, recurrent, gain, bias, trace)


@inline
def _remember(
    neuron: Neuron, traces: np.ndarray, seen: np.ndarray, old_traces: np.ndarray, first: int
) -> None:
    """Keep some neurons as they are before any rule acts, for the change of their weights."""
    for field in range(_SHARED_FIELDS):
        store(seen[field], first, neuron[field])
    for rule in range(len(traces)):
        store(old_traces[rule], first, load(traces[rule], first))


def _one_rule(methods: Methods, index: int) -> _Compiled:
    """The rule whose settings and traces are at ``index``."""
    new_weight, new_gain, new_bias, new_trace = map(inline, methods)

    @inline
    def targets(seen: np.ndarray, old_traces: np.ndarray, order: np.ndarray, first: int) -> Neuron:
        return _gathered(seen, old_traces[index], order, first)

    @inline
    def weight(settings: Any, w: Any, pre: Any, post: Neuron) -> Any:
        return widen(new_weight(settings[index], w, pre, post))

    @inline
    def tune(settings: Any, shared: Neuron, traces: np.ndarray, first: int) -> tuple[Any, Any]:
        neuron = _with_trace(shared, load(traces[index], first))
        store(traces[index], first, widen(new_trace(settings[index], neuron)))
        return widen(new_gain(settings[index], neuron)), widen(new_bias(settings[index], neuron))

    return _Compiled(targets, weight, tune)


def _together(one: _Compiled, other: _Compiled) -> _Compiled:
    """Both start from the same values, and their changes add up."""
    one_targets, one_weight, one_tune = one
    other_targets, other_weight, other_tune = other

    @inline
    def targets(seen: np.ndarray, old_traces: np.ndarray, order: np.ndarray, first: int) -> Any:
        of_one = one_targets(seen, old_traces, order, first)
        return of_one, other_targets(seen, old_traces, order, first)

    @inline
    def weight(settings: Any, w: Any, pre: Any, posts: Any) -> Any:
        others_change = other_weight(settings, w, pre, posts[1]) - w
        return one_weight(settings, w, pre, posts[0]) + others_change

    @inline
    def tune(settings: Any, neuron: Neuron, traces: np.ndarray, first: int) -> tuple[Any, Any]:
        gain, bias = one_tune(settings, neuron, traces, first)
        other_gain, other_bias = other_tune(settings, neuron, traces, first)
        return gain + (other_gain - neuron.gain), bias + (other_bias - neuron.bias)

    return _Compiled(targets, weight, tune)


def compile_epoch(rules: Sequence[Methods], learns: bool) -> Any:
    """The kernel in which these rules act. ``learns`` says whether any of them changes weights.

    The kernel passes over ``inputs`` as :func:`plastica.kernels.plasticity.epoch` does. Its
    ``settings`` have an entry for each rule, and its ``traces`` a row. Its ``lengths`` count the
    synapses of each lane's row.
    """
    compiled = _one_rule(rules[0], 0)
    for index in range(1, len(rules)):
        compiled = _together(compiled, _one_rule(rules[index], index))
    targets, new_weight, tune = compiled

    @inline
    def learn_and_sum(
        network: Packed,
        settings: Any,
        state: np.ndarray,
        presynaptic: np.ndarray,
        first: int,
        posts: Any,
        synapses_left: Any,
    ) -> Any:
        """Change one slice's weights for the last step, then give its ``W x``."""
        starts, sources, values = network.recurrent
        entry = starts[first // LANES]
        end = starts[first // LANES + 1]
        total = splat(0.0)
        while entry < end:
            old = load(values, entry)
            changed = new_weight(settings, old, load(presynaptic, entry), posts)
            changed = select(synapses_left > 0.0, changed, old)  # padding stays 0
            x = gather(state, sources, entry)
            store(values, entry, changed)
            store(presynaptic, entry, x)
            total = multiply_add(changed, x, total)
            synapses_left = synapses_left - 1.0
            entry += LANES
        return total

    @numba.njit(nogil=True, error_model="numpy")
    def epoch(
        network: Packed,
        state: np.ndarray,
        inputs: np.ndarray,
        settings: Any,
        lengths: np.ndarray,
        traces: np.ndarray,
        states: np.ndarray,
    ) -> None:
        order = network.order
        lanes = len(order)
        recurrent = np.empty(lanes)
        external = np.empty(lanes)
        previous = np.empty(lanes)
        scratch = np.empty(lanes)
        # What the pending change of the weights needs to know of the last step:
        presynaptic = np.empty(len(network.recurrent.values))
        seen = np.zeros((_SHARED_FIELDS, lanes))
        old_traces = np.zeros(traces.shape)
        for entry in range(0, len(presynaptic), LANES):
            store(presynaptic, entry, gather(state, network.recurrent.sources, entry))

        for time in range(len(inputs) + 1):
            sample = inputs[min(time, len(inputs) - 1)]
            for first in range(0, lanes, LANES):
                if learns and time > 0:
                    posts = targets(seen, old_traces, order, first)
                    total = learn_and_sum(
                        network, settings, state, presynaptic, first, posts, load(lengths, first)
                    )
                else:
                    total = add_slice_product(splat(0.0), network.recurrent, first // LANES, state)
                scatter(recurrent, order, first, total)
                total = add_external_input(splat(0.0), network, first // LANES, sample)
                scatter(external, order, first, total)
            if time == len(inputs):  # this last round only made the pending change
                break

            for first in range(0, lanes, LANES):
                store(previous, first, load(state, first))
            mix(network, state, scratch, 0)
            for first in range(0, lanes, LANES):
                fed_back = load(recurrent, first)
                net_input = fed_back + load(external, first) + load(network.input_bias, first)
                response = respond(network, net_input, first)
                neuron = Neuron(
                    leak_into(network, state, first, response),
                    load(previous, first),
                    response,
                    net_input,
                    fed_back,
                    load(network.gain, first),
                    load(network.bias, first),
                    splat(0.0),  # each rule puts in its own trace
                )
                if learns:
                    _remember(neuron, traces, seen, old_traces, first)
                gain, bias = tune(settings, neuron, traces, first)
                store(state, first, neuron.state)
                store(network.gain, first, gain)
                store(network.bias, first, bias)
            record(network, state, states, time)

    return epoch
