from dataclasses import replace

import numpy as np
import pytest
import reference
from helpers import cached_job
from hypothesis import given
from hypothesis import strategies as st

from plastica import spiking

RULES = {
    "stdp": spiking.STDP(),
    "hss": spiking.HSS(),
    "ffda": spiking.FFDA(),
    "ppd": spiking.PPD(),
    "esn_control": spiking.ESNControl(),
}


def neuron(**changes):
    return replace(
        cached_job("model=izhikevich", "rule=stdp", "task=constant").subject.model, **changes
    )


def spikes(seed, steps, model, rate=0.3):
    return np.random.default_rng(seed).random((steps, model.dendrites, model.synapses)) < rate


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {"siss": siss}) for name in RULES for siss in (False, True)),
        ("hss", {"clip_weights": False, "initial_weight": 0.9}),
        ("ppd", {"printed_sign": True}),
        ("ppd", {"only_at_spikes": True}),
    ],
)
def test_the_loop_follows_its_plain_statement(name, changes):
    model = neuron(dendrites=2, synapses=5, depression=0.2, depression_time=7.0, **changes)
    inputs, targets = spikes(0, 200, model), np.repeat([0.4, 0.2], 100)
    rng = np.random.default_rng(3)
    expected = reference.spiking(model, inputs, targets, name, rng, RULES[name].agent(13, 200, rng))
    trace = model.simulate(inputs, targets, RULES[name], rng=3)
    assert trace.spikes.sum() > 10
    assert (trace.weights.max() <= 1) == model.clip_weights
    for ours, theirs in zip((trace.spikes, trace.weights, trace.pools), expected, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-9)


def intervals(a, b, c, d):
    fired = neuron(a=a, b=b, c=c, d=d, peak=30.0).respond(np.full(6000, 10.0), dt=0.1)
    return np.diff(np.flatnonzero(fired)) / 10


def test_izhikevichs_firing_patterns():
    """Parameters and shapes from Izhikevich (2003), Fig. 2."""
    regular, fast = intervals(0.02, 0.2, -65, 8), intervals(0.1, 0.2, -65, 2)
    assert regular[0] < 0.7 * regular[-1]  # adapts, then keeps a steady rate
    assert np.ptp(regular[2:]) < 0.5
    assert fast.max() < regular[-1] / 4
    bursting, chattering = intervals(0.02, 0.2, -55, 4), intervals(0.02, 0.2, -50, 2)
    assert bursting[0] < 5 < 25 < bursting[3:].min()  # one burst, then single spikes
    assert (chattering > 30).sum() >= 5  # bursts throughout
    assert (chattering < 10).sum() > 3 * (chattering > 30).sum()
    assert not neuron(b=0.2).respond(np.zeros(5000), dt=0.1).any()


@pytest.mark.parametrize("shape", [(3, 6), (1, 50), (10, 10)])
def test_equation_34_turns_an_input_rate_of_a_half_into_about_that_rate(shape):
    model = neuron(dendrites=shape[0], synapses=shape[1], potentiation=0, depression=0)
    assert model.input_scaling == pytest.approx(206.65)
    trace = model.simulate(spikes(0, 3000, model, 0.5), 0.2, spiking.STDP())
    assert trace.spikes[500:].mean() == pytest.approx(0.5, abs=0.04)


@given(
    st.sampled_from(list(RULES)),
    st.booleans(),
    st.integers(1, 4),
    st.integers(1, 8),
    st.floats(0, 1),
    st.floats(0, 1),
    st.integers(0, 999),
)
def test_bounds_hold_for_any_neuron_and_input(name, siss, dendrites, synapses, rate, target, seed):
    model = neuron(siss=siss, dendrites=dendrites, synapses=synapses)
    trace = model.simulate(spikes(seed, 300, model, rate), target, RULES[name], seed)
    assert 0 <= trace.weights.min() <= trace.weights.max() <= 1
    assert min(trace.pools.min(), trace.supply.min()) >= 0
    if name not in ("stdp", "hss"):
        available = np.vstack([np.zeros(dendrites), trace.pools[:-1]])
        assert (trace.potentiation <= available + 1e-12).all()
        if not siss:
            rises = np.diff(trace.weights, axis=0).clip(min=0).sum(axis=2)
            assert (rises <= available[1:] + 1e-12).all()
