"""Ratios of errors over pairs of searches: their columns, their verdicts and their words."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from stored_runs import analysis_of, declared, made_up_job

from plastica.measures import shares
from plastica.measures.metrics import ACCURACY, MEMORY
from plastica.report import records
from plastica.report.figures import effects
from plastica.study.pooling import pooled
from plastica.study.precision import precisions
from plastica.study.record import Trial
from plastica.study.references import main_comparisons
from plastica.study.uncertainty import evidence

SEARCHES = 12
TRIALS_PER_SEARCH = 4
TRIALS = SEARCHES * TRIALS_PER_SEARCH
PARTS = 100
BASE = np.exp(np.random.default_rng(0).normal(-1, 0.3, TRIALS))  # the luck that both sides share


def luck(size, seed=1):
    """A log ratio for each trial, with a mean of 0. The trials of one search agree."""
    of_searches = np.random.default_rng(seed).normal(0, 1, SEARCHES)
    return np.repeat(size * stats.zscore(of_searches), TRIALS_PER_SEARCH)


def searched(rule, scores, stopped="", loss=1.0, **options):
    """A job under the stopping rule."""
    job = made_up_job(rule, list(scores), loss=loss, **options)
    config = {**job.record.config, "trials_per_search": TRIALS_PER_SEARCH}
    return replace(job, record=replace(job.record, config=config, stopped=stopped))


def with_arrays(job, arrays_of):
    """``job``, where each trial has the arrays that ``arrays_of`` gives for its score."""
    trials = [replace(trial, arrays=arrays_of(*trial.metrics.values())) for trial in job.trials]
    return replace(job, trials=trials)


def on_a_series(job, by_part, by_refit=None):
    """``job``, whose score varies by these factors over the test span and over its refits."""

    def arrays_of(score):
        arrays = {shares.PREFIX + "nrmse": score * by_part / by_part.mean(), shares.IN_TIME: True}
        if by_refit is not None:
            arrays[shares.REFITS + "nrmse"] = score * by_refit
        return arrays

    return with_arrays(job, arrays_of)


def main_row(*jobs, **report):
    text = records.differences_csv(analysis_of(*jobs, **report))
    rows = csv.DictReader(io.StringIO(text))
    return next(row for row in rows if row["reference_kind"] == "plain")


def ends(row):
    return float(row["ratio_low"]), float(row["ratio_high"])


@pytest.mark.parametrize("take_turns", [False, True])
def test_the_ratio_is_a_t_interval_over_the_mean_log_ratios_of_the_searches(take_turns):
    logs = luck(0.05) - 0.1 + np.random.default_rng(2).normal(0, 0.03, TRIALS)
    jobs = [searched("none", BASE), searched("ip", BASE * np.exp(logs))]
    units = logs.reshape(SEARCHES, -1).mean(axis=1)
    if take_turns:
        config = {"seed": 0, "tune": {"space": {}, "searches": SEARCHES}}
        jobs = [replace(job, record=replace(job.record, config=config)) for job in jobs]
        units = logs.reshape(-1, SEARCHES).mean(axis=0)
    expected = stats.ttest_1samp(units, 0)
    row = main_row(*jobs)
    assert float(row["ratio"]) == pytest.approx(np.exp(logs.mean()))
    assert ends(row) == pytest.approx(np.exp(expected.confidence_interval()))
    assert float(row["p"]) == pytest.approx(expected.pvalue)
    assert float(row["difference"]) == pytest.approx(np.mean(BASE * np.expm1(logs)))


def test_equal_scores_have_a_ratio_of_exactly_one():
    row = main_row(searched("none", BASE), searched("nothing", BASE))
    assert (float(row["ratio"]), *ends(row)) == (1, 1, 1)
    assert (row["verdict"], row["within_margin"]) == ("undecided", "True")


def test_an_accuracy_is_compared_by_its_mistakes_plus_a_half():
    def of_forty_cases(rule, accuracy):
        job = made_up_job(rule, [accuracy] * 6, metric=ACCURACY)
        return with_arrays(job, lambda _: {"confusion": np.full((2, 2), 10)})

    jobs = of_forty_cases("none", 0.9), of_forty_cases("ip", 1.0)
    assert float(main_row(*jobs)["ratio"]) == pytest.approx(0.5 / 4.5)
    assert "Its error (1 - accuracy) is 89% lower" in analysis_of(*jobs).answer[0]


def test_more_memory_is_a_ratio_below_one():
    more = 1.25 * BASE * np.exp(luck(0.01))
    jobs = searched("none", BASE, metric=MEMORY), searched("ip", more, metric=MEMORY)
    assert float(main_row(*jobs)["ratio"]) == pytest.approx(0.8)
    assert "better than" in analysis_of(*jobs).answer[0]
    assert "Its memory capacity is 25% higher" in analysis_of(*jobs).answer[0]


def test_an_error_of_zero_leaves_the_ratio_blank_and_the_verdict_to_the_difference():
    row = main_row(searched("none", 1 + BASE), searched("ip", [0.0, *BASE[1:]]))
    assert (row["ratio"], row["ratio_low"], row["within_margin"]) == ("", "", "False")
    assert row["verdict"] == "better"


def test_a_verdict_contradicts_neither_the_ratio_nor_the_difference():
    often_lost = [None if trial % 2 else score / 2 for trial, score in enumerate(BASE)]
    row = main_row(searched("none", BASE), searched("ip", often_lost))
    assert (row["verdict"], row["ratio"]) == ("worse", "")

    jobs = searched("none", BASE), searched("ip", [100.0, *BASE[1:] / 2])
    row = main_row(*jobs)
    assert float(row["ratio_high"]) < 1 < float(row["difference"])
    assert row["verdict"] == "undecided"
    assert "A few very poor ones turn the mean" in analysis_of(*jobs).answer[0]


def test_a_rule_can_be_better_and_the_same():
    jobs = searched("none", BASE), searched("ip", 0.95 * BASE * np.exp(luck(0.02)))
    assert analysis_of(*jobs).answer == [
        "ip did better than the same model without plasticity. Its error (NRMSE) is 5% lower (95% "
        "interval: 6.3% lower to 3.7% lower). The two are still the same to within 10%."
    ]
    assert main_row(*jobs, margin=0.06)["within_margin"] == "False"
    assert main_row(*jobs, margin=0.07)["within_margin"] == "True"


def test_other_rows_take_no_power_from_the_main_comparison():
    plain = searched("none", BASE)
    scores = 0.95 * BASE * np.exp(luck(0.07))
    alone = main_row(plain, searched("ip", scores))
    rule = searched("ip", scores, control=BASE * np.exp(luck(0.01, seed=5)))
    fixed = searched("none", BASE * np.exp(luck(0.01, seed=6)), model="cycle", loss=0.5)
    among_others = main_row(plain, rule, fixed)
    assert among_others["p"] == alone["p"]
    assert among_others["verdict"] == "better"


@pytest.mark.parametrize(("fixed_error", "is_worth_using"), [(0.9, True), (0.7, False)])
def test_a_rule_is_worth_using_only_if_it_beats_the_best_fixed_network(fixed_error, is_worth_using):
    (answer,) = analysis_of(
        searched("none", BASE),
        searched("none", fixed_error * BASE, model="cycle", loss=0.5),
        searched("ip", 0.8 * BASE * np.exp(luck(0.02))),
    ).answer
    assert answer.startswith("ip did better than the same model without plasticity")
    assert ("So ip is worth using" in answer) == is_worth_using
    assert ("No rule was shown to beat the best fixed network (cycle)" in answer) != is_worth_using


def outlook_and_answer(*jobs):
    jobs = declared(jobs)
    (precision,) = precisions(jobs, main_comparisons([job.record for job in jobs]))
    return precision.outlook(0.05), analysis_of(*jobs).answer[0]


def test_searches_that_differ_call_for_more_searches():
    rule = searched("ip", BASE * np.exp(luck(0.3)), stopped="limit")
    outlook, answer = outlook_and_answer(searched("none", BASE), rule)
    assert outlook == "more searches"
    assert answer.endswith("To decide on ip, run more searches than these 12: raise stopping.most.")


def test_an_interrupted_comparison_is_not_given_as_final():
    rule = searched("ip", 0.8 * BASE * np.exp(luck(0.02)))
    not_run = [Trial(number, "skipped") for number in range(8, TRIALS)]
    rule = replace(rule, trials=rule.trials[:8] + not_run)
    assert "this is no final result" in analysis_of(searched("none", BASE), rule).answer[0]


@pytest.mark.parametrize("span", ["test", "training"])
def test_luck_that_all_searches_share_calls_for_more_data(span):
    rng = np.random.default_rng(3)
    plain = on_a_series(searched("none", BASE), np.ones(PARTS))
    rule = searched("ip", BASE * np.exp(luck(0.02)))
    assert outlook_and_answer(plain, on_a_series(rule, np.ones(PARTS)))[0] == "reached"
    if span == "test":
        rule = on_a_series(rule, rng.uniform(0, 1, PARTS) ** 3)
    else:
        rule = on_a_series(rule, np.ones(PARTS), rng.uniform(0.9, 1.1, 8))
    outlook, answer = outlook_and_answer(plain, rule)
    assert outlook == "more data"
    assert "To decide on ip, more data is needed and not more trials." in answer


def test_a_difference_that_a_burst_decides_gets_no_verdict():
    burst = np.ones(PARTS)
    burst[40] = 50
    plain = on_a_series(searched("none", BASE), np.ones(PARTS), np.ones(8))
    rule = on_a_series(searched("ip", burst.mean() * BASE), burst, np.ones(8))
    row = main_row(plain, rule)
    assert (row["verdict"], row["ratio_low"], row["within_margin"]) == ("undecided", "", "False")
    (answer,) = analysis_of(plain, rule).answer
    assert answer.startswith("A few steps of the test span decide the difference between ip and")
    assert "more data is needed" in answer


def test_over_several_tasks_a_rule_gets_one_ratio_and_its_spread():
    jobs = []
    for seed, (task, ratio) in enumerate({"a": 0.5, "b": 1.0, "c": 0.25}.items()):
        jobs.append(searched("none", BASE, task=task))
        jobs.append(searched("ip", ratio * BASE * np.exp(luck(0.02, seed)), task=task))
    analysis = analysis_of(*jobs)
    assert analysis.answer[-1].startswith(
        "Over 3 tasks, ip did better than the same model without plasticity. Its error is 50% lower"
    )
    assert "varies between tasks by a factor of about 2, from 75% lower on c" in analysis.answer[-1]
    (table,) = (table for table in analysis.tables if table.name == "pooled")
    assert table.text[1][2].startswith("0.500 [0.49")
    drawn = [drawing.name for drawing in effects.forest(analysis.jobs, analysis.differences)]
    assert drawn == ["effects_a", "effects_b", "effects_c", "effects_pooled"]


@pytest.mark.parametrize("shared", [0.0, 1.0])
def test_a_pooled_interval_holds_even_if_the_tasks_share_their_luck(shared):
    rng = np.random.default_rng(0)
    effects_by_task = np.array([[-0.3], [0.0], [0.3]])
    holds = []
    for _ in range(300):
        noise = rng.normal(size=(3, SEARCHES)) + 2 * shared * rng.normal(size=SEARCHES)
        interval = pooled([evidence(row) for row in effects_by_task + 0.05 * noise]).these_tasks
        holds.append(interval.low <= 0 <= interval.high)
    assert 0.92 <= np.mean(holds) <= 0.98
