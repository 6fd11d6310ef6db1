"""One file that holds several recordings, with a label at each step."""

import numpy as np
import pandas as pd
import pytest
from helpers import good_trial, job, noise, random_reservoir

from plastica import InputError
from plastica.core.streams import Streams
from plastica.interface.predict import predict_file
from plastica.networks.running import Simulation

CLASSIFY = "task=classify", "task.path=a.csv", "task.target=state", "task.sequence=recording"
SMALL = *CLASSIFY, "rule=none", "model.units=20"
STEPS = 60


def recordings(path="a.csv", count=10, seed=0, step=1.0):
    """The label is the sign of the input two steps earlier."""
    x = noise(count * STEPS, 1, seed)[:, 0]
    numbers = np.arange(len(x)) // STEPS
    frame = pd.DataFrame(
        {
            "recording": [f"r{number}" for number in numbers],
            "time": step * (np.arange(len(x)) % STEPS),
            "x": x,
            "state": np.where(np.roll(x, 2) > 0, "up", "down"),
            "who": [f"p{number % 3}" for number in numbers],
        }
    )
    frame.to_csv(path, index=False)
    return frame


def test_a_run_begins_afresh_at_each_restart():
    network = random_reservoir()
    inputs = noise(9000)
    restarts = [3, 4096, 5000]
    run = Simulation(network, inputs, restarts=restarts)
    features = np.vstack([block for _, block in run.features_at(np.arange(9000))])
    expected = np.vstack([network.run(part) for part in np.split(inputs, restarts)])
    np.testing.assert_allclose(features, expected, atol=1e-10)


def test_the_saved_model_gives_the_test_recordings_the_labels_that_were_scored(tmp_path):
    recordings()
    test = recordings("b.csv", count=3, seed=1)
    made = job(*SMALL, "task.test_path=b.csv", "task.washout=20", "rule=ip", "stays_on=true")
    outcome = made.task.run(made.data, made.subject, Streams(0))
    assert outcome.metrics["accuracy"] > 0.85 > outcome.metrics["previous_accuracy"]

    outcome.predictor.save("model.npz")
    predict_file("model.npz", "b.csv", [], None, tmp_path / "out.csv")
    predicted = pd.read_csv(tmp_path / "out.csv")
    assert predicted["series"].tolist() == test["recording"].tolist()
    scored = predicted[test["time"] >= 20][["p_down", "p_up"]].dropna()
    places = np.searchsorted(test.index[test["time"] >= 20], scored.index)
    assert len(scored) > 60
    np.testing.assert_allclose(scored, outcome.arrays["probabilities"][places], atol=1e-5)


def test_whole_recordings_and_whole_speakers_are_held_out():
    frame = recordings()
    for options, column in [((), "recording"), (("task.speaker=who",), "who")]:
        made = job(*SMALL, "task.scaling=unit_range", *options)
        problem = made.task.pose(made.data, Streams(0))
        values = problem.blueprint.features.scaler.invert(problem.inputs)[:, 0]
        rows = np.abs(values[:, None] - frame["x"].to_numpy()).argmin(axis=1)
        owners = frame[column].to_numpy()[rows]
        assert not set(owners[problem.train]) & set(owners[problem.test])
        assert set(owners[problem.test])
        assert all(fold.test[-1] < problem.test[0] for fold in problem.folds())


def test_a_single_odd_label_is_still_a_slip():
    frame = recordings().assign(state=lambda frame: frame["who"])
    frame.loc[70, "state"] = "p0"
    frame.to_csv("a.csv", index=False)
    with pytest.raises(InputError, match="the label of its sequence"):
        job(*SMALL)


def test_records_that_do_not_belong_together_are_refused_by_name():
    frame = recordings()
    with pytest.raises(InputError, match=r"task\.inputs names state, and so does task\.target"):
        job(*SMALL, "task.inputs=[x,state]")

    frame.drop(columns="x").to_csv("b.csv", index=False)
    with pytest.raises(InputError, match=r"b\.csv lacks the column x"):
        job(*SMALL, "task.test_path=b.csv")

    recordings("b.csv", step=0.5)
    with pytest.raises(InputError, match=r"'r0' of b\.csv has a time step of 0\.5"):
        job(*SMALL, "task.test_path=b.csv")

    frame.loc[frame["recording"] == "r4", "time"] *= 2
    frame.to_csv("a.csv", index=False)
    with pytest.raises(InputError, match=r"'r4' of a\.csv has a time step of 2"):
        job(*SMALL)


def test_refits_and_an_online_readout_work_on_recordings():
    recordings()
    assert good_trial(job(*SMALL, "task.refits=true")).metrics["accuracy"] > 0.85
    assert good_trial(job(*SMALL, "readout=rls")).metrics["online"] == 1
