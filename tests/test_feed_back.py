"""The closed loop with inputs from outside: compiled, in plain steps, and by its equations."""

import numpy as np
import pytest

from plastica import Reservoir
from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.recent_inputs import WithRecentInputs
from plastica.readouts import FittedReadout

UNITS = 11
OUTPUTS = 2
CHANNELS = 3


def a_loop(lags, input_degree=0, size=0.1):
    """A reservoir, a readout, and inputs whose first rows and one later value are given."""
    rng = np.random.default_rng(lags)
    weights = 0.2 * rng.normal(size=(UNITS, UNITS))
    reservoir = Reservoir(weights, rng.normal(size=(UNITS, CHANNELS)), 0.1, leak=0.6)
    features = UNITS + (lags + input_degree) * CHANNELS
    output_weights = size * rng.normal(size=(features, OUTPUTS))
    readout = FittedReadout(rng.normal(size=OUTPUTS), output_weights, input_degree, alpha=0.0)
    inputs = rng.normal(size=(40, CHANNELS))
    inputs[4:, :OUTPUTS] = np.nan
    inputs[20, 1] = 0.5
    return reservoir, readout, inputs


def by_the_equations(reservoir, readout, inputs, lags, rest):
    def step(state, sample):
        drive = reservoir.weights @ state + reservoir.input_weights @ sample + reservoir.bias
        return (1 - reservoir.leak) * state + reservoir.leak * np.tanh(drive)

    state = np.zeros(UNITS)
    for _ in range(rest):
        state = step(state, inputs[0])
    recent = [inputs[0]] * lags
    outputs = []
    for row in inputs:
        sample = row.copy()
        for channel in np.flatnonzero(np.isnan(row)):
            sample[channel] = outputs[-1][channel]
        state = step(state, sample)
        recent = [sample, *recent][:lags]
        powers = [sample**power for power in range(1, readout.input_degree + 1)]
        outputs.append(readout.intercept + np.hstack([state, *recent, *powers]) @ readout.weights)
    return np.array(outputs)


@pytest.mark.parametrize(("lags", "degree", "rest"), [(0, 0, 0), (0, 2, 0), (1, 0, 7), (4, 1, 7)])
def test_the_loop_follows_its_equations_compiled_or_not_and_in_any_pieces(lags, degree, rest):
    reservoir, readout, inputs = a_loop(lags, degree)
    network = WithRecentInputs(reservoir, lags, CHANNELS, rest) if lags else reservoir
    expected = by_the_equations(reservoir, readout, inputs, lags, rest)

    compiled, last_state = network.feed_back(inputs, network.initial_state(), readout)
    plain, plain_state = Network.feed_back(network, inputs, network.initial_state(), readout)
    np.testing.assert_allclose(compiled, expected, atol=1e-12)
    np.testing.assert_allclose(plain, expected, atol=1e-12)
    np.testing.assert_allclose(last_state, plain_state, atol=1e-12)

    first, state = network.feed_back(inputs[:10], network.initial_state(), readout)
    inputs[10, :OUTPUTS] = first[-1]
    second, _ = network.feed_back(inputs[10:], state, readout)
    assert np.array_equal(np.vstack([first, second]), compiled)


def test_a_loop_that_blows_up_ends_in_outputs_that_are_not_finite():
    reservoir, readout, inputs = a_loop(lags=0, input_degree=3, size=10.0)
    for feed_back in (Reservoir.feed_back, Network.feed_back):
        outputs, _ = feed_back(reservoir, inputs, reservoir.initial_state(), readout)
        assert np.isfinite(outputs[0]).all()
        assert not np.isfinite(outputs[-1]).any()


def test_inputs_of_the_wrong_width_never_reach_the_kernel():
    reservoir, readout, inputs = a_loop(lags=0)
    with pytest.raises(InputError, match="the reservoir takes 3"):
        reservoir.feed_back(inputs[:, :2], reservoir.initial_state(), readout)


def test_runs_from_origins_take_outside_inputs_from_the_series_and_no_later_output():
    reservoir, readout, _ = a_loop(lags=0)
    series = np.random.default_rng(0).normal(size=(30, CHANNELS))
    found = closed_loop_at(Simulation(reservoir, series), readout, np.array([9, 27]), [1, 5])

    for origin, outputs in zip([9, 27], found, strict=True):
        inputs = np.pad(series, ((0, 5), (0, 0)), "edge")[: origin + 5]
        inputs[origin + 1 :, :OUTPUTS] = np.nan
        expected = by_the_equations(reservoir, readout, inputs, lags=0, rest=0)
        np.testing.assert_allclose(outputs, expected[[origin, origin + 4]].ravel(), atol=1e-12)
