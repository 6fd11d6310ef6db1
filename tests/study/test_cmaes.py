"""CMA-ES: where it ends, which networks it sees, and what it does with lost candidates."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from helpers import TINY, plan

from plastica import rules
from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.evaluation.trial import solve
from plastica.networks import siblings
from plastica.study import search
from plastica.study.job import Job
from plastica.study.search_log import Candidate, winner
from plastica.study.search_space import Range
from plastica.study.searchers import Batch, Cmaes, Search

SHORT = (*TINY, "task.washout=50", "task.train_steps=200", "task.test_steps=100", "tune=cmaes")
RANGES = {
    "plain": Range(low=-1.0, high=3.0),
    "log": Range(low=1e-8, high=1.0, log=True),
    "whole": Range(low=2, high=14),
}


def bowl(settings):
    best = {"plain": 2.0, "log": 1e-6, "whole": 5}
    gaps = {
        "plain": lambda value: (value - best["plain"]) / 4,
        "log": lambda value: math.log10(value / best["log"]) / 8,
        "whole": lambda value: (value - best["whole"]) / 12,
    }
    return sum(gaps[key](value) ** 2 for key, value in settings.items())


def searched(ranges=RANGES, loss=bowl, budget=160, number=0, repeats=1, folds=0):
    """The candidates and the batches of a whole search."""
    searcher = Cmaes(Search(ranges, {}, budget, repeats, 0, number, False, folds))
    batches = []
    while not searcher.is_finished:
        batch = searcher.ask()
        batches.append(batch)
        for settings in batch.proposals:
            status = "ok" if math.isfinite(loss(settings)) else "diverged"
            searcher.tell([Candidate(settings, loss(settings), status, "", batch.is_final)])
    return searcher.told, batches


def finish(study):
    for work in study.searches():
        work.run()
    return study.place.store.read_searches(study.jobs[0])


def test_it_finds_the_bottom_of_a_bowl_in_plain_logarithmic_and_whole_numbers():
    tried, _ = searched()
    assert all(each.settings[key] in RANGES[key] for each in tried for key in RANGES)
    assert all(type(each.settings["whole"]) is int for each in tried)
    best = winner(tried).settings
    assert best["plain"] == pytest.approx(2, abs=0.1)
    assert math.log10(best["log"]) == pytest.approx(-6, abs=0.2)
    assert best["whole"] == 5


def test_a_single_range_is_searched():
    tried, _ = searched({"plain": RANGES["plain"]}, budget=80)
    assert winner(tried).settings["plain"] == pytest.approx(2, abs=0.1)


def test_a_final_end_is_reached_exactly():
    leak = Range(low=0.1, high=1.0, final=["high"])
    tried, _ = searched({"leak": leak}, lambda settings: -settings["leak"], budget=80)
    assert winner(tried).settings == {"leak": 1.0}


def test_the_mean_wins_however_lucky_another_was_unless_it_is_lost():
    lucky = Candidate({"x": 1}, 0.1, "ok")
    assert winner([lucky, Candidate({"x": 2}, 0.5, "ok", is_final=True)]).settings == {"x": 2}
    assert winner([lucky, Candidate({"x": 2}, math.inf, "diverged", is_final=True)]) == lucky


def test_it_moves_away_from_candidates_that_diverge():
    tried, _ = searched(
        loss=lambda settings: math.inf if settings["log"] > 1e-5 else bowl(settings)
    )
    assert sum(each.status == "diverged" for each in tried[:8]) >= 4
    assert winner(tried).is_final
    assert math.log10(winner(tried).settings["log"]) == pytest.approx(-6, abs=0.3)


@pytest.mark.parametrize(("budget", "sizes"), [(9, [8, 1]), (24, [15, 8, 1]), (27, [10, 8, 8, 1])])
def test_any_budget_is_spent_exactly_and_ends_with_the_mean(budget, sizes):
    tried, batches = searched(budget=budget)
    assert [len(batch.proposals) for batch in batches] == sizes
    assert [each.is_final for each in tried] == [False] * (budget - 1) + [True]


@pytest.mark.parametrize("folds", [0, 3])
def test_no_two_generations_share_a_network_and_the_mean_meets_every_fold(folds):
    seen = []
    for number in range(3):
        _, batches = searched(budget=30, number=number, repeats=2, folds=folds)
        seen += [network for batch in batches for network in batch.networks]
        if folds:
            assert sorted(network % folds for network in batches[-1].networks) == [0, 0, 1, 1, 2, 2]
    assert len(seen) == len(set(seen))


def test_a_torn_search_goes_on_as_an_unbroken_one_and_its_mean_has_a_penalty():
    study = plan(*SHORT, "tune.budget=18").study
    (whole,) = finish(study)
    assert winner(whole) == whole[-1]
    assert "readout.alpha" in whole[-1].settings
    (log,) = Path("out").glob("jobs/*/*.jsonl")
    log.write_bytes(b"".join(log.read_bytes().splitlines(keepends=True)[:17])[:-30])
    assert finish(study) == [whole]


def test_a_rule_that_does_nothing_gets_the_plain_networks_winners():
    tuning = (*SHORT, "tune.budget=17", "tune.searches=2")
    plain = finish(plan(*tuning).study)
    idle = finish(plan(*tuning, f"++rule._target_={__name__}.Idle").study)
    assert idle == plain
    assert winner(plain[0]).settings != winner(plain[1]).settings


@pytest.mark.parametrize("rule", ["none", "anti_oja", "sham"])
def test_a_generation_is_scored_as_each_of_its_candidates_is_in_a_whole_trial(rule, monkeypatch):
    arguments = [argument for argument in SHORT if argument != "rule=none"]
    job = Job.of(plan(*arguments, f"rule={rule}").study.arms[0].arm)
    proposals = [{"model.leak": leak} for leak in np.linspace(0.3, 1, 8).tolist()]
    batch = Batch(proposals, range(5, 6), penalties=[1e-9, 1e-5, 1e-1], on_folds=True)
    streams = Streams(0, search.FIRST_TRIAL + 5)
    problem = job.task.pose_fold(job.data, streams, 5)
    with monkeypatch.context() as patch:
        patch.setattr(siblings, "WIDE_REGISTERS", True)
        for serial_kernel in "dynamics.run", "plasticity.epoch":  # only the lanes may work
            patch.setattr(f"plastica.kernels.{serial_kernel}", None)
        candidates = search.Scorer(job).score(batch)
    for candidate in candidates:
        outcome = solve(problem, job.with_settings(candidate.settings).subject, streams)
        assert candidate.loss == pytest.approx(math.log(outcome.metrics["nrmse"]), abs=1e-4)


def test_a_search_that_loses_every_candidate_says_so():
    study = plan(*SHORT, "tune.budget=9", f"++rule._target_={__name__}.Explosive").study
    finish(study)
    (log,) = study.place.store.search_logs(study.jobs[0])
    with pytest.raises(search.NoWinnerError, match=r"every candidate: 9 diverged.*Narrow"):
        search.winning_settings(log)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("tune.budget=8", "tune.budget=8: tune=cmaes needs at least 9"),
        ("+tune.space.model.leak={low:0.9,high:0.1}", "model.leak.low=0.9.*the range is empty"),
        ("+tune.space.model.leak={}", "model.leak={}: the range is empty"),
    ],
)
def test_what_cannot_be_searched_is_refused(override, message):
    with pytest.raises(InputError, match=message):
        plan(*SHORT, override)


@dataclass(frozen=True)
class Idle:
    def adapt(self, reservoir, inputs, rng=None):
        return rules.Adaptation(reservoir)


@dataclass(frozen=True)
class Explosive:
    def adapt(self, reservoir, inputs, rng=None):
        weights = 1e3 * np.ones(reservoir.weights.shape)
        return rules.Adaptation(reservoir.replace(weights=weights, activation="linear"))
