"""A forecaster reads a series in pieces as it would read it whole, with a state of bounded size."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import job, noise
from scipy.signal import lfilter

import plastica
from plastica.core import storage
from plastica.core.streams import Streams
from plastica.prediction.checking import Checked
from plastica.prediction.forecasting.resuming import state_to_replay

SMALL = "task=forecast", "task.path=a.csv", "model.units=10", "task.linear_lags=0", "rule=none"
SMALL += "readout.alpha=0.1", "task.horizons=[2,5]", "task.season=6"
STAYS_ON = "rule=ip", "rule.epochs=1", "stays_on=true"
ALONE = "task.blend=false"  # the network then has a say in every forecast
KINDS = {
    "blend": ("task.target=[y,growth]", "task.inputs=[y,growth]"),
    "filters": ("task.target=y", "task.inputs=[y]", "task.bands=2", "task.lags=3", ALONE),
    "known": ("task.target=y", "task.inputs=[y,u,growth]", "task.known=u", *STAYS_ON),
    "pooled": ("task.target=y", "task.inputs=[y]", "task.series=run", "task.lags=40", ALONE),
    "counts": ("task.target=count", "task.inputs=[count]", ALONE),
    "no anchors": ("task.target=y", "task.inputs=[u]", "task.known=u", ALONE),
    "loop": ("task.target=count", "task.inputs=[count]", "task.closed_loop=true"),
    "known loop": ("task.target=y", "task.known=u", "task.closed_loop=true", *STAYS_ON),
}
STEPS = 800


def system(steps, seed=0):
    """y keeps to a level, has a season and follows u. The growth has a season too."""
    u, error, drift = noise(steps, 3, seed).T
    time = np.arange(steps)
    season = np.sin(time * np.pi / 3)
    y = lfilter([1, 0.5], [1, -0.6], u) + 2 * season + 0.2 * error
    growth = np.exp(time / 300 + 0.2 * season + 0.03 * drift.cumsum())
    return pd.DataFrame({"y": y, "u": u, "growth": growth, "count": np.round(y).clip(0)})


@pytest.fixture(scope="module", params=KINDS)
def model(request, tmp_path_factory):
    frame = system(400)
    if request.param == "pooled":
        frame["run"] = np.repeat(["a", "b"], 200)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("streams"))
        frame.to_csv("a.csv", index=False)
        made = job(*SMALL, *KINDS[request.param])
        return made.task.run(made.data, made.subject, Streams(0)).predictor


def eventful(model, rng):
    """The model's inputs with shifts of level, a lone negative count, and short and long gaps."""
    frame = system(STEPS, rng.integers(100))
    frame.loc[rng.integers(100, 300) :, "y"] += 9
    frame.loc[rng.integers(600, 700) :, "u"] += 3
    frame.loc[rng.integers(300, 400), "count"] = -1
    values = frame[list(model.schema.inputs)].to_numpy(copy=True)
    values[rng.random(values.shape) < 0.05] = np.nan
    values[: rng.integers(20), -1] = np.nan
    values[rng.integers(400, 440) : 450] = np.nan
    return values


def saved_and_loaded(stream):
    stream.save("stream.npz")
    return plastica.load("stream.npz")


def counting(method, lengths):
    def counted(network, inputs, state):
        lengths.append(len(inputs))
        return method(network, inputs, state)

    return counted


def test_pieces_give_the_forecasts_of_the_whole(model):
    rng = np.random.default_rng(0)
    values = eventful(model, rng)
    cuts = rng.integers(1, STEPS - 2, 6)
    ends = np.unique([1, 2, 9, 445, *cuts, *cuts[:3] + 1, *cuts[:3] + 2, STEPS])
    renewals = [saved_and_loaded, copy.deepcopy, lambda stream: pickle.loads(pickle.dumps(stream))]
    stream = model.stream()
    for number, piece in enumerate(np.split(values, ends[:-1])):
        end = ends[number]
        forecasts = stream.predict(Checked.whole(piece))
        # A piece cannot know what follows it, neither a plan nor a column's first value.
        whole = model.predict(Checked.whole(values[:end]))[end - len(piece) :]
        is_given = ~np.isnan(forecasts)
        assert is_given.all() or model.schema.known
        np.testing.assert_allclose(forecasts[is_given], whole[is_given], rtol=1e-7, atol=1e-9)
        if len(piece) > 20:
            np.testing.assert_array_equal(np.isnan(whole), ~is_given)
        if number % 4 == 3:
            stream = renewals[number // 4 % 3](stream)


def test_neither_the_state_nor_the_work_grows_with_the_stream(model, monkeypatch):
    values = system(1500)[list(model.schema.inputs)].to_numpy()
    stream = model.stream()
    sizes = []
    for piece in np.split(values, [400, 410, 1490]):
        stream.predict(piece)
        sizes.append(sum(array.nbytes for array in storage.pack("state", stream.state).values()))
    assert sizes[-1] <= sizes[0]

    steps_run = []
    network = type(model.reservoir)
    for name in ("advance", "snapshots"):
        monkeypatch.setattr(network, name, counting(getattr(network, name), steps_run))
    stream.predict(values[:10])
    assert 10 <= sum(steps_run) <= 2 * (10 + 2)  # two views, and a known input leads by 2 steps


def test_a_state_of_the_whole_history_or_a_copy_goes_on(model):
    values = system(500)[list(model.schema.inputs)].to_numpy()
    _, state = model.advance(values[:400], model.reservoir.initial_state())
    whole = model.predict(values)[400:]
    for each in (state.copy(), state):
        np.testing.assert_allclose(model.advance(values[400:], each)[0], whole, atol=1e-9)
    if model.blend or model.schema.known:
        replayed, _ = model.advance(values[400:], state_to_replay(values[:400]))
        np.testing.assert_allclose(replayed, whole, atol=1e-9)


def test_a_pickled_state_of_the_last_release_finds_its_class():
    assert pickle.loads(b"cplastica.predictor\n_History\n.") is type(state_to_replay(np.ones(1)))


def test_any_stored_array_keeps_its_attributes_in_a_copy():
    array = np.ones(2).view(storage.StorableArray)
    array.steps = 3
    assert copy.deepcopy(array).steps == array.copy().steps == 3
