import numpy as np
import pytest
from helpers import good_trial, job

from plastica.core.settings import InputError
from plastica.spiking import Stimulus

SPIKING = ("model=izhikevich", "task=correlated")


def test_rates_correlation_and_targets_are_as_asked():
    episodes = {
        "fast": {"spans": [[0, 20_000]], "synapses": [1], "rate": 0.5, "target": 0.4},
        "together": {"spans": [[20_000, 40_000]], "synapses": [2, 3], "correlation": 0.9},
    }
    stimulus = Stimulus(steps=40_000, rate=0.2, target=0.1, episodes=episodes)
    spikes, targets = stimulus.draw(4, np.random.default_rng(0))
    early, late = np.split(spikes, 2)
    np.testing.assert_allclose(
        [early.mean(axis=0), late.mean(axis=0)], [[0.5, 0.2, 0.2, 0.2], [0.2] * 4], atol=0.01
    )
    expected = np.eye(4)
    np.testing.assert_allclose(np.corrcoef(early.T), expected, atol=0.025)
    expected[1, 2] = expected[2, 1] = 0.9**2
    np.testing.assert_allclose(np.corrcoef(late.T), expected, atol=0.025)
    np.testing.assert_array_equal(targets, np.repeat([0.4, 0.1], 20_000))


def test_all_rules_get_the_same_inputs():
    first, second = (good_trial(job(*SPIKING, f"rule={rule}")).arrays for rule in ("stdp", "ppd"))
    np.testing.assert_array_equal(first["input_spikes"], second["input_spikes"])
    assert (first["spikes"] != second["spikes"]).any()


def test_a_new_protocol_needs_no_code():
    episode = "+task.episodes.mine={spans:[[0,2400]],synapses:[1,2,3],correlation:1.0}"
    metrics = good_trial(job("model=izhikevich", "task=constant", "rule=stdp", episode)).metrics
    assert metrics["weight_gap_mine"] > 0.05
    assert "signal_weight_before_mine" not in metrics


def test_an_episode_is_held_against_the_hundred_steps_before_it():
    trial = good_trial(job("model=izhikevich", "task=dendritic_bursts", "rule=ppd"))
    weights = trial.arrays["weights"].reshape(240, -1)  # each row is the mean of ten steps
    background = weights[:, ~trial.arrays["signal"]]
    before = background[np.r_[50:60, 150:160]].mean()
    during = background[np.r_[60:100, 160:200]].mean()
    assert trial.metrics["background_weight_before_burst"] == pytest.approx(before, rel=1e-5)
    assert trial.metrics["background_weight_burst"] == pytest.approx(during, rel=1e-5)
    assert trial.metrics["late_supply"] == pytest.approx(trial.arrays["supply"][-20:].mean(), 1e-5)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            [*SPIKING, "rule=ppd", "model.synapses=4"],
            r"task.episodes.frequent.synapses=.* at most 12",
        ),
        (
            [*SPIKING, "rule=ppd", "task.steps=1000"],
            r"task.episodes.frequent.spans=1700: .* at most 1000",
        ),
        ([*SPIKING, "rule=ppd", "task.episodes.frequent.rate=2"], r"frequent.rate=2: .* \[0, 1\]"),
        (
            [*SPIKING, "rule=hadsp"],
            "use model=izhikevich with rule=stdp, hss, ffda, ppd or esn_control",
        ),
        (["task=bursts", "model=esn", "rule=ppd"], "use model=izhikevich"),
        (["task=memory", "rule=ppd"], "needs a rate model .* on a spiking task"),
        (["task=memory", "model=izhikevich"], "needs a rate model"),
    ],
)
def test_what_does_not_fit_is_refused_with_what_would(overrides, message):
    with pytest.raises(InputError, match=message):
        job(*overrides)
