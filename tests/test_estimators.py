import pickle
import subprocess
import sys
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import good_trial, job, noise
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import plastica
from plastica import ESNClassifier, ESNRegressor, models, readouts, rules
from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.estimators import CautionWarning, DataWarning
from plastica.evaluation.start_up import fit_start_up

X = noise(400)
Y = np.roll(X[:, 0], 2) - X[:, 1]

CANNOT_HOLD = {
    "check_methods_sample_order_invariance": "an output depends on the rows before it",
    "check_methods_subset_invariance": "a row predicted alone has lost its past",
    "check_sample_weight_equivalence_on_dense_data": "a repeated row is one more step in time",
}


@parametrize_with_checks(
    [
        ESNRegressor(20, random_state=0),
        ESNClassifier(20, rules.GaussianIP(epochs=1), random_state=0),
    ],
    expected_failed_checks=lambda _: CANNOT_HOLD,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def fitted(**options):
    return ESNRegressor(30, random_state=0, **options).fit(X, Y)


def test_it_learns_what_needs_memory_and_leaves_its_arguments_alone():
    assert fitted().score(X, Y) > 0.95
    np.testing.assert_array_equal(X, noise(400))


def test_predict_has_no_effect_and_a_stream_continues():
    esn = fitted()
    whole, stream = esn.predict(X), esn.stream()
    pieces = [stream.predict(piece) for piece in np.split(X, [1, 150])]
    np.testing.assert_allclose(np.concatenate(pieces), whole, atol=1e-9)
    np.testing.assert_array_equal(esn.predict(X), whole)
    assert abs(esn.predict(X[150:])[0] - whole[150]) > 1e-3


def test_a_grid_search_reaches_into_a_chain():
    rule = rules.Chain(
        rules.AntiHebbian(epochs=1), ip=rules.GaussianIP(learning_rate=1e-3, epochs=3)
    )
    pipeline = make_pipeline(StandardScaler(), ESNRegressor(20, rule, random_state=0))
    grid = {"esnregressor__rule__ip__std": [0.2, 0.6], "esnregressor__rule__0__epochs": [0, 1]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2), error_score="raise").fit(X, Y)
    assert len(set(search.cv_results_["mean_test_score"])) == 4
    assert rule.rules["ip"].std == 0.5
    assert clone(search.best_estimator_[-1]).rule == search.best_estimator_[-1].rule
    with pytest.raises(InputError, match="no parameter 'sdt'"):
        pipeline.set_params(esnregressor__rule__ip__sdt=1)


def test_lists_of_sequences():
    sequences = [np.sin(np.arange(15 + i % 7)[:, None] * (0.2 + i % 2) + i) for i in range(40)]
    labels = ["slow", "fast"] * 20
    whole = ESNClassifier(20, random_state=0).fit(sequences, labels)
    assert whole.predict(sequences).tolist() == labels
    assert whole.predict_proba(sequences[:3]).shape == (3, 2)

    targets = [2 * sequence[:, 0] for sequence in sequences]
    by_step = ESNRegressor(20, random_state=0).fit(sequences, targets)
    assert list(map(len, by_step.predict(sequences))) == list(map(len, sequences))
    assert by_step.score(sequences, targets) > 0.99


@pytest.mark.slow
def test_a_saved_estimator_is_the_same_in_a_fresh_process():
    frame = pd.DataFrame(X, columns=["a", "b"])
    rule = rules.Chain(rules.HADSP(), rules.MatchedControl(rules.Oja()))
    esn = ESNRegressor(30, rule, model="excitatory", random_state=0).fit(frame, Y)
    plastica.save(esn, "esn.plastica")
    frame.to_pickle("x.pkl")
    code = (
        "import plastica, pandas; "
        "plastica.load('esn.plastica').predict(pandas.read_pickle('x.pkl')).tofile('y')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    np.testing.assert_array_equal(np.fromfile("y"), esn.predict(frame))
    assert ESNRegressor.load("esn.plastica").get_params() == esn.get_params()
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(esn)).predict(frame), esn.predict(frame)
    )
    with pytest.raises(ValueError, match="feature names"):
        plastica.load("esn.plastica").predict(frame[["b", "a"]])


def test_a_saved_classifier_keeps_its_labels():
    labels = np.where(Y > 0, 7, -3)
    esn = ESNClassifier(20, random_state=1).fit(X, labels)
    esn.save("esn.npz")
    np.testing.assert_array_equal(ESNClassifier.load("esn.npz").predict(X), esn.predict(X))


@pytest.mark.slow
def test_importing_the_library_loads_none_of_the_pipeline():
    code = (
        "import sys; from plastica import Reservoir, ESNRegressor, rules; "
        "assert not {'hydra', 'mlflow', 'matplotlib', 'torch'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_components_are_taken_by_config_name_or_as_objects():
    by_name = fitted(model="leaky", rule="synergistic", readout="polynomial")
    model = models.Signed(
        units=30,
        density=0.1,
        spectral_radius=0.8,
        input_scaling=0.1,
        constant_input=0.0,
        leak=0.5,
        activation="sigmoid",
    )
    rule = rules.Simultaneous(rules.AntiOja(learning_rate=1e-5, epochs=20), rules.ExponentialIP())
    by_object = fitted(model=model, rule=rule, readout=readouts.Ridge(input_degree=3))
    np.testing.assert_array_equal(by_name.predict(X), by_object.predict(X))
    by_object.save("esn.npz")
    assert plastica.load("esn.npz").get_params() == by_object.get_params()


def test_nested_parameters_reach_into_a_component_that_was_given_by_name():
    esn = ESNRegressor(20, "hadsp", model="composed", readout="ridge_cv")
    esn.set_params(model__cell__leak=0.5, rule__window=7, readout__alphas=[3.0]).fit(X, Y)
    assert (esn.reservoir_.units, esn.reservoir_.leak, esn.rule.window) == (20, 0.5, 7)
    assert esn.predictor_.readout.alpha == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "leaky", "leak": 0.2}, "leak=0.2: .* set model__leak"),
        ({"readout": "ridge_cv", "alpha": 1.0}, "alpha=1.0: .* set readout__alpha"),
        ({"rule": "hadps"}, "no such rule. Did you mean hadsp"),
        ({"rule": rules.HADSP}, r"is a class. Pass HADSP\(...\)"),
        ({"model": "izhikevich"}, "must be a plastica.models.Model"),
        ({"rule": "ip_exponential"}, "use model=sigmoid"),
    ],
)
def test_a_setting_that_would_be_ignored_or_cannot_work_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        fitted(**options)


@pytest.mark.parametrize("name", ["growing", "gru"])
def test_a_trained_model_is_fitted_and_saved(name):
    if name == "gru":
        pytest.importorskip("torch", reason="the extra 'gru' is not installed")
    esn = ESNRegressor(20, model=name, random_state=0)
    esn.set_params(**{"model__updates": 30} if name == "gru" else {}).fit(X, Y).save("esn.npz")
    assert np.abs(esn.predict(X) - Y)[50:].mean() < 0.2
    np.testing.assert_array_equal(plastica.load("esn.npz").predict(X), esn.predict(X))


def test_an_estimator_and_a_task_with_the_same_settings_train_the_same_model():
    sequences, labels = noise(30 * 12).reshape(30, 12, 2), np.arange(30) % 3
    np.savez("a.npz", X=sequences, y=labels)
    files = "task=classify", "task.path=a.npz", "task.test_path=a.npz", "task.scaling=well_covered"
    made = job(*files, "model=leaky", "model.units=20", "rule=ip_exponential", "readout=polynomial")
    options = {"model": "leaky", "readout": "polynomial", "scaling": "well_covered"}
    esn = ESNClassifier(20, "ip_exponential", random_state=0, **options).fit(sequences, labels)
    expected = good_trial(made).arrays["probabilities"]
    np.testing.assert_allclose(esn.predict_proba(sequences), expected, atol=1e-9)


def delayed_map(steps=2000):
    z = [1.2] * 18
    for _ in range(steps + 200):
        z.append(0.9 * z[-1] + 0.2 * z[-18] / (1 + z[-18] ** 10))
    return np.array(z[-steps:])


def test_no_transient_reaches_a_score_or_a_search():
    series = delayed_map()
    x, y = series[:-5, None], series[5:]
    esn = ESNRegressor(60, random_state=0).fit(x[:1500], y[:1500])
    assert (
        min(
            esn.score(x[first : first + 300], y[first : first + 300])
            for first in range(1500, 1600, 7)
        )
        > 0.98
    )
    grid = {"alpha": [1e-10, 1e-1]}
    search = GridSearchCV(ESNRegressor(60, random_state=0), grid, cv=TimeSeriesSplit(2)).fit(x, y)
    assert search.best_params_ == {"alpha": 1e-10}


def test_a_window_as_long_as_the_outputs_is_a_question():
    windows = np.lib.stride_tricks.sliding_window_view(delayed_map(300), 16)
    x, y = windows[:, :8, None], windows[:, 8:]
    with pytest.raises(InputError, match='targets="sequence"'):
        ESNRegressor(20).fit(x, y)
    whole = ESNRegressor(20, targets="sequence", random_state=0).fit(x, y)
    assert whole.predictor_.schema.pooling
    assert whole.score(x, y) > 0.9
    assert (
        ESNRegressor(20, targets="step", random_state=0).fit(x, 2 * x[..., 0]).predict(x).shape
        == y.shape
    )


def test_object_and_padded_arrays_are_the_sequences_that_they_hold():
    listed = [noise(12 + n % 5, seed=n) + n % 2 for n in range(30)]
    labels, steps = np.arange(30) % 2, [own[:, 0] for own in listed]
    objects = np.fromiter(listed, object, 30)
    padded = np.array(
        [np.pad(own, ((0, 16 - len(own)), (0, 0)), constant_values=np.nan) for own in listed]
    )
    classifier, regressor = ESNClassifier(10, random_state=0), ESNRegressor(10, random_state=0)
    expected = cross_val_predict(classifier, listed, labels, cv=2, method="predict_proba")
    for form in (objects, padded):
        np.testing.assert_array_equal(
            cross_val_predict(classifier, form, labels, cv=2, method="predict_proba"), expected
        )
    assert regressor.fit(padded, padded[..., :1]).score(padded, padded[..., :1]) > 0.999
    by_step = cross_val_predict(regressor, objects, np.fromiter(steps, object, 30), cv=2)
    np.testing.assert_allclose(np.concatenate(by_step), np.concatenate(steps), atol=0.01)
    as_lists = cross_val_predict(regressor, listed, np.fromiter(steps, object, 30), cv=2)
    assert all(map(np.array_equal, as_lists, by_step))
    assert isinstance(clone(regressor).fit(listed, steps).predict(listed), list)
    assert cross_val_predict(regressor, X, X[:, 0], cv=3).shape == (400,)


def test_a_radius_of_zero_has_no_recurrence_and_no_seed_follows_numpys():
    assert fitted(spectral_radius=0).reservoir_.weights.nnz == 0

    def weights(seed):
        np.random.seed(seed)  # noqa: NPY002
        return ESNRegressor(5).fit(X[:30], Y[:30]).reservoir_.input_weights.tolist()

    assert weights(1) == weights(1) != weights(2)


def test_a_float_seed_and_a_pipeline_get_plain_messages():
    with pytest.raises(InputError, match=r"random_state=1\.5: must be a whole number"):
        ESNRegressor(random_state=1.5).fit(X, Y)
    with pytest.raises(InputError, match=r"not a Pipeline.*pipeline\[-1\]"):
        plastica.save(make_pipeline(StandardScaler(), fitted()), "model.npz")


@pytest.mark.parametrize("count", [1, 4, 12])
@pytest.mark.parametrize("kind", [ESNRegressor, ESNClassifier])
def test_targets_in_the_washout_change_no_prediction(kind, count):
    sequences = np.split(noise(480, 1), count)
    targets = [np.sign(np.roll(sequence[:, 0], 1)) for sequence in sequences]

    def outputs(in_washout=None):
        y = [rows.copy() for rows in targets]
        if in_washout is not None:
            for rows in y:
                rows[:20] = in_washout
        given = (sequences, y) if count > 1 else (sequences[0], y[0])
        esn = kind(10, washout=20, random_state=0).fit(*given)
        return getattr(esn, "predict_proba", esn.predict)(noise(60, 1, seed=1))

    expected = outputs()
    np.testing.assert_array_equal(outputs(50), expected)
    np.testing.assert_array_equal(outputs(np.nan), expected)


@pytest.mark.parametrize("count", [1, 12])
def test_the_start_up_readouts_are_fitted_after_the_washout(count):
    # The target is the present input, so a single wrong row in their fit would show.
    sequences = np.split(noise(720, 1), count)
    esn = ESNRegressor(10, washout=40, random_state=0).fit(sequences, sequences)
    network, inputs = (
        esn.reservoir_,
        [esn.predictor_.blueprint.features.apply(x) for x in sequences],
    )
    targets = [np.vstack([np.full((40, 1), 50.0), x[40:]]) for x in sequences]
    useless = replace(esn.predictor_.readout, intercept=np.array([1e3]))
    stages = fit_start_up(network, readouts.Ridge(input_degree=1), useless, inputs, targets, 40)
    outputs = replace(esn.predictor_, readout=useless, start_up=stages).predict(sequences[0])
    np.testing.assert_allclose(outputs[:31], sequences[0][:31], atol=1e-3)


@pytest.mark.parametrize("rate", [0.3, 1.9])
def test_a_readout_that_blows_up_raises(rate):
    with pytest.raises(DivergenceError, match="blew up"):
        fitted(readout=readouts.LMS(learning_rate=rate, normalised=False))


def test_so_does_a_readout_of_ones_own():
    class Overshooting(readouts.Ridge):
        def fit_blocks(self, blocks, rows):
            fit = super().fit_blocks(blocks, rows)
            return replace(fit, weights=1e4 * fit.weights)

    with pytest.raises(DivergenceError, match="on training data"):
        fitted(readout=Overshooting())


def test_what_lies_under_a_mask_is_never_used():
    esn = fitted(readout="rls")
    masked_x = np.ma.masked_where(np.arange(X.size).reshape(X.shape) == 601, X)
    masked_y = np.ma.masked_where(np.arange(len(Y)) == 300, Y)
    nullable = pd.DataFrame(masked_x).astype("Float64").astype(object)
    for attempt in (
        lambda: clone(esn).fit(masked_x, Y),
        lambda: clone(esn).fit([X, masked_x], [Y, Y]),
        lambda: clone(esn).fit([X, nullable], [Y, Y]),
        lambda: clone(esn).fit(X, masked_y),
        lambda: clone(esn).fit([X, X], [Y, masked_y]),
        lambda: ESNClassifier(5).fit(X, masked_y > 0),
        lambda: esn.predict(masked_x),
        lambda: esn.predict(nullable),
        lambda: esn.score(X, masked_y),
        lambda: esn.stream().predict(masked_x),
        lambda: esn.stream().partial_fit(X, masked_y),
    ):
        with pytest.raises(ValueError, match="contains NaN"):
            attempt()


def test_an_estimator_holds_dated_rows_to_their_order_and_step():
    frame = pd.DataFrame(X, pd.date_range("2024", periods=len(X)))
    ESNRegressor(10, random_state=0).fit(frame, Y).save("daily.npz")
    esn = plastica.load("daily.npz")
    hourly = frame.set_axis(pd.date_range("2024", periods=len(X), freq="h"))
    with pytest.raises(InputError, match=r"step of 1 hour.*steps of 1 day"):
        esn.predict(hourly)
    with pytest.raises(InputError, match="oldest to the newest"):
        clone(esn).fit(frame[::-1], Y)
    with pytest.warns(DataWarning, match="skips some times"):
        esn.predict(frame.drop(frame.index[100]))

    stream = esn.stream()
    by_row = [stream.predict(frame[row : row + 1])[0] for row in range(5)]
    np.testing.assert_allclose(by_row, esn.predict(X[:5]), atol=1e-9)
    with pytest.raises(InputError, match="repeats a time"):
        stream.predict(frame[4:5])


def test_named_targets_are_matched_by_name():
    y = pd.DataFrame({"p": Y, "q": X[:, 0]})
    swapped = y[["q", "p"]]
    esn = ESNRegressor(10, readout="rls", random_state=0)
    expected = esn.fit([X, X], [y, y]).predict(X)
    np.testing.assert_array_equal(esn.fit([X, X], [y, swapped]).predict(X), expected)
    assert esn.score(X, swapped) == esn.score(X, y)
    learnt = [esn.stream().partial_fit(X, targets).predict(X) for targets in (y, swapped)]
    np.testing.assert_array_equal(*learnt)


@pytest.mark.parametrize("rule", ["hadsp", rules.Chain(rules.HADSP(), rules.GaussianIP(epochs=1))])
def test_a_rule_that_grows_synapses_gets_its_own_model_unless_another_is_named(rule):
    by_default = fitted(rule=rule)
    assert by_default.reservoir_.spectral_radius < 1.5
    expected = fitted(rule=rule, model="excitatory").predict(X)
    np.testing.assert_array_equal(by_default.predict(X), expected)
    assert fitted(rule=rule, model="esn").reservoir_.weights.min() < 0


def test_a_trials_cautions_become_warnings_and_a_sound_fit_has_none():
    with pytest.warns(CautionWarning, match="connection"):
        fitted(model="excitatory")
    with pytest.warns(CautionWarning, match="saturated"):
        fitted(input_scaling=1e3)
    with warnings.catch_warnings(action="error"):
        fitted()
