"""The backward pass against its equations and two oracles, and the rule that descends on it."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from scipy.stats import ortho_group

from plastica import rules
from plastica.core.settings import InputError
from plastica.readouts import Ridge
from plastica.rules import Supervision
from plastica.rules.gradient import _Coordinates
from plastica.rules.through_time import Parameters, TrainingLoss

KINDS = {
    "tanh": {},
    "leaky sigmoid": {"activation": "sigmoid", "leak": 0.3},
    "linear": {"activation": "linear", "leak": 0.5},
    "a leak for each": {"leak": np.linspace(0.2, 1, 13)},
    "dense": {"density": 2},
    "mixing": {"leak": 0.4, "mixing": ortho_group.rvs(13, random_state=0)},
}


def posed(reservoir, steps=60, **options):
    """A loss with two outputs, a washout and a gap."""
    inputs = noise(steps)
    targets = np.column_stack([np.roll(inputs[:, 0], 2) * inputs[:, 1], np.roll(inputs[:, 1], 1)])
    targets[:5] = targets[30:33] = np.nan
    return TrainingLoss(reservoir, inputs, targets, **{"ridge": Ridge(alpha=0.01), **options})


def parameters_of(reservoir):
    return Parameters(reservoir.input_weights, reservoir.bias, reservoir.gain)


def flat(parameters):
    return np.concatenate([values.ravel() for values in parameters])


def assert_matches_finite_differences(loss):
    start = parameters_of(loss.reservoir)
    gradient = loss.slope(start).gradient
    rng = np.random.default_rng(0)
    for name, values in start._asdict().items():
        step = 1e-6 * rng.normal(size=values.shape)
        above = loss.slope(start._replace(**{name: values + step})).loss
        below = loss.slope(start._replace(**{name: values - step})).loss
        expected = np.vdot(getattr(gradient, name), step)
        assert (above - below) / 2 == pytest.approx(expected, rel=1e-5), name


@pytest.mark.parametrize("kind", KINDS)
def test_the_gradient_matches_finite_differences(kind):
    assert_matches_finite_differences(posed(random_reservoir(**KINDS[kind])))


def test_a_loss_with_unwired_inputs_is_that_of_the_reservoir_with_its_parameters():
    wired = noise(13) > 0
    reservoir = random_reservoir().replace(input_weights=wired * noise(13, seed=2))
    other = random_reservoir(seed=3).replace(input_weights=wired * noise(13, seed=4))
    parameters = parameters_of(other)
    changed = reservoir.replace(**parameters._asdict())
    loss = posed(reservoir)
    is_known = ~np.isnan(loss.targets[:, 0])
    states = changed.run(loss.inputs)[is_known]
    fitted = loss.ridge.fit(states, loss.targets[is_known])
    squares = np.sum((fitted.predict(states) - loss.targets[is_known]) ** 2, axis=0)
    expected = squares + 0.01 * np.sum(fitted.weights**2, axis=0)
    np.testing.assert_allclose(loss.slope(parameters).costs, expected)


def test_the_gradient_holds_with_every_kind_of_feature_and_weighted_outputs():
    ridge = Ridge(alpha=0.01, squares=True, input_degree=2)
    options = {"ridge": ridge, "lags": 3, "units_of_cost": np.array([1.0, 0.01])}
    assert_matches_finite_differences(posed(random_reservoir(), **options))


def test_the_kernel_follows_its_equations():
    reservoir = random_reservoir(**KINDS["mixing"])
    loss = posed(reservoir)
    is_known = ~np.isnan(loss.targets[:, :1])
    states = reference.run(reservoir, loss.inputs)
    fitted = loss.ridge.fit(states[is_known[:, 0]], loss.targets[is_known[:, 0]])
    errors = np.where(is_known, fitted.predict(states) - loss.targets, 0)
    cost = np.sum(errors**2) + 0.01 * np.sum(fitted.weights**2)

    expected = reference.backpropagate(reservoir, loss.inputs, errors @ fitted.weights.T / cost)
    slope = loss.slope(parameters_of(reservoir))
    assert slope.loss == pytest.approx(np.log(cost / 2) / 2)
    np.testing.assert_allclose(flat(slope.gradient), flat(expected), rtol=1e-7, atol=1e-10)


def test_the_gradient_is_that_of_torch_through_the_readouts_solution():
    torch = pytest.importorskip("torch", reason="the extra 'gru' is not installed")
    reservoir = random_reservoir(leak=0.6)
    loss = posed(reservoir)
    trained = [torch.tensor(values, requires_grad=True) for values in parameters_of(reservoir)]
    input_weights, bias, gain = trained
    weights = torch.tensor(reservoir.weights.toarray())
    states = [torch.zeros(13, dtype=torch.float64)]
    for sample in torch.tensor(loss.inputs):
        net_input = weights @ states[-1] + input_weights @ sample
        net_input = net_input + torch.tensor(reservoir.input_bias)
        states.append(0.4 * states[-1] + 0.6 * torch.tanh(gain * net_input + bias))

    is_known = ~np.isnan(loss.targets[:, 0])
    x = torch.stack(states[1:])[is_known]
    y = torch.tensor(loss.targets[is_known])
    x = x - x.mean(0)
    y = y - y.mean(0)
    readout = torch.linalg.solve(x.T @ x + 0.01 * torch.eye(13, dtype=torch.float64), x.T @ y)
    cost = (x @ readout - y).square().sum() + 0.01 * readout.square().sum()
    (cost.log() / 2).backward()

    found = loss.slope(parameters_of(reservoir)).gradient
    expected = [values.grad.numpy() for values in trained]
    np.testing.assert_allclose(flat(found), flat(expected), rtol=1e-7, atol=1e-10)


@pytest.mark.parametrize("steps_in_a_piece", [1, 3, 7, 59])
def test_pieces_change_no_number(steps_in_a_piece):
    reservoir = random_reservoir(leak=0.2)
    whole = posed(reservoir, lags=4)
    in_pieces = replace(whole, values_in_a_piece=13 * steps_in_a_piece)
    expected = whole.slope(parameters_of(reservoir))
    found = in_pieces.slope(parameters_of(reservoir))
    assert found.loss == pytest.approx(expected.loss)
    np.testing.assert_allclose(flat(found.gradient), flat(expected.gradient), atol=1e-9)


def test_the_states_of_a_long_series_are_never_all_in_memory():
    reservoir = random_reservoir(units=100, density=0.1)
    loss = posed(reservoir, steps=20_000, values_in_a_piece=50_000)
    replace(loss, inputs=loss.inputs[:50], targets=loss.targets[:50]).slope(
        parameters_of(reservoir)
    )  # to load the kernels
    tracemalloc.start()
    loss.slope(parameters_of(reservoir))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20_000 * 100 * 8 / 4


def test_the_optimisers_coordinates_have_the_right_gradient_too():
    reservoir = random_reservoir()
    loss = posed(reservoir)
    coordinates = _Coordinates(reservoir, np.array([0.5, -2.0]), noise(13, 1)[:, 0])
    point, direction = 0.3 * noise(2, len(coordinates.origin))

    def loss_at(point):
        return loss.slope(coordinates.parameters_at(point)).loss

    parameters = coordinates.parameters_at(point)
    gradient = coordinates.gradient(parameters, loss.slope(parameters).gradient)
    change = loss_at(point + 1e-6 * direction) - loss_at(point - 1e-6 * direction)
    assert change / 2e-6 == pytest.approx(gradient @ direction, rel=1e-5)
    at_the_origin = coordinates.parameters_at(coordinates.origin)
    np.testing.assert_allclose(flat(at_the_origin), flat(parameters_of(reservoir)), atol=1e-14)


def recalling_a_product(steps=500):
    inputs = noise(steps, 2)
    targets = np.roll(inputs[:, 0], 2) * inputs[:, 0]
    targets[:20] = np.nan
    return Supervision(inputs, targets, Ridge(alpha=1e-8))


def test_training_lowers_the_error_on_other_data_and_keeps_the_wiring():
    reservoir = random_reservoir(units=20)
    reservoir = reservoir.replace(input_weights=reservoir.input_weights * (noise(20) > -0.5))
    supervision = recalling_a_product()
    result = rules.Gradient(rounds=40).adapt(reservoir, supervision.inputs, 0, supervision)

    longer = recalling_a_product(3000)  # whose held-out end is new
    assert longer.held_out_loss(result.reservoir) < longer.held_out_loss(reservoir) + np.log(0.5)
    assert len(result.history["training_loss"]) == 40
    assert (result.reservoir.weights != reservoir.weights).nnz == 0
    assert np.array_equal(result.reservoir.input_weights == 0, reservoir.input_weights == 0)


def test_the_network_is_kept_as_it_was_if_the_held_out_end_prefers_that():
    reservoir = random_reservoir()

    class Conservative(Supervision):
        def held_out_loss(self, candidate):
            return float(candidate is not reservoir)

    supervision = Conservative(noise(100), noise(100, 1, seed=2))
    result = rules.Gradient(rounds=6).adapt(reservoir, supervision.inputs, 0, supervision)
    assert result.reservoir is reservoir
    assert result.metrics == {"kept_round": 0}


def test_the_held_out_end_is_not_trained_on():
    supervision = recalling_a_product()
    spoilt = recalling_a_product()
    spoilt.targets[len(supervision.held_in()[0]) :] *= -30
    losses = [
        rules.Gradient(rounds=4).adapt(random_reservoir(), each.inputs, 0, each).history
        for each in (supervision, spoilt)
    ]
    assert np.array_equal(losses[0]["training_loss"], losses[1]["training_loss"])


def test_it_fits_no_more_readouts_than_it_says(monkeypatch):
    fits = []
    fit_blocks = Ridge.fit_blocks
    monkeypatch.setattr(Ridge, "fit_blocks", lambda *given: fits.append(1) or fit_blocks(*given))
    rule = rules.Gradient(rounds=12)
    rule.adapt(random_reservoir(), noise(200), 0, Supervision(noise(200), noise(200) ** 2))
    assert len(fits) == rule.fits


def test_a_constant_target_or_input_does_no_harm():
    for inputs, targets in ((noise(100), np.ones(100)), (np.ones((100, 2)), noise(100))):
        supervision = Supervision(inputs, targets)
        result = rules.Gradient(rounds=3).adapt(random_reservoir(), inputs, 0, supervision)
        assert np.isfinite(result.reservoir.run(inputs)).all()


def test_without_targets_the_error_says_how_to_give_them():
    with pytest.raises(InputError, match=r"rules.Supervision\(inputs, targets\)"):
        rules.Gradient().adapt(random_reservoir(), noise(50))
