"""Runs in the SIMD lanes against the serial kernel, and against the plain equations."""

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st

from plastica import Network, Reservoir
from plastica.kernels import dynamics, layout, stretches
from plastica.networks.reservoir import DivergenceError
from plastica.readouts import FittedReadout

SHAPES = st.tuples(st.integers(1, 40), st.sampled_from([0.1, 0.5, 1.0]), st.integers(1, 3))
CELLS = st.sampled_from([{}, {"leak": 0.4}, {"activation": "sigmoid"}])


@pytest.fixture(autouse=True)
def lanes_for_small_networks(monkeypatch):
    monkeypatch.setattr(stretches, "LEAST_WORK", 0)
    monkeypatch.setattr(stretches, "WIDE_REGISTERS", True)


def both(reservoir, inputs, start=0.0):
    """The serial kernel's states, those from stretches, and the share that the lanes gave."""
    serial, fast = np.full((2, len(inputs), reservoir.units), np.nan)
    state = np.zeros(reservoir.units) + start
    dynamics.run(reservoir.packed, layout.state_buffer(state), inputs, serial)
    rows = stretches.run(reservoir.packed, layout.state_buffer(state), inputs, fast)
    return serial, fast, rows / len(inputs)


@given(SHAPES, CELLS, st.integers(1990, 2010))
def test_stretches_give_the_states_of_the_plain_equations(shape, cell, steps):
    units, density, channels = shape
    reservoir, inputs = (
        random_reservoir(steps, units, channels, density, **cell),
        noise(steps, channels),
    )
    np.testing.assert_allclose(reservoir.run(inputs), reference.run(reservoir, inputs), 0, 1e-12)


def test_a_network_that_forgets_runs_in_the_lanes_and_leaves_only_rounding_at_the_seams():
    serial, fast, share = both(random_reservoir(units=60), noise(5000), start=0.3)
    assert share > 0.99
    assert 0 < np.abs(serial - fast).max() < 2e-15


RNG = np.random.default_rng(0)
RANDOM, INTO = (
    RNG.normal(0, 1 / 7, (50, 50)) * (RNG.random((50, 50)) < 0.9),
    RNG.normal(size=(50, 1)),
)
NEVER_FORGET = {
    "bistable": (Reservoir(1.6 * np.eye(50) + 0.05 * RANDOM, 0.2 * INTO), noise(8000, 1)),
    "flipped once": (Reservoir(2 * np.eye(50), INTO), np.eye(8000, 1, -2500) * -50 + 0.01),
    "chaotic": (Reservoir(4 * RANDOM, 0.1 * INTO), noise(8000, 1)),
    "linear ring": (Reservoir(np.roll(np.eye(50), 1, axis=0), 1e-9 * INTO), noise(8000, 1)),
    "slow leak": (Reservoir(RANDOM, INTO, leak=0.005), noise(8000, 1)),
}


@pytest.mark.parametrize("name", NEVER_FORGET)
def test_a_network_that_never_forgets_gets_the_serial_states(name):
    serial, fast, share = both(*NEVER_FORGET[name])
    assert share < 0.9
    np.testing.assert_allclose(fast, serial, rtol=0, atol=1e-12 * np.abs(serial).max())


def gap_in_a_pause(wiring, into, start, seed=0):
    """From the serial states, in a network that only a strong input keeps from chaos."""
    strength = np.repeat([30, 0, 30], [start, 400, 7600 - start])[:, None]
    serial, fast, _ = both(Reservoir(wiring, into), strength * noise(8000, 1, seed))
    return np.abs(fast - serial).max()


def test_a_network_that_is_chaotic_in_a_pause_gets_the_serial_states():
    assert gap_in_a_pause(4 * RANDOM, INTO, 4300) < 1e-12


def test_so_do_sixty_more_such_networks():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        wiring = rng.normal(0, 4 / 7, (50, 50)) * (rng.random((50, 50)) < 0.9)
        into, start = rng.normal(size=(50, 1)), rng.integers(1200, 7000)
        assert gap_in_a_pause(wiring, into, start, seed) < 1e-12, seed


@given(SHAPES, CELLS, st.lists(st.integers(1, 12), min_size=4, max_size=20))
def test_many_sequences_of_any_lengths_are_each_run_from_rest(shape, cell, lengths):
    reservoir = random_reservoir(0, shape[0], shape[2], shape[1], **cell)
    sequences = [noise(steps, shape[2], seed) for seed, steps in enumerate(lengths)]
    expected = [reference.run(reservoir, own) for own in sequences]
    np.testing.assert_allclose(
        np.vstack(reservoir.run_each(sequences)), np.vstack(expected), 0, 1e-13
    )
    for pooling, rows in (
        ("mean", [x.mean(0) for x in expected]),
        ("last", [x[-1] for x in expected]),
    ):
        np.testing.assert_allclose(reservoir.pooled(sequences, pooling), rows, 0, 1e-13)


def test_a_sequence_gets_the_same_bits_alone_as_among_others():
    reservoir, sequences = random_reservoir(), [noise(5 + n, seed=n) for n in range(11)]
    alone = [reservoir.pooled([own], "mean")[0] for own in sequences]
    np.testing.assert_array_equal(reservoir.pooled(sequences, "mean"), alone)


@given(st.integers(4, 19), st.integers(0, 3), st.integers(0, 6))
def test_closed_loops_side_by_side_are_those_run_one_by_one(origins, degree, steps):
    reservoir, rng = random_reservoir(), np.random.default_rng(origins)
    readout = FittedReadout(rng.normal(size=2), rng.normal(0, 0.1, (13 + 2 * degree, 2)), degree, 0)
    starts = noise(origins, 13), noise(origins, 2)
    plain = [
        Network.free_run(reservoir, x, u, readout, steps) for x, u in zip(*starts, strict=True)
    ]
    np.testing.assert_allclose(reservoir.free_runs(*starts, readout, steps), plain, 1e-9, 1e-12)


def test_an_overflow_in_any_lane_is_seen():
    reservoir = Reservoir([[0.1]], [1e308], gain=0.0)  # a large input makes infinity times zero
    calm, wild = np.zeros((3000, 1)), 1e308 * np.eye(3000, 1, -1700)
    for work in (reservoir.run, lambda x: reservoir.pooled([calm, x, calm, calm], "mean")):
        with pytest.raises(DivergenceError):
            work(wild)
