"""Lists of phases, each against the same protocol written out by hand."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from helpers import noise, random_reservoir

from plastica import DivergenceError, InputError, Network, evaluation, models, rules
from plastica.core.streams import Streams
from plastica.evaluation import Outcome, Subject, phases, solve
from plastica.evaluation.problem import run_phases
from plastica.evaluation.trial import validate
from plastica.networks import running
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import Simulation
from plastica.readouts import LMS, RLS, Ridge

INPUTS = noise(300)
TARGETS = np.roll(INPUTS[:, :1], 2, axis=0) * INPUTS[:, 1:]
RESERVOIR = random_reservoir()
RIDGE = Ridge(alpha=1e-3)
TRAIN = np.arange(20, 200)
TEST = np.arange(200, 300)
SPANS = {"inputs": INPUTS, "targets": TARGETS, "adapt": TRAIN, "train": TRAIN, "test": TEST}


class Given(models.Model):
    def build(self, channels, streams):
        return RESERVOIR


class Plain(evaluation.Supervised):
    def judge(self, predictions):
        return Outcome({"size": np.abs(predictions).mean()}, {"predictions": predictions})


@dataclass(frozen=True, kw_only=True, eq=False)
class Listed(Plain):
    listed: list

    def phases(self, readout):
        return self.listed


def outcome_of(*listed, rule=None, readout=RIDGE):
    subject = Subject(Given(), rule or rules.NoPlasticity(), readout)
    return solve(Listed(**SPANS, listed=listed), subject, Streams(0))


def assert_predicts(outcome, expected):
    np.testing.assert_allclose(outcome.arrays["predictions"], expected, atol=1e-8)


def fitted_on(states, steps=TRAIN):
    return RIDGE.fit(states[steps], TARGETS[steps])


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    """So that phases begin and end inside blocks."""
    monkeypatch.setattr(running, "BLOCK_STEPS", 37)


def test_rolling_origins_are_fitted_anew_before_each_part():
    states = RESERVOIR.run(INPUTS)
    longer = np.arange(20, 250)
    outcome = outcome_of(
        phases.fitting(TRAIN),
        phases.testing(TEST[:50]),
        phases.fitting(longer),
        phases.testing(TEST[50:]),
    )
    first = fitted_on(states).predict(states[200:250])
    assert_predicts(outcome, np.vstack([first, fitted_on(states, longer).predict(states[250:])]))


def test_a_learning_readout_equals_a_fit_to_all_that_came_before():
    states = RESERVOIR.run(INPUTS)
    learning = phases.testing(TEST[-2:], readout="learning", learns_from=200)
    outcome = outcome_of(phases.fitting(TRAIN), learning, readout=RLS(alpha=1e-3))
    expected = [fitted_on(states, np.arange(20, step)).predict(states[step]) for step in TEST[-2:]]
    assert_predicts(outcome, expected)
    assert outcome.metrics["online"] == 1


def test_damage_and_a_changed_input_begin_with_their_phase():
    damaged = RESERVOIR.replace(gain=0.5)
    outcome = outcome_of(
        phases.fitting(TRAIN),
        phases.testing(TEST[:30], change_network=lambda network: network.replace(gain=0.5)),
        phases.testing(TEST[30:], change_inputs=lambda inputs: 2 * inputs),
    )
    before = RESERVOIR.run(INPUTS[:200])
    after = damaged.run(np.vstack([INPUTS[200:230], 2 * INPUTS[230:]]), before[-1])
    assert_predicts(outcome, fitted_on(before).predict(after))


@pytest.mark.parametrize("kind", [rules.BCM, rules.GaussianIP])
def test_a_rule_that_stays_on_goes_on_from_where_its_adapting_ended(kind):
    rule = kind(learning_rate=1e-3, epochs=2)
    listed = [phases.adapting(), phases.fitting(TRAIN), phases.testing(TEST, rule_acts=True)]
    adaptation = rule.adapt(RESERVOIR, INPUTS[TRAIN])
    before = adaptation.reservoir.run(INPUTS[:200])
    after, _ = rule.advance(adaptation.carry.replace(state=before[-1]), INPUTS[200:])
    assert_predicts(outcome_of(*listed, rule=rule), fitted_on(before).predict(after))
    assert not np.allclose(after, adaptation.reservoir.run(INPUTS)[200:], atol=1e-4)


def test_a_rule_without_state_cannot_stay_on():
    class Once:
        def adapt(self, reservoir, inputs, rng=None):
            return rules.Adaptation(reservoir)

    with pytest.raises(InputError, match="init and advance"):
        outcome_of(phases.fitting(TRAIN, rule_acts=True), phases.testing(TEST), rule=Once())


def test_many_penalties_run_the_network_once():
    steps_run = []

    class Counting(Network):
        def initial_state(self):
            return RESERVOIR.initial_state()

        def advance(self, inputs, state):
            steps_run.append(len(inputs))
            return RESERVOIR.advance(inputs, state)

    problem = Plain(**SPANS)
    readouts = [Ridge(alpha=alpha) for alpha in (1e-6, 1e-2, 10.0)]
    outcomes = run_phases(problem, Counting(), readouts)
    assert sum(steps_run) == len(INPUTS)
    for outcome, readout in zip(outcomes, readouts, strict=True):
        assert_predicts(outcome, problem.score(RESERVOIR, readout).arrays["predictions"])


def test_a_problem_may_still_replace_score_or_fit_or_predict():
    class Scores(Plain):
        def score(self, network, readout):
            run = Simulation(network, self.inputs)
            return self.test_outcome(run, self.fit(run, readout)) | Outcome({"mine": 1.0})

    class Doubles(Plain):
        def fit(self, run, readout):
            return super().fit(run, replace(readout, alpha=1e-3))

        def predict(self, run, fitted, steps):
            return 2 * super().predict(run, fitted, steps)

    subject = Subject(Given(), rules.GaussianIP(epochs=1), RIDGE)
    expected = solve(Plain(**SPANS), subject, Streams(0)).arrays["predictions"]
    scored = solve(Scores(**SPANS), subject, Streams(0))
    assert scored.metrics["mine"] == 1
    assert_predicts(scored, expected)
    for outcome in validate(Doubles(**SPANS), subject, Streams(0), [Ridge(), Ridge(alpha=5)]):
        assert_predicts(outcome, 2 * expected)


def test_training_noise_is_the_same_however_the_run_is_cut_and_leaves_the_network_alone():
    network = RESERVOIR.replace(noise=0.1, noise_seed=3)
    whole = TrainingNoise(network).next_network(300)
    run = Simulation(network, INPUTS, noise=TrainingNoise(network))
    in_blocks = np.vstack([states for _, states in run.features_at(np.arange(300))])
    np.testing.assert_allclose(in_blocks, whole.run(INPUTS), atol=1e-12)
    np.testing.assert_array_equal(whole.run(INPUTS), whole.run(INPUTS))
    assert 0.01 < np.abs(in_blocks - network.run(INPUTS)).mean() < 0.3


def test_a_network_that_runs_its_reservoir_in_pieces_gets_new_noise_in_each():
    network = RESERVOIR.replace(weights=np.zeros((13, 13)), noise=0.1)
    _, states = Network.snapshots(
        TrainingNoise(network).next_network(3), np.ones((3, 2)), network.initial_state()
    )
    assert len(np.unique(states[:, 0])) == 3


@pytest.mark.parametrize("rate", [0.8, 1.9])
def test_an_online_readout_that_blows_up_raises(rate):
    with pytest.raises(DivergenceError, match="lower learning_rate"):
        Plain(**SPANS).score(RESERVOIR, LMS(learning_rate=rate, normalised=False))


def test_a_constant_output_and_a_tiny_test_span_are_pointed_out():
    def cautions(readout=RIDGE, **changes):
        outcome = Plain(**SPANS | changes).score(RESERVOIR, readout)
        return {caution.kind: caution.withholds_verdict for caution in outcome.cautions}

    assert cautions() == {}
    assert cautions(Ridge(alpha=1e12)) == {"constant_output": False}
    mostly_unknown = np.where(np.arange(300)[:, None] < 205, TARGETS, np.nan)
    assert cautions(targets=mostly_unknown) == {"too_little_test_data": True}
