import importlib.util
from dataclasses import replace

import numpy as np
import pytest
from helpers import cached_job, good_trial, job, noise

from plastica.config.named import named
from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.models import Examples


def test_each_band_feeds_two_excitatory_neurons_that_start_unconnected():
    reservoir = cached_job("task=mg17").subject.model.build(130, Streams(0))
    reads = reservoir.input_weights != 0
    assert set(reads.sum(axis=0)) == {2}
    assert set(reads.sum(axis=1)) == {1}
    assert reservoir.weights.nnz == 0
    assert reservoir.input_weights[reads].mean() == pytest.approx(1, abs=0.1)
    assert reservoir.bias.std() == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize(("units", "density"), [(200, 0.1), (30, 0.002), (30, 0.001), (12, 0.9)])
@pytest.mark.parametrize("model", ["esn", "excitatory"])
def test_density_and_radius_are_as_asked(model, units, density):
    made = job(f"model={model}", f"model.units={units}", f"model.density={density}", "task=memory")
    weights = made.subject.model.build(1, Streams(4)).weights
    assert weights.nnz == round(density * units**2)
    radius = np.abs(np.linalg.eigvals(weights.toarray())).max()
    assert radius == pytest.approx(made.subject.model.spectral_radius)


def test_a_growing_network_is_block_diagonal_and_stops_when_more_would_overfit():
    model = job("model=growing", "task=narma10", "rule=none", "readout=pinv").subject.model
    weights = model.build(1, Streams(0)).weights.toarray()
    np.testing.assert_array_equal(weights != 0, np.kron(np.eye(10), np.ones((10, 10))))
    assert np.linalg.norm(weights, 2) < 1

    inputs = noise(160, 1)
    sizes = [
        model.train(Examples(inputs, targets, np.arange(20, 160)), Streams(0)).units
        for targets in (noise(160, 1, seed=7), np.roll(inputs, 3))
    ]
    assert sizes[0] == 10 < sizes[1]


def test_training_a_gru_lowers_its_error_and_repeats_exactly():
    pytest.importorskip("torch", reason="the extra 'gru' is not installed")
    base = ("model=gru", "model.units=8", "rule=none", "task=lorenz")
    trained = job(*base, "model.updates=100", "model.learning_rate=0.03")
    error = good_trial(trained).metrics["nrmse"]
    assert error == good_trial(trained).metrics["nrmse"]
    assert error < 0.7 * good_trial(job(*base, "model.updates=1")).metrics["nrmse"]


def test_without_pytorch_the_gru_is_skipped(monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n, *a: None if n == "torch" else find(n, *a)
    )
    assert "needs PyTorch" in job("model=gru", "rule=none", "task=henon").skipped


@pytest.mark.parametrize("name", ["esn", "excitatory", "cycle", "multiscale", "growing"])
def test_each_input_may_have_a_scaling_of_its_own(name):
    def input_weights(scaling):
        model = replace(named("model", name), input_scaling=scaling)
        return model.build(2, Streams(0)).reservoirs[0].input_weights

    np.testing.assert_allclose(input_weights([2, 0.5]), input_weights(1) * [2, 0.5])
    with pytest.raises(InputError, match="one for each of the 2 inputs"):
        input_weights([1, 1, 1])
