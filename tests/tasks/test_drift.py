"""Scenarios, the remedies, and the comparison under a change."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import LOADER, ROOT, cli, good_trial, job, noise, random_reservoir, read_csv, run
from helpers import write_series as write_columns
from hypothesis import given
from hypothesis import strategies as st

from plastica import InputError, rules
from plastica.core.streams import Streams
from plastica.evaluation import Regression, scenarios, solve
from plastica.evaluation.drifting import Drifting
from plastica.evaluation.remedies import InputNormaliser
from plastica.evaluation.scenarios import Stair
from plastica.evaluation.trial import validate
from plastica.readouts import RLS, Block, Ridge
from plastica.runner.plan import job_overrides
from plastica.study.record import Store
from plastica.study.search import Scorer
from plastica.study.searchers import Batch

NARMA = ["task=narma10", "task.washout=50", "task.train_steps=300", "task.test_steps=200"]
MACKEY_GLASS = [
    "task=mg17",
    "task.series.length=1000",
    "task.horizons=[5]",
    "task.adapt_steps=200",
    "task.train_steps=300",
    "task.test_steps=200",
]
NETWORK = ["model=esn", "model.units=20", "stays_on=true", "readout.alpha=1e-5"]
SEARCH = {"method": "cmaes", "budget": 9, "repeats": 1, "only": None, "space": {}}
ARMS = [
    "rule=none",
    "rule=homeostasis",
    "rule=input_normaliser",
    "rule=state_normaliser",
    "rule=simulated_changes rule.draws=3",
    "rule=none readout=rls_all",
    "rule=homeostasis readout=rls_few",
]
OF_THE_NETWORK = [
    scenarios.Thresholds(),
    scenarios.Gains(),
    scenarios.WeightDecay(),
    scenarios.WeightNoise(),
    scenarios.Lesion(),
]


def changed(scenario, reservoir, edges=(0, 1)):
    for stair in map(Stair, edges[:-1], edges[1:]):
        reservoir = scenario.change_reservoir(reservoir, stair, np.random.default_rng(0))
    return reservoir


@pytest.mark.parametrize("scenario", OF_THE_NETWORK, ids=lambda each: type(each).__name__)
def test_a_ramp_ends_where_the_change_at_once_does(scenario):
    reservoir = random_reservoir(units=20)
    inputs = noise(30)
    at_once = changed(scenario, reservoir).run(inputs)
    assert np.allclose(changed(scenario, reservoir, (0, 0.1, 0.6, 1)).run(inputs), at_once)
    assert not np.allclose(reservoir.run(inputs), at_once)


def test_size_says_how_much_changes():
    before = random_reservoir(units=300, density=0.05)
    thresholds, gains, decay, weight_noise, lesion = (changed(s, before) for s in OF_THE_NETWORK)
    assert np.std(thresholds.bias - before.bias) == pytest.approx(0.1, rel=0.1)
    assert np.log(gains.gain / before.gain).std() == pytest.approx(0.1, rel=0.1)
    assert np.allclose(decay.weights.data, 0.8 * before.weights.data)
    factors = weight_noise.weights.data / before.weights.data
    assert np.log(factors).std() == pytest.approx(0.1, rel=0.1)
    assert np.count_nonzero(~lesion.weights.toarray().any(axis=0)) == 30

    usual = 3 + noise(500)
    whole = np.ones((500, 1))
    louder = scenarios.InputGain().change_inputs(usual, whole, usual, None)
    assert np.allclose([louder.mean(0), louder.std(0)], [usual.mean(0), 1.5 * usual.std(0)])
    raised = scenarios.InputOffset().change_inputs(usual, whole, usual, None)
    assert np.allclose(raised - usual, 0.5 * usual.std(axis=0))


def test_a_synapse_meets_the_same_noise_however_the_others_are_wired():
    full = random_reservoir(units=20)
    is_kept = np.random.default_rng(0).random((20, 20)) < 0.5
    pruned = full.replace(weights=full.weights.toarray() * is_kept)
    of_full, of_pruned = (changed(scenarios.WeightNoise(), each).weights for each in (full, pruned))
    assert np.array_equal(of_full.toarray() * is_kept, of_pruned.toarray())


def test_a_rule_that_connects_a_dead_neuron_again_gets_no_signal_from_it():
    lesioned = changed(scenarios.Lesion(size=0.5), random_reservoir(units=10, density=1))
    is_dead = ~lesioned.weights.toarray().any(axis=0)
    rule = rules.AntiOja(learning_rate=1e-3, all_weights=True)
    states, carry = rule.advance(rule.init(lesioned).replace(state=np.full(10, 0.1)), noise(50))
    assert carry.reservoir.weights.toarray()[:, is_dead].any()
    assert np.array_equal(states.std(axis=0) < 1e-9, is_dead)


def test_a_scenario_with_a_misspelt_method_is_refused():
    class Misspelt(scenarios.Scenario):
        def change_input(self, inputs, done, usual, rng):
            return inputs + done

    with pytest.raises(InputError, match="Misspelt changes nothing"):
        Misspelt().check(random_reservoir(units=10))


def test_a_scenario_that_works_in_place_leaves_the_data_alone():
    class InPlace(scenarios.Scenario):
        def change_inputs(self, inputs, done, usual, rng):
            inputs += done
            return inputs

    made = job(*NARMA, *NETWORK, "scenario=gains", "rule=simulated_changes", "rule.draws=2")
    problem = replace(made.task, scenario=InPlace()).pose(made.data, Streams(0))
    before = problem.inputs.copy()
    solve(problem, made.subject, Streams(0))
    assert np.array_equal(problem.inputs, before)


@pytest.mark.parametrize(("start", "end", "first"), [(0, 0.001, 0), (0.999, 1, 199)])
def test_a_ramp_of_less_than_a_step_comes_at_once(start, end, first):
    timing = [f"scenario.start={start}", f"scenario.end={end}", "scenario.scored_from=0"]
    made = job(*NARMA, *NETWORK, "rule=none", "scenario=gains", *timing)
    problem = made.task.pose(made.data, Streams(0))
    (stair,) = [phase for phase in problem.phases(Ridge()) if phase.change_network]
    assert stair.steps[0] == problem.test[first]


def test_a_readout_is_fitted_under_simulated_changes_even_if_nothing_then_changes():
    arm = ["rule=simulated_changes", "rule.draws=3", "probe.drift=true"]
    scores = good_trial(job(*NARMA, *NETWORK, "scenario=thresholds", *arm)).metrics
    assert scores["calm_nrmse"] != pytest.approx(scores["off_calm_nrmse"], rel=1e-3)


def test_a_lesion_is_scored_as_a_plain_loop_would_score_it():
    reservoir = random_reservoir(units=10)
    inputs = noise(400)
    targets = np.roll(inputs[:, :1], 1, axis=0)
    train = np.arange(20, 200)
    stream = Regression(
        inputs=inputs,
        targets=targets,
        adapt=train,
        train=train,
        test=np.arange(200, 400),
        metrics=["e"],
    )
    lesion = scenarios.Lesion(size=0.4, ramp=True, stairs=2)  # at the steps 250 and 275
    scores = Drifting.of(stream, lesion, Streams(3), "e").score(reservoir, Ridge()).metrics

    order_of_death = Streams(3).of_part(0)("scenario").permutation(10)
    state = np.zeros(10)
    seen = []
    for step, sample in enumerate(inputs):
        is_alive = order_of_death >= 2 * (step >= 250) + 2 * (step >= 275)
        state = reservoir.responses(sample[None], (state * is_alive)[None])[0]
        seen.append(state * is_alive)
    outputs = Ridge().fit(np.array(seen)[train], targets[train]).predict(np.array(seen))
    parts = {"before_e": (200, 250), "during_e": (250, 300), "after_e": (300, 400), "e": (250, 400)}
    for name, (first, end) in parts.items():
        error = np.sqrt(np.mean((outputs - targets)[first:end] ** 2)) / targets[first:end].std()
        assert scores[name] == pytest.approx(error), name


def test_all_arms_meet_one_change_which_no_search_or_rehearsal_has_met(monkeypatch):
    met = []
    original = scenarios.Thresholds.change_reservoir

    def watched(self, reservoir, stair, rng):
        after = original(self, reservoir, stair, rng)
        met.append(round((after.bias - reservoir.bias)[0] / stair.height, 8))
        return after

    def changes_met(rule, in_a_search=False):
        made = job(*NARMA, *NETWORK, "scenario=thresholds", "scenario.stairs=1", *rule.split())
        met.clear()
        if in_a_search:
            Scorer(made.with_settings({"tune": SEARCH})).score(Batch([{}], range(2), on_folds=True))
        else:
            good_trial(made)
        return list(met)

    monkeypatch.setattr(scenarios.Thresholds, "change_reservoir", watched)
    (tested,) = changes_met("rule=none")
    assert changes_met("rule=homeostasis") == [tested]
    *rehearsed, last = changes_met("rule=simulated_changes rule.draws=3 rule.least=0.5")
    assert last == tested
    searched = changes_met("rule=none", in_a_search=True)
    *chosen_on, _ = changes_met("rule=best_of rule.networks=2 stays_on=false")
    assert len({tested, *rehearsed, *searched, *chosen_on}) == 1 + 3 + 2 + 1


@given(st.floats(0, 1), st.floats(0, 1), st.integers(1, 59))
def test_the_normaliser_follows_its_equations_however_it_is_cut(mean_rate, variance_rate, cut):
    values = np.c_[noise(60), np.ones(60)]
    usual = np.array([[0.2, -1, 1], [0.5, 2, 0]])
    means, variances = usual.copy()
    expected = []
    for row in values:
        means += mean_rate * (row - means)
        variances += variance_rate * ((row - means) ** 2 - variances)
        scales = np.sqrt(usual[1, :2] / np.maximum(variances, 0.01 * usual[1])[:2])
        expected.append(usual[0] + (row - means) * np.r_[scales, 1])

    normaliser = InputNormaliser(mean_rate=mean_rate, variance_rate=variance_rate)
    head, running = normaliser.normalised(values[:cut], usual, usual)
    tail, _ = normaliser.normalised(values[cut:], usual, running)
    assert np.allclose(np.vstack([head, tail]), expected)


@pytest.mark.parametrize(
    ("scenario", "arm"),
    [
        ("input_offset", "rule=input_normaliser rule.mean_rate=0.02"),
        ("thresholds", "rule=state_normaliser rule.mean_rate=0.02"),
        ("thresholds", "rule=homeostasis rule.bias_rate=0.03 rule.gain_rate=0"),
        ("weight_decay", "rule=simulated_changes rule.draws=8"),
        ("lesion", "rule=none readout=rls_all readout.forgetting=0.98"),
    ],
)
def test_each_repair_mends_the_change_that_it_suits(scenario, arm):
    shared = [
        *MACKEY_GLASS,
        *NETWORK,
        f"scenario={scenario}",
        "scenario.start=0",
        "scenario.ramp=false",
        "task.test_steps=390",
    ]
    frozen = good_trial(job(*shared, "rule=none")).metrics["after_nrmse_h5"]
    repaired = good_trial(job(*shared, *arm.split())).metrics["after_nrmse_h5"]
    assert repaired < 0.6 * frozen


@pytest.mark.parametrize("arm", ARMS)
def test_no_output_depends_on_a_later_input_or_on_a_label_that_is_not_due(arm):
    made = job(*MACKEY_GLASS, *NETWORK, "scenario=gains", "scenario.stairs=2", *arm.split())
    made = replace(made, task=replace(made.task, scenario=scenarios.Gains(stairs=2, scored_from=0)))

    def outputs(series):
        problem = made.task.pose({"series": series}, Streams(0))
        return solve(problem, made.subject, Streams(0)).arrays["predictions"]

    clean = outputs(made.data["series"])
    first_spoilt = 120  # a step at which the label of one in twenty is due
    spoilt_series = made.data["series"].copy()
    spoilt_series[600 + first_spoilt :] += 1
    spoilt = outputs(spoilt_series)
    assert np.array_equal(spoilt[:first_spoilt], clean[:first_spoilt])
    assert spoilt[first_spoilt] != clean[first_spoilt]


def test_an_online_readout_learns_one_label_in_so_many_whatever_the_blocks():
    states = noise(90)
    targets = noise(90, channels=1, seed=2)
    every = RLS().fit(states[:20], targets[:20])
    some = RLS(label_every=7).fit(states[:20], targets[:20])
    given_targets = np.where(np.arange(90)[:, None] % 7 == 0, targets, np.nan)
    (expected,) = every.follow([Block(states, states, given_targets)], lag=3)
    blocks = [Block(states, states, targets).at(rows) for rows in np.split(np.arange(90), [11, 50])]
    assert np.array_equal(np.vstack(list(some.follow(blocks, lag=3))), expected)


def labelled_file(spoilt_from=None):
    values = noise(500)
    labels = (np.roll(values[:, 0], 1) > 0).astype(int)
    if spoilt_from:
        values[spoilt_from:] *= 50
        labels[spoilt_from:] = 1 - labels[spoilt_from:]
    path = write_columns(a=values[:, 0], b=values[:, 1], y=labels)
    return ["task=classify", f"task.path={path}", "task.target=y", "readout=ridge"]


def test_a_search_on_a_file_sees_nothing_of_the_test_span():
    def validation_scores(spoilt_from):
        made = job(
            *labelled_file(spoilt_from), *NETWORK, "scenario=input_gain", "rule=state_normaliser"
        )
        problem = made.task.pose_fold(made.data, Streams(0), 0)
        assert len(problem.test) == 100  # as long as the test span
        return validate(problem, made.subject, Streams(0), [made.subject.readout])[0].metrics

    assert validation_scores(spoilt_from=400) == validation_scores(spoilt_from=None)


@pytest.mark.parametrize("task", [NARMA, MACKEY_GLASS])
def test_a_generated_task_is_tuned_on_spans_of_full_length_that_no_trial_has(task):
    made = job(*task, *NETWORK, "scenario=gains", "rule=none")
    trial = made.task.pose(made.data, Streams(0))
    first, second = (made.task.pose_fold(made.data, Streams(0, turn), turn) for turn in (1, 2))
    assert np.array_equal(first.test, trial.test)
    assert not np.isin(first.inputs, made.data["series"]).any()
    assert not np.array_equal(first.inputs, second.inputs)


@pytest.mark.parametrize("task", [NARMA, MACKEY_GLASS])
def test_a_real_shift_moves_the_input_and_the_target_of_the_test_span_alone(task):
    made = job(*task, *NETWORK, "rule=none")
    usual = made.task.pose(made.data, Streams(0))
    shifted = made.task.pose_shifted(made.data, Streams(0), -0.5)
    shifts = (shifted.inputs - usual.inputs) / made.data["series"][:, 0].std()
    assert np.allclose(shifts[usual.test], -0.5)
    assert not shifts[: usual.test[0]].any()
    assert np.array_equal(shifted.targets[usual.train], usual.targets[usual.train])
    assert (shifted.targets < usual.targets)[usual.test[20:]].all()


def test_the_experiment_adds_each_rival_and_simulates_nothing_on_a_files_own_drift():
    def arms(*overrides):
        jobs = job_overrides(LOADER, ["experiment=drift", *overrides])
        return [" ".join(filter(re.compile("rule=|readout=").match, lines)) for lines in jobs]

    remedies = ["rule=input_normaliser", "rule=state_normaliser"]
    online = [
        f"rule={rule} readout={readout}"
        for readout in ("rls_all", "rls_few")
        for rule in ("none", "homeostasis")
    ]
    assert arms() == ["rule=homeostasis", "rule=none", *remedies, *online]
    assert set(arms("scenario=lesion")) == {*arms(), "rule=simulated_changes"}


def test_a_rule_that_does_nothing_ties_with_its_plain_rivals_and_costs_nothing():
    small = ["quick=true", "workers=1", "rivals.under_scenario=[]", "rivals.online=[rls_all]"]
    run("experiment=drift", *MACKEY_GLASS, "scenario=input_offset", "rule=nothing", *small)
    rows = [row for row in read_csv("out/differences.csv") if row["rule"] == "nothing"]
    ties = [row for row in rows if row["reference_kind"] in ("plain", "off")]
    assert len(ties) == 6  # with each readout: no rule, and the two costs
    assert all(float(row["ratio"]) == pytest.approx(1) for row in ties)
    kinds = [row["reference_kind"] for row in rows]
    assert (kinds.count("remedy"), kinds.count("online")) == (1, 1)

    against_remedies, against_rls = Store(Path("out")).read_run().main
    assert (against_remedies.reference.kind, len(against_remedies.reference.arms)) == ("remedy", 2)
    assert against_rls.reference.kind == "plain"

    answer = Path("out/summary.md").read_text()
    assert answer.index("Without labels:") < answer.index("With labels:")
    assert "RLS on every label is the rival to beat" in answer
    assert "When the input shifts for a real reason" in answer


def test_a_scenario_from_outside_is_scored_in_parts_and_drawn():
    quiet = ["tracking.enabled=false", "trials=2", "out=out", "cache=null"]
    folder = ROOT / "examples/my_scenarios"
    assert (
        cli("--config-dir", folder, *MACKEY_GLASS, *NETWORK, "rule=none", "scenario=ageing", *quiet)
        == 0
    )
    scores = {row["metric"]: float(row["value"]) for row in read_csv("out/trials.csv")}
    assert scores["after_nrmse_h5"] > 2 * scores["before_nrmse_h5"]
    assert Path("out/figures/error_over_time.png").exists()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("task=mg17_free", "not in closed loop"),
        ("task=ipc", "one series with a target at each step"),
        ("task=memory", "one series with a target at each step"),
        ("task=growth", "one series with a target at each step"),
        ("task=narma10 task.test_steps=20", "fewer than 20"),
        ("task=narma10 model=nvar", "no reservoir to change"),
        ("task=narma10 model=deep scenario=lesion", "one reservoir"),
        ("task=narma10 model.noise=0.01", "model.noise=0"),
        ("task=narma10 scenario.start=0.6", "scenario.start=0.6: must be below the end"),
        ("task=narma10 scenario=none rule=simulated_changes", "no change to simulate"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(overrides, message):
    with pytest.raises(InputError, match=message):
        job("model=esn", "rule=none", "scenario=gains", *overrides.split())
