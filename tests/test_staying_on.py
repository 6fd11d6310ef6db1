"""A rule that stays on: in a network, in each kind of task, in an estimator and in a file."""

import pickle
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, good_trial, job, noise, random_reservoir, write_series
from scipy.signal import lfilter

import plastica
from plastica import ESNClassifier, ESNRegressor, InputError, Network, rules
from plastica.core.streams import Streams
from plastica.evaluation.generation import head_starts
from plastica.evaluation.trial import validate
from plastica.models.layers import Layers
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import Simulation, run_each
from plastica.prediction.recent_inputs import WithRecentInputs
from plastica.readouts import Ridge
from plastica.rules.staying import PlasticNetwork

INPUTS = noise(90)
IP = rules.GaussianIP(learning_rate=3e-3, epochs=1)
RULES = {
    "ip": IP,
    "full_bcm": rules.BCM(learning_rate=0.01, all_weights=True),
    "homeostasis": rules.Homeostasis(bias_rate=0.05, gain_rate=0.02, calibration=10),
    "bcm": rules.BCM(learning_rate=0.01, threshold_rate=0.2),
    "hadsp": rules.HADSP(target_rate=0.3, window=7),
    "together": rules.Simultaneous(rules.AntiOja(learning_rate=0.01), ip=IP),
}


def plastic(network, rule=IP):
    carries = tuple(rule.init(reservoir, 0) for reservoir in network.reservoirs)
    return PlasticNetwork(network, rule, carries)


def states_under(rule, reservoir, inputs):
    return rule.advance(rule.init(reservoir, 0), inputs)[0]


@pytest.mark.parametrize("name", RULES)
def test_a_network_gives_the_rules_states_in_pieces_and_from_a_file(name):
    rule = RULES[name]
    plastica.save(plastic(random_reservoir(), rule), "network.npz")
    network = plastica.load("network.npz")
    assert network.rule == rule
    first, state = network.advance(INPUTS[:40], network.initial_state())
    network.advance(INPUTS[::-1], state)  # a branch, which must leave that state alone
    second, _ = network.advance(INPUTS[40:], state)
    expected = states_under(rule, random_reservoir(), INPUTS)
    np.testing.assert_allclose(np.vstack([first, second]), expected, atol=1e-11)


def test_it_acts_in_each_layer_on_what_the_layer_before_gives():
    layers = (random_reservoir(), random_reservoir(1, channels=13))
    lower = states_under(IP, layers[0], INPUTS)
    expected = np.hstack([lower, states_under(IP, layers[1], lower)])
    np.testing.assert_allclose(plastic(Layers(layers, stacked=True)).run(INPUTS), expected)


def test_it_meets_the_noise_of_a_fit():
    noisy = random_reservoir(noise=0.1, noise_seed=3)

    def in_a_fit(network):
        run = Simulation(network, INPUTS, noise=TrainingNoise.of(network))
        parts = np.split(np.arange(90), [50])
        return np.vstack([states for steps in parts for _, states in run.features_at(steps)])

    resting = replace(IP, learning_rate=0.0)
    np.testing.assert_allclose(in_a_fit(plastic(noisy, resting)), in_a_fit(noisy), atol=1e-12)
    assert np.abs(in_a_fit(plastic(noisy)) - in_a_fit(noisy)).max() > 0.05
    (short,) = run_each(plastic(noisy), [INPUTS], TrainingNoise.of(plastic(noisy)))
    np.testing.assert_allclose(short, in_a_fit(plastic(noisy)), atol=1e-12)


@dataclass(frozen=True, eq=False)
class StepByStep(Network):
    """Hides the kernels of a network."""

    inner: Network

    def initial_state(self):
        return self.inner.initial_state()

    def advance(self, inputs, state):
        return self.inner.advance(inputs, state)


@pytest.mark.parametrize("rule_is_outside", [False, True])
@pytest.mark.parametrize("name", RULES)
def test_the_compiled_closed_loop_is_that_of_single_steps(name, rule_is_outside):
    network = WithRecentInputs(plastic(random_reservoir(), RULES[name]), lags=2, channels=2)
    if rule_is_outside:
        network = plastic(WithRecentInputs(random_reservoir(), lags=2, channels=2), RULES[name])
    readout = Ridge(alpha=0.1).fit(network.run(INPUTS), np.roll(INPUTS[:, 1:], 1))
    gaps = INPUTS[:25].copy()
    gaps[3:, 0] = np.nan

    results = []
    for each in (network, StepByStep(network)):
        outputs, state = each.feed_back(gaps, each.initial_state(), readout)
        results.append(np.hstack([outputs, each.advance(INPUTS[:25], state)[0]]))
    np.testing.assert_allclose(*results, atol=1e-10)


def test_a_loop_in_which_the_rule_blows_up_gives_no_outputs():
    network = plastic(random_reservoir(), rules.AntiOja(learning_rate=9.0))
    readout = Ridge().fit(random_reservoir().run(INPUTS), INPUTS)
    assert np.isnan(network.free_run(network.initial_state(), INPUTS[0], readout, 400)[-1]).all()


# In the tasks.

STAYING = ["model=esn", "model.units=15", "rule=ip", "rule.epochs=1", "rule.learning_rate=2e-3"]
ON_FILE = ["task.path=series.csv", "task.target=y"]
SYSTEM = ["task=simulate", *ON_FILE, "task.lags=2", "task.feedback_scaling=0.5", "choose=[]"]
TASKS = {
    "forecast": ["task=forecast", *ON_FILE, "task.horizons=[2]", "task.blend=false"],
    "closed_loop": ["task=forecast", *ON_FILE, "task.horizons=[2]", "task.closed_loop=true"],
    "labels": ["task=classify", "task.path=series.csv", "task.target=kind"],
    "system": [*SYSTEM, "task.feedback=true", "task.linear_lags=0"],
}


def write_system(garbled_from=None, kind=False):
    u = noise(300, 1)[:, 0]
    y = lfilter([0, 0.3], [1, -1.2, 0.6], u + 0.4 * u**2)
    columns = {"u": u, "y": y}
    if garbled_from:
        columns = {name: values.copy() for name, values in columns.items()}
        for values in columns.values():
            values[garbled_from:] = 0.5 - values[garbled_from:]
    if kind:
        columns["kind"] = np.where(u * np.roll(u, 1) > 0, "same", "other")
    write_series(**columns)
    return np.column_stack([u, y])


def outcome_of(name, stays_on=True, garbled_from=None):
    write_system(garbled_from, kind=name == "labels")
    made = job(*STAYING, *TASKS[name], f"stays_on={stays_on}")
    return made.task.run(made.data, made.subject, Streams(0))


@pytest.mark.parametrize("name", TASKS)
def test_a_tasks_model_goes_on_adapting_and_can_be_saved_in_mid_stream(name):
    model = outcome_of(name).predictor
    values = write_system()[:, [["u", "y"].index(column) for column in model.schema.inputs]]
    stream = model.stream()
    first = stream.predict(values[:130])
    plastica.save(stream, "stream.npz")
    whole = model.predict(values)
    for resumed in (plastica.load("stream.npz"), pickle.loads(pickle.dumps(stream)), stream):
        outputs = np.vstack([first, resumed.predict(values[130:])])
        np.testing.assert_allclose(outputs, whole, atol=1e-7)

    frozen = outcome_of(name, stays_on=False).predictor
    assert np.abs(frozen.predict(values) - whole).max() > 1e-3


def assert_sees_nothing_ahead(name):
    """Garble the last 20 steps. The first test outputs must stay, and the last must not."""
    key = "simulated" if name == "system" else "predictions"
    clean = outcome_of(name).arrays[key]
    garbled = outcome_of(name, garbled_from=280).arrays[key]
    assert not np.allclose(clean[-10:], garbled[-10:])
    np.testing.assert_array_equal(clean[:-22], garbled[:-22])


@pytest.mark.parametrize("name", ["forecast", "closed_loop", "system"])
def test_the_rule_sees_test_inputs_only_as_they_come(name):
    assert_sees_nothing_ahead(name)


def test_that_would_show_a_network_whose_rule_acts_a_block_early(monkeypatch):
    honest = PlasticNetwork.advance

    def early(self, inputs, state):
        _, after = honest(self, inputs, state)
        return self.now(after).run(inputs, state[0].activity), after

    monkeypatch.setattr(PlasticNetwork, "advance", early)
    with pytest.raises(AssertionError, match="not equal"):
        assert_sees_nothing_ahead("forecast")


def test_a_users_rule_that_looks_ahead_is_refused():
    class Centring(rules.StatefulRule):
        def init(self, reservoir, rng=None):
            return rules.Carry.at_rest(reservoir)

        def advance(self, carry, inputs, targets=None):
            return rules.NoPlasticity().advance(carry, inputs - inputs.mean(axis=0))

    with pytest.raises(InputError, match="Centring looks ahead"):
        ESNRegressor(5, Centring(), stays_on=True).fit(INPUTS, INPUTS[:, 0])


def test_a_generated_task_and_its_search_score_the_states_under_the_rule():
    made = job(*STAYING, "task=narma10", "stays_on=true", "readout.alpha=1e-4")
    streams = Streams(0)
    problem = made.task.pose_validation(made.data, streams)
    initial = problem.make_network(made.subject.model, streams)
    adapted = made.subject.rule.adapt(initial, problem.training_inputs).reservoir
    states = states_under(made.subject.rule, adapted, problem.inputs[: problem.test[-1] + 1])
    train = problem.known_training_steps
    fitted = made.subject.readout.fit(states[train], problem.targets[train], problem.inputs[train])
    expected = problem.judge(fitted.predict(states[problem.test], problem.inputs[problem.test]))

    start = head_starts(problem, [made.subject] * 4, streams)[0]
    (outcome,) = validate(problem, made.subject, streams, [made.subject.readout], start=start)
    assert outcome.metrics["nrmse"] == pytest.approx(expected.metrics["nrmse"])


def test_a_free_run_has_the_rule_in_it():
    short = [*STAYING, "task=mg17_free", "task.train_steps=400", "task.test_steps=30"]
    frozen, staying = (good_trial(job(*short, f"stays_on={on}")) for on in (False, True))
    assert frozen.metrics["rmse"] != pytest.approx(staying.metrics["rmse"])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["rule=anti_hebbian_ip"], "stays_on=true: Chain has no state"),
        (["rule=ip", "task=mg17_dynamics"], "stays_on=true: this task fits no readout"),
        (["stays_on=often"], "stays_on=often"),
    ],
)
def test_what_cannot_stay_on_is_refused_before_any_work(overrides, message, capsys):
    assert cli("stays_on=true", *overrides, "out=out") == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


# In the estimators.

X = noise(200)
Y = X[:, 0] * np.roll(X[:, 1], 1)


@pytest.mark.parametrize("readout", [None, "rls"])
def test_an_estimators_stream_goes_on_adapting_and_resumes_from_a_file(readout):
    esn = ESNRegressor(12, IP, readout=readout, washout=0, stays_on=True, random_state=0).fit(X, Y)
    stream = esn.stream()
    first = stream.predict(X[:70])
    plastica.save(stream, "stream.npz")
    resumed = plastica.load("stream.npz")
    if readout:  # the rows that wait for their targets are saved too
        stream.partial_fit(X[:70], Y[:70])
        resumed.partial_fit(X[:70], Y[:70])
    second = resumed.predict(X[70:])
    np.testing.assert_array_equal(second, stream.predict(X[70:]))
    if not readout:
        np.testing.assert_allclose(np.r_[first, second], esn.predict(X), atol=1e-9)

    scaled = esn.predictor_.blueprint.features.apply(X)
    np.testing.assert_allclose(esn.states(X), states_under(IP, esn.reservoir_, scaled))


def test_a_streams_memory_does_not_grow():
    esn = ESNRegressor(12, IP, washout=0, stays_on=True, random_state=0).fit(X, Y)
    stream = esn.stream()
    sizes = []
    for _ in range(20):
        stream.predict(X)
        sizes.append(len(pickle.dumps(stream)))
    assert max(sizes) - min(sizes) < 10


def test_each_whole_sequence_starts_from_the_adapted_network():
    sequences = list(X.reshape(10, 20, 2))
    esn = ESNClassifier(8, IP, pooling="last", stays_on=True, random_state=0)
    esn.fit(sequences, np.arange(10) % 2)
    scaled = esn.predictor_.blueprint.features.apply(sequences[3])
    expected = states_under(IP, esn.reservoir_, scaled)[-1]
    np.testing.assert_allclose(esn.states(sequences)[3], expected)


@pytest.mark.parametrize(
    ("name", "last_outputs"),
    [
        ("model-v4.npz", [-0.09726841046056123, 0.05671532265789203, 0.1598614508221523]),
        ("stream-v5.npz", [0.15608589873480883, -0.5605951163078196, 0.08288938705667981]),
    ],
)
def test_stored_files_go_on_as_they_did(name, last_outputs):
    stored = plastica.load(Path(__file__).parent / "fixtures" / name)
    inputs = np.cos(np.arange(60.0, 120.0) ** 2)[:, None]
    assert stored.predict(inputs)[-3:] == pytest.approx(last_outputs, rel=1e-6)
