"""Trained models of every kind. The fixtures were written with model format 3, and stay so."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import plastica
from plastica import InputError
from plastica.prediction.forecasting.predictors import BlendPredictor, LoopPredictor
from plastica.prediction.predictor import Predictor
from plastica.prediction.sequences import SequencePredictor
from plastica.prediction.steps import StepPredictor

STORED = Path(__file__).parent / "fixtures/models-v3"
EXPECTED = dict(np.load(STORED / "expected.npz"))
GIVEN = EXPECTED["given"]  # 50 steps of the columns a and b
KINDS = {
    "steps": StepPredictor,
    "sequences": SequencePredictor,
    "blend": BlendPredictor,
    "loop": LoopPredictor,
}


def stored(name):
    return plastica.load(STORED / f"{name}.npz")


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def assert_as_released(outputs, key):
    np.testing.assert_allclose(outputs, EXPECTED[key], rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("name", KINDS)
def test_a_stored_model_of_each_kind_gives_what_it_gave(name):
    released = stored(name)
    released.save("again.npz")
    for model in (released, Predictor.load("again.npz"), pickle.loads(pickle.dumps(released))):
        assert type(model) is KINDS[name]
        assert_as_released(model.predict(GIVEN), name)
        assert model.warm_up(GIVEN) == EXPECTED[f"{name}/warm_up"]
        assert model.has_intervals == (name in ("blend", "loop"))
        if model.has_intervals:
            assert_as_released(model.interval(GIVEN, 90), f"{name}/interval")
        else:
            assert_as_released(model.probabilities(model.predict(GIVEN)), f"{name}/probabilities")


@pytest.mark.parametrize("name", KINDS)
def test_the_base_class_builds_each_kind_from_its_parts(name):
    model = stored(name)
    optional = ("blend", "error_sizes", "recipe", "summary", "sharpness", "start_up")
    parts = [getattr(model, part) for part in optional]
    rebuilt = Predictor(model.blueprint, model.reservoir, model.readout, *parts)
    assert type(rebuilt) is KINDS[name]
    assert_as_released(rebuilt.predict(GIVEN), name)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_released_pickles_and_saved_estimators_give_what_they_gave():
    assert_as_released(stored("regressor").predict(GIVEN), "regressor")
    assert_as_released(unpickled("regressor").predict(GIVEN), "regressor")
    assert_as_released(unpickled("online").stream().predict(GIVEN), "online")
    assert_as_released(unpickled("classifier").predict_proba([GIVEN]), "classifier")
    assert_as_released(unpickled("loop").continue_series(GIVEN, 5), "loop/continued")


def test_a_model_refuses_what_only_another_kind_can_do():
    model = stored("steps")
    with pytest.raises(InputError, match="no intervals"):
        model.interval(GIVEN)
    with pytest.raises(InputError, match="closed_loop=true"):
        model.continue_series(GIVEN, 3)
    with pytest.raises(InputError, match="call predict for each sequence"):
        model.predict_each([GIVEN])
