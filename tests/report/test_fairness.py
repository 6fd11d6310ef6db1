"""What would make a comparison unfair without making any number look wrong."""

import helpers
import numpy as np
import pytest
from helpers import good_trial, wave, write_series
from scipy import signal
from stored_runs import analysis_of, declared, made_up_job

from plastica.measures import shares
from plastica.study.differences import differences

SPREAD = np.linspace(-0.1, 0.1, 8)


def fixed_rivals(analysis):
    return {
        difference.reference.job.settings["model"]: difference.verdict
        for difference in analysis.differences
        if difference.reference.kind == "fixed"
    }


@pytest.mark.parametrize("test_scores", [(1.0, 2.0, 3.0), (3.0, 2.0, 1.0), (2.0, 1.0, 3.0)])
def test_the_best_fixed_network_is_chosen_on_validation_whatever_its_test_scores(test_scores):
    losses = {"esn": 0.5, "cycle": 0.2, "deep": 0.4}
    fixed = [
        made_up_job("none", score + SPREAD, model=model, loss=loss)
        for (model, loss), score in zip(losses.items(), test_scores, strict=True)
    ]
    analysis = analysis_of(made_up_job("ip", 0.5 - SPREAD, model="esn", loss=0.3), *fixed)
    assert list(fixed_rivals(analysis)) == ["cycle"]
    assert "ip did better than the best fixed network (cycle)" in analysis.answer[0]


@pytest.mark.parametrize(
    ("rule_score", "verdicts", "said", "counted"),
    [
        (2.0, ["better", "worse"], "No rule was shown to beat every fixed network.", "0 / 1"),
        (0.5, ["better", "better"], "ip did better than the fixed cycle network", "1 / 0"),
    ],
)
def test_without_validation_scores_a_rule_must_beat_every_fixed_network(
    rule_score, verdicts, said, counted
):
    jobs = [
        made_up_job("ip", rule_score - SPREAD, model="esn"),
        made_up_job("none", 3 + SPREAD, model="esn"),
        made_up_job("none", 1 + SPREAD, model="cycle"),
    ]
    analysis = analysis_of(*jobs)
    assert fixed_rivals(analysis) == dict(zip(["esn", "cycle"], verdicts, strict=True))
    assert said in analysis.answer[0]
    header, *rows = analysis_of(*jobs, leaderboard=True).lead[0].text
    assert {row[0]: row[header.index("vs fixed")] for row in rows}["ip"] == counted


def test_a_lead_that_swings_slowly_along_the_test_span_is_seldom_taken_for_a_finding():
    """Two equal networks, whose difference is correlated over about 40 of 1,000 steps."""
    rng = np.random.default_rng(0)

    def scored_on(rule, errors):
        by_trial = [errors + 0.01 * rng.standard_normal(len(errors)) for _ in range(3)]
        job = made_up_job(rule, [float(row.mean()) for row in by_trial])
        for trial, row in zip(job.trials, by_trial, strict=True):
            trial.arrays[shares.PREFIX + "nrmse"] = shares.stored(row, True)
            trial.arrays[shares.IN_TIME] = np.array(True)
        return job

    def verdict():
        swings = signal.lfilter([0.02], [1, -0.95], rng.standard_normal(1200))[200:]
        jobs = [scored_on("ip", 1 + swings), scored_on("none", np.ones(1000))]
        (difference,) = differences(declared(jobs))
        return difference.verdict

    false_findings = sum(verdict() != "undecided" for _ in range(100))
    assert false_findings <= 12


@pytest.mark.parametrize(("task", "target"), [("forecast", "level"), ("classify", "state")])
def test_the_trials_on_a_series_say_that_its_parts_follow_one_another(task, target):
    write_series(level=wave(), state=np.where(wave(seed=1) > 1500, "high", "low"))
    file = "task.path=series.csv", f"task.target={target}"
    made = helpers.job(f"task={task}", *file, "rule=none", "model.units=10")
    assert good_trial(made).arrays[shares.IN_TIME]


def test_one_trial_decides_nothing_however_long_its_test_span():
    jobs = [made_up_job("ip", [1.0]), made_up_job("none", [2.0])]
    for job in jobs:
        by_part = job.trials[0].metrics["nrmse"] * (1 + SPREAD)
        job.trials[0].arrays[shares.PREFIX + "nrmse"] = by_part
    analysis = analysis_of(*jobs)
    assert analysis.differences[0].verdict == "undecided"
    assert analysis.answer[0].startswith(
        "One trial is too few to tell ip from the same model without plasticity: "
        "that takes at least 2."
    )


def test_a_few_trials_that_agree_exactly_are_no_proof():
    def judged(trials):
        return analysis_of(made_up_job("ip", [0.25] * trials), made_up_job("none", [0.5] * trials))

    assert judged(5).differences[0].verdict == "undecided"
    assert "too few to tell ip from" in judged(5).answer[0]
    assert "that takes at least 6" in judged(5).answer[0]
    assert judged(6).differences[0].verdict == "better"


def test_the_answer_states_the_main_comparison_beside_the_control():
    analysis = analysis_of(
        made_up_job("hadsp", 1 - SPREAD),
        made_up_job("random", 2 + SPREAD),
        made_up_job("none", 0.5 + SPREAD),
    )
    assert "hadsp did better than its matched random control" in " ".join(analysis.answer)
    assert "hadsp did worse than the same model without plasticity" in " ".join(analysis.answer)
