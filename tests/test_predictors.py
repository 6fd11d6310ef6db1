"""Trained models of every kind. The fixtures were written with model format 3, and stay so."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, read_csv

import plastica
from plastica import InputError
from plastica.core.errors import DivergenceError
from plastica.prediction.checking import DataWarning
from plastica.prediction.forecasting.predictors import BlendPredictor, LoopPredictor
from plastica.prediction.predictor import Predictor
from plastica.prediction.sequences import SequencePredictor
from plastica.prediction.steps import StepPredictor
from plastica.tracking.pyfunc import _load_pyfunc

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


DAYS = pd.date_range("2024-01-01", periods=len(GIVEN))
FRAME = pd.DataFrame({"date": DAYS, "b": GIVEN[:, 1], "a": GIVEN[:, 0]})


def with_schema(model, **changes):
    schema = replace(model.schema, **changes)
    return replace(model, blueprint=replace(model.blueprint, schema=schema))


def daily(name):
    return with_schema(stored(name), time_step="1 day")


def ways_in(model):
    """Each way of giving a forecaster some data in Python, as a function of that data."""
    model.save("logged.npz")
    return [
        model.predict,
        model.interval,
        lambda data: plastica.refit(model, data).predict(GIVEN),
        _load_pyfunc("logged.npz").predict,
    ]


def test_columns_are_found_by_name_in_any_order_and_letter_case_or_are_refused():
    for use in ways_in(stored("blend")):
        np.testing.assert_array_equal(use(FRAME.rename(columns=str.title)), use(GIVEN))
        np.testing.assert_array_equal(use(pd.DataFrame(GIVEN)), use(GIVEN))
        with pytest.raises(InputError, match=r"no column 'a'\. It has b, c"):
            use(pd.DataFrame(GIVEN, columns=["b", "c"]))
        with pytest.raises(InputError, match="2 columns called 'a'"):
            use(pd.concat([FRAME, FRAME["a"]], axis=1))


def test_a_named_series_is_not_taken_for_another():
    model = plastica.load(STORED.parent / "model-v3.npz")
    y = pd.Series(GIVEN[:, 0])
    np.testing.assert_array_equal(model.predict(y.rename("Y")), model.predict(y))
    with pytest.raises(InputError, match="no column 'y'"):
        model.predict(y.rename("x"))


def test_columns_without_names_are_found_by_their_number_in_training():
    model = with_schema(stored("steps"), inputs=["2", "1"])
    assert_as_released(model.predict(pd.DataFrame(GIVEN[:, ::-1])), "steps")
    with pytest.raises(InputError, match="either way"):
        model.predict(GIVEN)


def test_every_kind_of_gap_is_the_same_gap():
    model = with_schema(stored("blend"), reading={"missing": ["a=-7"]})
    with_nan = GIVEN.copy()
    with_nan[45, 0] = np.nan
    hidden = np.ma.masked_equal(np.nan_to_num(with_nan, nan=1e6), 1e6)
    nullable = pd.DataFrame(with_nan, columns=["a", "b"]).astype("Float64")
    marked = np.nan_to_num(with_nan, nan=-7)
    forms = [hidden, nullable, nullable.astype(object), nullable.to_numpy(), marked]
    forms.append(pd.DataFrame(marked, columns=["A", "B"]))
    for use in ways_in(model):
        expected = use(with_nan)
        for form in forms:
            np.testing.assert_array_equal(use(form), expected)


def test_a_time_without_a_row_is_a_gap_as_on_the_command_line():
    frame = FRAME.drop(index=46)
    frame.to_csv("holed.csv", index=False)
    assert cli("predict", STORED / "blend.npz", "holed.csv", "-o", "out.csv") == 0
    expected = [float(row["a"]) for row in read_csv("out.csv")[-3:]]
    for form in (frame, frame.set_index("date"), pd.read_csv("holed.csv")):
        outputs = stored("blend").predict(form)
        assert len(outputs) == len(frame)
        np.testing.assert_allclose(outputs[-3:, 0], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.assign(date=pd.date_range("2024", periods=50, freq="h")), "step of 1 hour"),
        (FRAME.assign(date=pd.bdate_range("2024", periods=50)), "step of 1 working day"),
        (FRAME.assign(a=np.r_[GIVEN[1:, 0], np.inf]), "infinite"),
        (FRAME.assign(a=np.nan), "no value at all for a"),
        (FRAME.iloc[[*range(40), 41, 40, *range(42, 50)]], "out of order"),
        (FRAME.iloc[[*range(50), 49]], "repeats a time"),
    ],
)
def test_python_and_the_command_line_refuse_the_same_data(frame, message, capsys):
    for use in ways_in(daily("blend")):
        with pytest.raises(InputError, match=message):
            use(frame)
    frame.to_csv("given.csv", index=False)
    for command in ("predict", "refit"):
        assert cli(command, "logged.npz", "given.csv", "--output", "out") == 2
        assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("step", "frequency", "rows"),
    [("1 month", "ME", 2), ("1 working day", "B", 3), ("1 working day", "B", 30)],
)
def test_a_step_whose_length_varies_is_the_same_step(step, frequency, rows):
    index = pd.date_range("2024-01-05", periods=rows, freq=frequency)  # from a Friday
    frame = pd.DataFrame(GIVEN[:rows], index, ["a", "b"])
    outputs = with_schema(stored("steps"), time_step=step).predict(frame)
    np.testing.assert_allclose(outputs, EXPECTED["steps"][:rows], rtol=1e-6, atol=1e-8)


def test_rows_that_no_output_can_line_up_with_are_refused_but_can_be_refitted():
    model = stored("blend")
    two = pd.concat([FRAME.assign(shop="x"), FRAME.assign(shop="y", a=-FRAME["a"])])
    with pytest.raises(InputError, match="oldest to the newest"):
        model.predict(FRAME[::-1])
    with pytest.raises(InputError, match="2 series"):
        model.predict(two)
    for table, arrays in ((FRAME[::-1], GIVEN), (two, [GIVEN, GIVEN * [-1, 1]])):
        from_table = plastica.refit(model, table).predict(GIVEN)
        np.testing.assert_array_equal(from_table, plastica.refit(model, arrays).predict(GIVEN))


def test_doubtful_data_gets_a_warning_and_an_infinite_array_is_refused():
    model = daily("blend")
    with pytest.warns(DataWarning, match="not evenly spaced"):
        model.predict(FRAME[FRAME.index % 3 > 0])
    with pytest.warns(DataWarning, match="-9999 lies far"):
        model.predict(np.vstack([GIVEN, [-9999, 0]]))
    with pytest.warns(DataWarning, match="no value at all for b"):
        model.predict(FRAME.assign(b=np.nan))
    with pytest.raises(InputError, match=r"values\[50, 1\] is inf"):
        model.predict(np.vstack([GIVEN, [0, np.inf]]))


def test_the_padding_of_a_sequence_is_no_part_of_it():
    padded = np.vstack([GIVEN, np.full((20, 2), np.nan)])
    assert_as_released(stored("sequences").predict_each([padded]), "sequences")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["steps", "sequences", "loop"])
def test_outputs_that_blow_up_are_not_returned(name):
    model = stored(name)
    model = replace(model, readout=replace(model.readout, weights=np.nan * model.readout.weights))
    with pytest.raises(DivergenceError, match="blew up"):
        model.predict(GIVEN)
    if name == "loop":
        with pytest.raises(DivergenceError, match="blew up"):
            model.interval(GIVEN)
        model.save("blown.npz")
        FRAME.to_csv("given.csv", index=False)
        assert cli("predict", "blown.npz", "given.csv") == 2


@pytest.mark.parametrize("path", ["models-v3/regressor.npz", "model-v1.npz", "model-v2.npz"])
def test_a_series_in_pieces_gives_the_outputs_of_the_whole(path):
    model = Predictor.load(STORED.parent / path)
    values = GIVEN[:, : len(model.schema.inputs)].copy()
    values[30] = np.nan
    state = model.reservoir.initial_state()
    pieces = []
    for piece in np.split(values, [1, 4, 30, 31]):
        outputs, state = model.advance(piece, state)
        pieces.append(outputs)
    np.testing.assert_allclose(np.vstack(pieces), model.predict(values), rtol=1e-7)
    assert len(state.recent_values) <= 3  # these models have at most two lags


def test_a_saved_forecaster_remembers_the_time_step_of_its_training_data():
    days = pd.Series(np.sin(np.arange(120) / 4), pd.date_range("2024", periods=120), name="y")
    small = ("rule=none", "model.units=5", "trials=1", "report.enabled=false")
    result = plastica.run(days, *small, "save_model=true", "tracking.enabled=false")
    model = plastica.load(next(result.out.glob("models/*/*.npz")))
    with pytest.raises(InputError, match=r"step of 7 days.*steps of 1 day"):
        model.predict(days[::7])
