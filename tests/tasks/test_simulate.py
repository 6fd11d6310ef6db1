"""``task=simulate``: what reaches the model, what is chosen, and what is kept and refused."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, good_trial, job, plan, random_reservoir, run
from scipy.signal import lfilter

import plastica
from plastica import DivergenceError, InputError
from plastica.core.streams import Streams
from plastica.data import public
from plastica.estimators import ESNSimulator
from plastica.evaluation import arx, simulation_choice
from plastica.evaluation.records import Record, folds_of, saturation_limits
from plastica.evaluation.simulation import Simulating
from plastica.networks.contract import Network
from plastica.readouts import FittedReadout

ON_FILE = ["task=simulate", "task.path=train.csv", "task.target=y", "rule=none", "model.units=20"]
SETTLED = ["task.lags=3", "task.feedback_scaling=0.5", "choose=[]", "model.input_scaling=0.3"]
LOOP = [*ON_FILE, *SETTLED, "task.feedback=true", "task.linear_lags=0"]
TWO_FILES = [*LOOP, "task.test_path=test.csv"]


def system(steps, seed=0, bend=0.4):
    """A resonance behind a parabola, in odd units."""
    inputs = np.random.default_rng(seed).uniform(-1, 1, steps)
    outputs = lfilter([0, 0.3], [1, -1.5, 0.8], inputs + bend * inputs**2)
    return pd.DataFrame({"u": 500 + 20 * inputs, "y": 3 + 0.001 * outputs})


def write_both(**options):
    system(500, **options).to_csv("train.csv", index=False)
    test = system(600, seed=1, **options)[100:]
    test.to_csv("test.csv", index=False)
    return test


def outcome_of(*overrides):
    made = job(*overrides)
    return made.task.run(made.data, made.subject, Streams(0))


def rmse(simulated, measured):
    return np.sqrt(np.mean((np.ravel(simulated) - np.ravel(measured)) ** 2))


def test_only_the_first_outputs_of_a_test_record_reach_the_model():
    test = write_both()
    clean = outcome_of(*TWO_FILES).arrays["simulated"]

    def with_outputs_raised(rows):
        spoilt = test.copy()
        spoilt.iloc[rows, 1] += 0.001
        spoilt.to_csv("test.csv", index=False)
        return outcome_of(*TWO_FILES).arrays["simulated"]

    assert np.array_equal(with_outputs_raised(slice(50, None)), clean)
    assert not np.array_equal(with_outputs_raised(slice(49, 50)), clean)


def test_the_choice_is_the_same_whatever_the_test_record_holds():
    test = write_both()
    choosing = [*ON_FILE, "task.test_path=test.csv", "task.candidates=1", "task.linear_lags=0"]
    before = outcome_of(*choosing)
    (test[::-1] * [1.01, 1.0001]).to_csv("test.csv", index=False)
    after = outcome_of(*choosing)
    assert after.metrics["rmse"] != before.metrics["rmse"]
    assert after.arrays["chosen"].tolist() == before.arrays["chosen"].tolist()
    assert np.array_equal(after.predictor.readout.weights, before.predictor.readout.weights)


def test_a_run_chooses_feedback_for_a_long_memory_and_says_what_it_chose(capsys):
    inputs = np.random.default_rng(0).normal(size=500)
    ringing = lfilter([1], [1, -1.8, 0.98], inputs + 0.2 * inputs**2)
    pd.DataFrame({"u": inputs, "y": ringing}).to_csv("train.csv", index=False)
    given = ["task.candidates=1", "task.linear_lags=2", "model.leak=0.9", "trials=5"]
    assert cli(*ON_FILE, *given, "tracking.enabled=false", "out=out") == 0

    printed = " ".join(capsys.readouterr().out.split())
    for key in ("task.feedback=true", "task.lags=", "model.input_scaling=", "readout.alpha="):
        assert key in printed
    assert "model.leak=" not in printed
    assert "A baseline won: a polynomial ARX model" in printed
    assert Path("out/figures/simulation_simulate.png").exists()


def test_the_printed_settings_give_the_same_score_with_no_choosing():
    write_both()
    on_file = [*ON_FILE, "task.linear_lags=0"]
    chosen = outcome_of(*on_file, "task.candidates=1")
    repeated = outcome_of(*on_file, *chosen.arrays["chosen"].tolist())
    assert not len(repeated.arrays["chosen"])
    assert repeated.metrics["rmse"] == chosen.metrics["rmse"]


def test_a_search_keeps_its_winner_and_all_arms_share_one_loop(monkeypatch):
    write_both()
    subjects = []
    choose = simulation_choice.choose

    def watched(problem, subject, *more):
        subjects.append(subject)
        return choose(problem, subject, *more)

    monkeypatch.setattr(simulation_choice, "choose", watched)
    tuned = ["tune=cmaes", "tune.budget=9", "trials=1", "task.candidates=1", "task.linear_lags=0"]
    run(*ON_FILE, *tuned, "rule=none,ip")
    assert subjects.count(None) == 1

    (experiment, _) = sorted(Path("out/tuned/experiment").iterdir())
    again = plan(f"experiment={experiment.stem}", config_dir="out/tuned")
    assert again.record.jobs[0].config["choose"] == []


@pytest.mark.parametrize(("bend", "exact"), [(0.0, "linear"), (0.4, "polynomial")])
def test_each_baseline_recovers_a_system_of_its_own_kind(bend, exact):
    test = write_both(bend=bend)
    metrics = outcome_of(*TWO_FILES, "task.linear_lags=3").metrics
    assert metrics[f"{exact}_nrmse"] < 1e-6
    assert (metrics["linear_nrmse"] > 0.1) == (exact == "polynomial")
    assert metrics["mean_rmse"] == pytest.approx(rmse(system(500, bend=bend).y.mean(), test.y[50:]))


def test_the_arx_kernel_takes_the_same_steps_as_its_features():
    rng = np.random.default_rng(0)
    model = arx.Arx(channels=3, lags=3, degree=3, multiplied_lags=2)
    weights = 0.05 * rng.normal(size=(9 + model.product_count, 2))
    limits = (np.array([-np.inf, -0.25]), np.array([0.12, np.inf]))
    readout = FittedReadout(np.array([0.1, -0.2]), weights, 0, alpha=0.0, limits=limits)
    inputs = rng.uniform(-1, 1, (30, 3))
    inputs[3:, :2] = np.nan
    compiled = model.feed_back(inputs, model.initial_state(), readout)
    plain = Network.feed_back(model, inputs, model.initial_state(), readout)
    for ours, expected in zip(compiled, plain, strict=True):
        np.testing.assert_allclose(ours, expected, atol=1e-13)


def test_folds_judge_each_step_once_and_never_one_that_they_fit():
    numbered = np.arange(400.0)[:, None]
    outputs = np.where(numbered % 7 == 0, np.nan, numbered)
    records = [Record(numbered[:250], outputs[:250], 20), Record(numbered[250:], outputs[250:], 20)]

    def counted(parts):
        return [step for part in parts for step in part.inputs[part.complete_steps, 0]]

    folds = folds_of(records, washout=20)
    assert counted(folds[0].judged)[-1] == 398
    assert sorted(step for fold in folds for step in counted(fold.judged)) == counted(records)
    for fold in folds:
        assert sorted(counted(fold.fitted) + counted(fold.judged)) == counted(records)


def test_a_choice_uses_a_bounded_part_of_a_long_record():
    long = np.zeros((100_000, 1))
    ((fitted, judged),) = folds_of([Record(long, long, 50)], washout=50)
    assert len(fitted[0].inputs) + len(judged[0].inputs) < 10_000


def test_several_records_and_outputs_with_gaps_are_scored_each_from_its_own_start():
    def write(path, seeds):
        parts = [system(150, seed).assign(run=f"r{seed}") for seed in seeds]
        table = pd.concat(parts, ignore_index=True)
        table["v"] = table.u.where(table.index % 2 == 0, 480)
        table["z"] = 1000 * table.y**2
        table.loc[table.index % 150 == 70, "y"] = np.nan
        table.to_csv(path, index=False)

    write("train.csv", [0, 1, 2])
    several = [*TWO_FILES, "task.target=[y,z]", "task.series=run"]
    found = []
    for seeds in ([3, 4], [4, 3]):
        write("test.csv", seeds)
        found.append(outcome_of(*several).metrics)
    assert found[0]["rmse_z"] == pytest.approx(found[1]["rmse_z"], rel=1e-9)
    assert found[0]["nrmse"] == pytest.approx((found[0]["nrmse_y"] + found[0]["nrmse_z"]) / 2)
    assert found[0]["rmse_z"] == pytest.approx(6000 * found[0]["rmse_y"], rel=0.1)
    assert found[0]["nrmse"] < 0.3


def test_every_model_is_held_at_a_ceiling_that_the_training_record_shows():
    for path, seed in (("train.csv", 0), ("test.csv", 1)):
        table = system(500, seed)
        table.assign(y=table.y.clip(upper=3.0005), z=table.y).to_csv(path, index=False)
    both = [*TWO_FILES, "task.target=[y,z]", "task.linear_lags=2"]
    made = job(*both)
    assert "y saturates at 3.0005" in made.task.describe(made.data)[0]
    held = good_trial(made)
    free = good_trial(job(*both, "task.saturation=false"))
    highest_y, highest_z = held.arrays["simulated"].max(axis=0)
    assert highest_y == pytest.approx(3.0005, abs=1e-12)
    assert highest_z > 3.001
    assert free.arrays["simulated"][:, 0].max() > 3.0006
    assert held.metrics["linear_rmse_y"] < free.metrics["linear_rmse_y"]


def test_a_resting_level_and_a_coarse_sensor_are_no_limits():
    switch = np.tile(np.repeat([0.0, 1.0], 100), 3)[:, None]
    resting = lfilter([0.3], [1, -0.7], switch, axis=0).round(2)
    noise = np.random.default_rng(0).normal(size=(600, 1))
    for record in (Record(switch, resting, 0), Record(noise, noise.clip(-2.4, 2.4).round(), 0)):
        assert np.isinf(saturation_limits([record])).all()


def test_among_nearly_best_penalties_a_loop_that_bears_stronger_inputs_wins(monkeypatch):
    write_both()
    losses = np.log([9, 9, 9, 1, 1, 1, 1.1, 1.2, 1.3, 9, 9, 9, 9, 9, 9])  # from 1e-12 to 100
    monkeypatch.setattr(Simulating, "_held_out_losses", lambda *_: losses)

    def penalty_if_stable_from(least):
        monkeypatch.setattr(Simulating, "_bears_more", lambda _, __, fit: fit.alpha >= least)
        return outcome_of(*TWO_FILES).metrics["alpha"]

    assert penalty_if_stable_from(0) == 1e-8
    assert penalty_if_stable_from(0.9e-6) == 1e-6
    assert penalty_if_stable_from(1) == 1e-8


def test_a_loop_that_blows_up_is_diverged():
    test = write_both()
    test.assign(u=500 + 300 * (test.u - 500)).to_csv("test.csv", index=False)
    made = job(*TWO_FILES, "readout.input_degree=3")
    trial = made.run_trial(0)
    assert trial.status == "diverged"
    assert [caution.kind for caution in trial.cautions] == ["blown_up"]
    predictor = made.task.run(made.data, made.subject, Streams(0)).predictor
    with pytest.raises(DivergenceError, match="blew up at step"):
        predictor.predict(pd.read_csv("test.csv"))


@pytest.mark.parametrize(
    "more",
    [
        "rule=ip rule.epochs=1 stays_on=true",
        "rule=hadsp probe.control=true probe.training_score=true",
        "rule=best_of rule.networks=2",
        "rule=gradient rule.rounds=2",
        "readout=rls",
        "model.input_scaling=[0.3]",
        "scenario=input_gain task.feedback=auto",
    ],
)
def test_it_carries_other_rules_readouts_and_scenarios(more):
    write_both()
    assert good_trial(job(*TWO_FILES, *more.split())).metrics["nrmse"] < 2


@pytest.mark.parametrize("feedback", ["true", "false"])
def test_a_saved_model_repeats_the_trial_from_a_file(feedback, capsys):
    test = write_both()
    outcome = outcome_of(*TWO_FILES, f"task.feedback={feedback}")
    outcome.predictor.save("model.npz")

    def predicted(table):
        table.to_csv("new.csv", index=False)
        assert cli("predict", "model.npz", "new.csv") == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out)).y.to_numpy()

    simulated = predicted(test)
    assert rmse(simulated[50:], test.y[50:]) == pytest.approx(outcome.metrics["rmse"], rel=1e-6)
    assert np.array_equal(predicted(test.assign(y=test.y.iloc[:50])), simulated)
    np.testing.assert_allclose(predicted(test[["u"]])[300:], simulated[300:], atol=1e-7)


def test_a_predictor_goes_on_across_a_gap_in_its_inputs():
    inputs = write_both().u.to_numpy(copy=True)
    inputs[20] = np.nan
    predictor = outcome_of(*TWO_FILES).predictor
    first, state = predictor.advance(inputs[:20], predictor.reservoir.initial_state())
    second, _ = predictor.advance(inputs[20:], state)
    assert np.array_equal(np.vstack([first, second]), predictor.predict(inputs))


@pytest.mark.parametrize(
    ("spoil", "more", "message"),
    [
        (lambda test: test.rename(columns={"u": "v"}), [], "test.csv lacks the column u"),
        (lambda test: test.assign(t=2 * test.t), [], "test.csv has a time step of 2"),
        (lambda test: test, ["task.inputs=[u,y]"], "task.inputs names y, and so does task.target"),
        (lambda test: test.assign(y=1.0), [], "'y' is constant or empty in the steps"),
        (lambda test: test, ["task.washout=495"], "only 5 training steps"),
        (lambda test: test, ["choose=[units]"], "must be a list of some of leak"),
        (lambda test: test, ["scenario=lesion"], "^task.feedback=true: a scenario needs a network"),
    ],
)
def test_what_cannot_be_simulated_is_refused_by_name(spoil, more, message):
    system(500).assign(t=np.arange(500)).to_csv("train.csv", index=False)
    spoil(system(500).assign(t=np.arange(500))).to_csv("test.csv", index=False)
    with pytest.raises(InputError, match=message):
        job(*TWO_FILES, "task.time=t", *more)


def test_an_input_that_is_blank_throughout_the_test_file_is_refused():
    write_both().assign(u=np.nan).to_csv("test.csv", index=False)
    with pytest.raises(InputError, match=r"test\.csv has no value in the column u"):
        job(*TWO_FILES)


@pytest.mark.parametrize(("channels", "needed"), [(1, "false"), (2, "true")])
def test_given_input_weights_ask_for_the_feedback_that_fits_them(channels, needed):
    test = write_both()
    reservoir = random_reservoir(channels=channels)
    with pytest.raises(InputError, match=f"feedback=.?auto.?: must be {needed}"):
        ESNSimulator(model=reservoir).fit(test[["u"]], test.y)
    plastica.save(reservoir, "given.npz")
    with pytest.raises(InputError, match=rf"task\.feedback=.?auto.?: must be {needed}"):
        plan(*ON_FILE[:-1], "model=file", "model.path=given.npz")


def test_a_transfer_keeps_the_feedback_whose_channels_were_checked(monkeypatch):
    def feedback_unless_plain(problem, subject, given, *more):
        of_loop = {} if "feedback" in given else {"feedback": subject is not None}
        return simulation_choice.Choice(of_loop, {})

    monkeypatch.setattr(simulation_choice, "choose", feedback_unless_plain)
    system(300).to_csv("train.csv", index=False)
    transfer = ["rule=ip", "rule.epochs=1", "adapt_on=narma10", "task.linear_lags=0"]
    outcome = outcome_of(*ON_FILE[:3], "model.units=20", *transfer)
    assert outcome.arrays["chosen"].tolist() == ["task.feedback=false"]


def test_records_of_one_file_with_different_time_steps_are_refused():
    parts = [system(50).assign(run=f"r{step}", t=step * np.arange(50)) for step in (1, 3)]
    pd.concat(parts).to_csv("train.csv", index=False)
    with pytest.raises(InputError, match=r"'r3' of train\.csv has a time step of 3"):
        job(*LOOP, "task.series=run", "task.time=t")


def test_a_public_file_is_cut_into_its_two_records(monkeypatch):
    monkeypatch.setenv("PLASTICA_DATA", ".")
    table = pd.concat([system(1024), system(1024, seed=1)], axis=1)
    Path("systems").mkdir()
    table.to_csv(public.DATASETS["cascaded_tanks"][0].name, header=["uEst", "yEst", "uVal", "yVal"])
    made = job("task=cascaded_tanks", "rule=none", "task.test_rows=[24,524]")
    np.testing.assert_allclose(made.data["targets"], table.iloc[:, [1]])
    np.testing.assert_allclose(made.data["test_inputs"], table.iloc[24:524, [2]])
    with pytest.raises(InputError, match=r"task\.rows=\[0, 2000\]"):
        job("task=cascaded_tanks", "rule=none", "task.rows=[0,2000]")


@pytest.fixture(scope="module")
def simulator():
    train = system(500)
    return ESNSimulator(30, feedback=True, candidates=8, random_state=0).fit(train[["u"]], train.y)


def test_the_estimator_chooses_what_is_open_and_scores_a_free_simulation(simulator):
    test = system(400, seed=1)[100:]
    assert "feedback" not in simulator.chosen_
    assert simulator.reservoir_.leak == simulator.chosen_["leak"]
    simulated = simulator.predict(test[["u"]], first_outputs=test.y[:50])
    expected = 1 - (rmse(simulated[50:], test.y[50:]) / test.y[50:].std(ddof=0)) ** 2
    assert simulator.score(test[["u"]], test.y) == pytest.approx(expected)
    assert expected > 0.99


@pytest.mark.parametrize("known", [0, 30])
def test_the_states_are_those_from_which_the_outputs_were_read(simulator, known):
    test = system(100, seed=1)
    predictor = simulator.predictor_
    features = predictor.features(test[["u"]], test.y[:known])
    outputs = predictor.blueprint.in_data_units(predictor.readout.predict(features))
    expected = simulator.predict(test[["u"]], test.y[:known])
    np.testing.assert_allclose(outputs[:, 0], expected, atol=1e-10)
    assert np.array_equal(simulator.states(test[["u"]], test.y[:known]), features[:, :30])


def test_a_stream_and_a_saved_estimator_give_what_one_call_does(simulator):
    test = system(200, seed=1)[100:]
    whole = simulator.predict(test[["u"]], first_outputs=test.y[:30])
    plastica.save(simulator, "simulator.npz")
    loaded = plastica.load("simulator.npz")
    assert loaded.get_params() == simulator.get_params()

    stream = loaded.stream()
    pieces = []
    for first, end in [(0, 1), (1, 20), (20, 35), (35, 36), (36, 100)]:
        pieces.append(stream.predict(test[["u"]][first:end], test.y[first : min(end, 30)]))
        stream.save("stream.npz")
        stream = plastica.load("stream.npz")
    assert np.array_equal(np.concatenate(pieces), whole)


def test_the_estimator_takes_several_records_and_refuses_outputs_that_do_not_fit(simulator):
    records = [system(steps, seed=steps).to_numpy() for steps in (120, 150)]
    inputs = [record[:, :1] for record in records]
    outputs = [record[:, 1] for record in records]
    given = {key: value for key, value in simulator.chosen_.items() if key != "bias_scaling"}
    fitted = ESNSimulator(30, feedback=True, candidates=1, **given).fit(inputs, outputs)
    assert [len(simulated) for simulated in fitted.predict(inputs)] == [120, 150]
    assert fitted.score(inputs, outputs) > 0.9
    with pytest.raises(InputError, match=r"first_outputs has shape \(5, 2\)"):
        fitted.predict(inputs[0], np.zeros((5, 2)))
    with pytest.raises(InputError, match="needs a row for each of 120 steps"):
        ESNSimulator().fit(inputs[0], outputs[1])
