"""Class weights and sample weights, in the readouts, the estimators and the tasks."""

import numpy as np
import pytest
from helpers import good_trial, job, noise, write_series
from sklearn import linear_model
from sklearn.metrics import balanced_accuracy_score

import plastica
from plastica import ESNClassifier, ESNRegressor, InputError
from plastica.core.streams import Streams
from plastica.readouts import RLS, Block, Ridge, RidgeCV
from plastica.readouts.splits import LeaveOut

CLASSIFY = "task=classify", "task.path=series.csv", "task.target=y", "rule=none", "model.units=20"


def weighted_rows(rows, features):
    rng = np.random.default_rng(0)
    states = rng.normal(size=(rows, features))
    targets = states[:, :2] + rng.normal(size=(rows, 2))
    return Block(states, states[:, :0], targets, rng.uniform(0.1, 5, rows))


def oracle(block, alpha):
    return linear_model.Ridge(alpha).fit(block.states, block.targets, block.weights)


@pytest.mark.parametrize("features", [5, 60])
@pytest.mark.parametrize(
    "readout",
    [Ridge(alpha=2), RLS(alpha=2), RidgeCV(alphas=[2]), RidgeCV(alphas=[2], leave_one_out=True)],
)
def test_a_weighted_fit_is_that_of_scikit_learn(readout, features):
    block = weighted_rows(40, features)
    fitted = readout.fit_blocks([block.at(slice(15)), block.at(slice(15, None))], 40)
    expected = oracle(block, 2).predict(block.states)
    np.testing.assert_allclose(fitted.predict(block.states), expected, atol=1e-9)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("size", [1, 4])
def test_weighted_rows_are_left_out_as_by_fitting_again(size, exact):
    block = weighted_rows(20, 5)
    parts = np.arange(20).reshape(-1, size)
    splits = LeaveOut(
        block.states.copy(), block.targets, parts if size > 1 else None, exact, block.weights
    )
    expected = [
        oracle(block.at(np.delete(np.arange(20), part)), 2).predict(block.states[part])
        for part in parts
    ]
    np.testing.assert_allclose(splits.held_out(np.full(2, 2.0)), np.vstack(expected), atol=1e-9)


def test_rls_predicts_each_weighted_row_from_the_rows_before_it():
    block = weighted_rows(40, 5)
    learner = RLS(alpha=2).fit_blocks([block.at(slice(30))], 30)
    (outputs,) = learner.follow([block.at(slice(30, None))])
    expected = oracle(block.at(slice(39)), 2).predict(block.states[39:])
    np.testing.assert_allclose(outputs[-1:], expected, atol=1e-9)


def rare_events(steps=3000):
    rng = np.random.default_rng(0)
    events = (rng.random(steps) < 0.03).astype(int)
    return rng.normal(size=steps) + 1.5 * events, events


@pytest.mark.parametrize("alpha", [None, 1.0])
def test_class_weights_find_a_rare_class(alpha):
    signal, events = rare_events()
    signal = signal[:, None]

    def score(class_weight):
        esn = ESNClassifier(10, alpha=alpha, class_weight=class_weight, random_state=0)
        predicted = esn.fit(signal[:2000], events[:2000]).predict(signal[2000:])
        return balanced_accuracy_score(events[2000:], predicted)

    assert score(None) < 0.55
    assert score("balanced") > 0.7


def test_a_class_weight_is_a_sample_weight_and_is_saved():
    sequences = list(noise(30 * 8, 1).reshape(30, 8, 1))
    labels = np.array([int(sequence.mean() > 0.1) for sequence in sequences])
    by_class = ESNClassifier(10, class_weight={1: 7}, random_state=0).fit(sequences, labels)
    by_sample = ESNClassifier(10, random_state=0).fit(sequences, labels, 1 + 6 * labels)
    plain = ESNClassifier(10, random_state=0).fit(sequences, labels)
    probabilities = by_class.predict_proba(sequences)
    np.testing.assert_allclose(probabilities, by_sample.predict_proba(sequences))
    assert not np.allclose(probabilities, plain.predict_proba(sequences))

    by_class.save("model.npz")
    assert plastica.load("model.npz").class_weight == {1: 7}


@pytest.mark.parametrize("weights", [[1, 0, 1], [np.ones(200), np.zeros(200), np.ones(200)]])
def test_a_target_with_no_weight_changes_no_prediction(weights):
    sequences = list(noise(600, 1).reshape(3, 200, 1))
    targets = [np.roll(sequence[:, 0], 1) for sequence in sequences]
    spoilt = [targets[0], 5 - targets[1], targets[2]]

    def predictions(y):
        esn = ESNRegressor(10, alpha=1e-3, targets="step", random_state=0)
        return esn.fit(sequences, y, weights).predict(sequences[0])

    np.testing.assert_allclose(predictions(spoilt), predictions(targets), atol=1e-6)


@pytest.mark.parametrize(
    ("options", "weights", "message"),
    [
        ({}, np.ones(7), "one for each of the 100"),
        ({}, -np.ones(100), "from 0 up"),
        ({"class_weight": {2: 1}}, None, "no class 2"),
        ({"class_weight": {1: -1}}, None, "class_weight.1=-1"),
        ({"class_weight": "even"}, None, "balanced"),
        ({"readout": "lms"}, np.arange(100), "LMS cannot weigh"),
    ],
)
def test_unusable_weights_are_refused(options, weights, message):
    with pytest.raises(InputError, match=message):
        ESNClassifier(5, **options).fit(noise(100), np.arange(100) % 2, weights)


def test_the_command_line_weighs_the_network_and_its_linear_rival():
    signal, events = rare_events()
    write_series(x=signal, y=events, w=1 + 29 * events)
    by_class = job(*CLASSIFY, "task.inputs=x", "task.class_weight={1:30}")
    assert by_class.task.ranked_by == "balanced_accuracy"
    metrics = good_trial(by_class).metrics
    assert metrics["balanced_accuracy"] > 0.7
    assert metrics["linear_balanced_accuracy"] > 0.65

    by_column = good_trial(job(*CLASSIFY, "task.sample_weight=w")).metrics  # so w is no input
    assert by_column["log_loss"] == pytest.approx(metrics["log_loss"])
    with pytest.raises(InputError, match="LMS cannot weigh"):
        job(*CLASSIFY, "task.class_weight=balanced", "readout=lms")


def test_balanced_weights_count_only_the_training_labels():
    signal, events = rare_events(600)

    def trained_outputs():
        write_series(x=signal, y=events)
        made = job(*CLASSIFY, "task.class_weight=balanced")
        return made.task.run(made.data, made.subject, Streams(0)).predictor.predict(signal)

    before = trained_outputs()
    events[480:] = 1 - events[480:]
    np.testing.assert_array_equal(trained_outputs(), before)


def test_a_sequence_with_no_weight_does_not_move_a_regression():
    values = noise(40 * 6, 1).reshape(40, 6)
    weights = np.arange(40) % 4 > 0

    def error(targets):
        columns = {"id": np.arange(40), "y": targets, "w": 1 * weights}
        write_series(x=values.ravel(), **{key: np.repeat(columns[key], 6) for key in columns})
        write_series("test.csv", id=np.arange(60) // 6, x=values[:10].ravel(), y=np.arange(60) // 6)
        options = "task.sequence=id", "task.sample_weight=w", "task.test_path=test.csv"
        return good_trial(job("task=regress", *CLASSIFY[1:], *options)).metrics["rmse"]

    means = values.mean(axis=1)
    assert error(np.where(weights, means, -means)) == pytest.approx(error(means), rel=1e-4)
