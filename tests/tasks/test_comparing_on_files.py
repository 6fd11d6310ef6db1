"""Validation folds, rolling origins, and the luck of the training span."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import cached_job, good_trial, job, wave, write_series

from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.evaluation.trial import validate
from plastica.measures import shares
from plastica.prediction import refits
from plastica.readouts import Ridge, choosing
from plastica.study import training_luck

SMALL = ["model=esn", "model.units=10", "rule=none", "task.path=series.csv", "task.target=y"]


def forecasting(values, *overrides):
    write_series(y=values)
    return job(*SMALL, "task=forecast", "task.blend=false", "task.linear_lags=0", *overrides)


def changed(made, **settings):
    """The job with other settings of its task, on what the file now holds."""
    task = replace(made.task, **settings)
    return replace(made, task=task, data=task.load(Cache(None)))


def posed(made):
    return made.task.pose(made.data, Streams(0))


def test_generations_go_round_folds_that_are_posed_once_and_can_be_judged():
    made = forecasting(wave(500))
    folds = made.task.pose_folds(made.data)
    spans = [(fold.splits[0], len(fold.series[0].values)) for fold in folds]
    assert spans == [(320, 400), (256, 320), (205, 256), (164, 205)]
    in_turn = [made.task.pose_fold(made.data, Streams(turn), turn) for turn in range(5)]
    assert all(map(lambda ours, theirs: ours is theirs, in_turn, [*folds, folds[0]]))

    with_a_flat_stretch = wave(500)
    with_a_flat_stretch[250:325] = 1000
    write_series(y=with_a_flat_stretch)
    made = changed(made)
    assert [fold.splits[0] for fold in made.task.pose_folds(made.data)] == [320, 205, 164]


def test_a_fold_scores_as_the_full_validation_does_and_takes_the_best_penalty():
    made = forecasting(wave(), "task.scaling=unit_range")
    fold = made.task.pose_folds(made.data)[0]
    full = made.task.pose_validation(made.data, Streams(0))

    def errors(problem, penalties):
        readouts = [Ridge(alpha=penalty) for penalty in penalties]
        outcomes = validate(problem, made.subject, Streams(0), readouts)
        return [outcome.metrics["nrmse_h1"] for outcome in outcomes]

    grid = choosing(made.subject.readout).alphas
    assert errors(fold, grid) == pytest.approx(errors(full, grid))
    assert errors(fold, [None])[0] == pytest.approx(min(errors(full, grid)), rel=0.02)


def test_each_generation_gets_a_new_series_of_a_random_system():
    made = cached_job("task=narma10", "rule=none")
    usual = made.task.pose_validation(made.data, Streams(0))
    first, again, other = (made.task.pose_fold(made.data, Streams(0, n), n) for n in (1, 1, 2))
    assert np.array_equal(first.inputs, again.inputs)
    assert np.array_equal(first.test, usual.test)
    assert not np.isin(first.inputs, [*other.inputs, *usual.inputs]).any()


def test_a_short_series_is_rolled_through_unless_a_split_is_given():
    made = forecasting(wave(600), "task.test_fraction=auto")
    assert "last 300 steps are tested on, from 3 rolling" in made.task.describe(made.data)[0]

    def fitted_up_to(**settings):
        return [stage.splits[0] for stage in posed(changed(made, **settings)).stages]

    assert fitted_up_to() == [300, 400, 500]
    assert fitted_up_to(origins=1) == [480]
    assert fitted_up_to(origins=2) == [480, 540]
    assert fitted_up_to(test_fraction=0.3) == [420]
    assert fitted_up_to(holdout=10) == [590]
    assert fitted_up_to(washout=200) == [480]
    assert fitted_up_to(season=200) == [480]
    write_series(y=wave(6000))
    assert fitted_up_to() == [4800]


def test_later_origins_learn_labels_that_have_changed_and_so_does_the_linear_model():
    inputs = np.random.default_rng(0).normal(size=1000)
    is_positive = inputs > 0
    write_series(x=inputs, y=np.where(np.arange(1000) < 200, is_positive, ~is_positive) * 1)
    made = job(*SMALL, "task=classify", "task.test_fraction=0.8", "task.linear_lags=1")
    once = good_trial(made).metrics
    rolling = good_trial(changed(made, origins=8)).metrics
    for name in ("accuracy", "linear_accuracy"):
        assert once[name] < 0.1
        assert rolling[name] > 0.5


@pytest.mark.parametrize("settings", [{}, {"blend": True}, {"closed_loop": True}])
def test_refits_change_no_score_and_one_leaves_out_a_spoilt_part(settings):
    values = np.sin(np.arange(400) / 3) + np.random.default_rng(0).normal(0, 0.01, 400)
    values[215:218] += [1, -1, 1]  # in the sixth of the eight parts
    made = changed(forecasting(values, "readout=ridge", "readout.alpha=1e-4"), **settings)
    plain = good_trial(made)
    refitted = good_trial(changed(made, refits=True))
    assert refitted.metrics == plain.metrics
    assert shares.REFITS + "nrmse_h1" not in plain.arrays
    errors = refitted.arrays[shares.REFITS + "nrmse_h1"]
    assert len(errors) == refits.PARTS
    assert errors.argmin() == 5
    assert errors.min() < 0.9 * plain.metrics["nrmse_h1"]


def test_the_forecaster_without_a_network_shares_the_luck_of_the_training_steps():
    made = forecasting(wave(), "task.refits=true", "task.origins=2", "task.linear_lags=2")
    arrays = good_trial(made).arrays
    ours, theirs = (arrays[shares.REFITS + name] for name in ("nrmse_h1", "blend_nrmse_h1"))
    assert np.std(ours - theirs) < 0.7 * np.std(ours)


def test_the_refits_of_a_mean_give_its_variance_whatever_each_units_own_level():
    rng = np.random.default_rng(0)
    found = []
    for _ in range(400):
        values = rng.normal(size=80)
        kept = refits.kept_rows(np.arange(80), first_span=80)
        common = np.array([values[rows].mean() for rows in kept])
        found.append(training_luck.variance(common + rng.normal(size=(4, 1)))[0])
    assert np.mean(found) == pytest.approx(1 / 80, rel=0.1)


@pytest.mark.parametrize(
    ("everywhere", "our_burst", "their_burst", "is_decided"),
    [
        (1.0, 1, 1, False),
        (1.0, 10, 1, True),
        (1.0, 300, 200, True),  # both errors are all but wholly from the burst
        (0.3, 1, 6, False),  # the burst only adds to a gain that is there without it
    ],
)
def test_a_burst_decides_a_ratio_only_if_it_outweighs_the_other_steps(
    everywhere, our_burst, their_burst, is_decided
):
    rng = np.random.default_rng(0)
    common = rng.normal(size=500)

    def stored_shares(size, burst):
        errors = size * (common + rng.normal(0, 0.2, (6, 500)))
        errors[:, 100:110] *= burst
        return np.array([shares.stored(shares.of_root_mean(row**2), True) for row in errors])

    ours = stored_shares(everywhere, our_burst)
    theirs = stored_shares(1.0, their_burst)
    assert training_luck.few_steps_decide(ours, theirs) is is_decided
    assert training_luck.few_steps_decide(theirs, ours) is is_decided
