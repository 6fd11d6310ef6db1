"""What the answer says before any comparison: cautions, and that no reservoir helps."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from helpers import TINY, run
from stored_runs import analysis_of, made_up_job

import plastica
from plastica.measures.cautions import Caution
from plastica.measures.metrics import ACCURACY
from plastica.report import records
from plastica.study.job import Job

LITTLE_WEIGHT = Caution("light", "It has little weight.", hides_network=True)
SPREAD = np.linspace(-0.1, 0.1, 8)
HIGH = 2 + SPREAD
LOW = 1 + 2 * SPREAD
SATURATED = Caution("saturated", "The network is saturated.")
CONSTANT = Caution("constant", "The output is constant.", withholds_verdict=True)
FEW_TARGETS = Caution("few", "Two targets are too few.", about_data=True, withholds_verdict=True)


def test_a_caution_comes_first_and_once_with_its_jobs_and_trials():
    answer = analysis_of(
        made_up_job("none", HIGH, cautions=[[SATURATED]]),
        made_up_job("ip", LOW, cautions=[[SATURATED, SATURATED]] * 3),
        made_up_job("oja", LOW),
    ).answer
    assert answer[0] == (
        "Caution: The network is saturated. "
        "This concerns rule=none (1 of 8 trials) and ip (3 of 8 trials)."
    )
    assert answer[1].startswith("ip did better than")


@pytest.mark.parametrize("leaderboard", [False, True])
def test_a_caution_stays_brief_over_many_jobs_and_datasets(leaderboard):
    jobs = [made_up_job("none", HIGH, task=f"t{n}") for n in range(30)]
    for n in range(30):
        caution = Caution("growing", f"The radius is {n}.")
        jobs.append(made_up_job("a", LOW, task=f"t{n}", cautions=[[caution]] * 2))
    analysis = analysis_of(*jobs, leaderboard=leaderboard)
    assert analysis.answer[0].startswith(
        "Caution: The radius is 0. This concerns 30 of 60 jobs (60 of 240 trials), such as"
    )
    assert len(analysis.answer[0]) < 250
    (trials,) = (table for table in analysis.tables if table.name == "trials")
    assert [row[-1] for row in trials.rows] == [""] * 30 + ["growing (2)"] * 30


def test_a_caution_withholds_the_verdicts_of_its_own_job_only():
    analysis = analysis_of(
        made_up_job("none", HIGH),
        made_up_job("ip", LOW, cautions=[[SATURATED], [CONSTANT]]),
        made_up_job("oja", LOW),
    )
    assert analysis.answer[0].startswith("Caution: The output is constant.")
    assert analysis.answer[2].startswith("There is no verdict on ip against the same model")
    withheld, judged = csv.DictReader(io.StringIO(records.differences_csv(analysis)))
    assert [withheld[key] for key in ("ci_low", "ci_high", "p", "verdict")] == [
        *[""] * 3,
        "undecided",
    ]
    assert judged["verdict"] == "better"


def test_a_caution_about_the_data_withholds_every_verdict_on_those_data():
    analysis = analysis_of(
        made_up_job("none", HIGH, task="short", linear=LOW),
        made_up_job("ip", LOW, task="short", linear=LOW, cautions=[[FEW_TARGETS]] * 8),
        made_up_job("oja", [None] * 8, task="short"),
        made_up_job("none", HIGH, task="long"),
        made_up_job("ip", LOW, task="long"),
    )
    assert "This concerns every job on short (8 of 8 trials)." in analysis.answer[0]
    assert analysis.answer[1].startswith("Task short: There is no verdict")
    assert "%" not in analysis.answer[1]
    decided = [found.dataset for found in analysis.differences if found.verdict != "undecided"]
    assert decided == ["long"]


def test_a_caution_opens_the_terminal_the_summary_the_page_and_the_result(monkeypatch, capsys):
    run_trial = Job.run_trial

    def with_a_caution(self, *arguments, **options):
        trial = run_trial(self, *arguments, **options)
        object.__setattr__(trial, "cautions", (SATURATED,))
        return trial

    monkeypatch.setattr(Job, "run_trial", with_a_caution)
    run(*TINY)
    said = "Caution: The network is saturated."
    assert capsys.readouterr().out.startswith(said)
    assert Path("out/summary.md").read_text().splitlines()[2].startswith(said)
    assert Path("out/report.html").read_text().partition('"answer">')[2].startswith(said)
    result = plastica.run(*TINY, "report.figures=[]", "tracking.enabled=false", "out=out")
    assert result.answer.startswith(said)


@pytest.mark.parametrize(
    ("baseline", "opening"),
    [
        (LOW, "No reservoir helps here: the networks do no better than a linear model."),
        (LOW * 1.00001, "No reservoir helps here"),
        (LOW[::-1] + 0.05, "These data do not show that a reservoir helps"),
        (LOW - 0.5, "A baseline won: a linear model beat every network."),
        (LOW + 0.5, "ip did better than the same model"),
    ],
    ids=["equal", "a sure but tiny lead", "a lead within chance", "behind", "ahead"],
)
def test_networks_that_do_no_better_than_no_reservoir_are_said_first(baseline, opening):
    jobs = made_up_job("none", HIGH, linear=baseline), made_up_job("ip", LOW, linear=baseline)
    assert analysis_of(*jobs).answer[0].startswith(opening)


@pytest.mark.parametrize(
    ("gap", "cautions"),
    [(1e-6, []), (0.1, 5 * [[LITTLE_WEIGHT]])],
    ids=["alike", "cautioned"],
)
def test_networks_that_are_given_no_weight_put_no_bound_on_a_rule(gap, cautions):
    answer = analysis_of(
        made_up_job("none", LOW, blend=LOW),
        made_up_job("ip", LOW + gap * SPREAD, blend=LOW, cautions=cautions),
        made_up_job("none", HIGH, model="cycle", blend=LOW),
    ).answer[-1]
    assert answer.startswith("No reservoir helps here")
    assert "These data say nothing about what ip is worth" in answer
    assert "rule out" not in answer


def test_a_few_trials_that_ignore_their_network_do_not_silence_a_comparison():
    answer = analysis_of(
        made_up_job("none", LOW, cautions=2 * [[LITTLE_WEIGHT]]),
        made_up_job("ip", LOW + 0.1 * SPREAD),
    ).answer[-1]
    assert answer.endswith("The two are the same to within 10%.")


def test_over_many_datasets_those_that_need_no_reservoir_are_counted():
    jobs = [made_up_job("ip", LOW, task=f"t{n}", linear=LOW + n // 2) for n in range(6)]
    assert analysis_of(*jobs).answer[0] == (
        "On 2 of 6 datasets, no network was shown to do better than a baseline with no reservoir: "
        "t0 and t1."
    )


def test_the_previous_label_is_shown_but_is_no_rival():
    scores = 0.8 + SPREAD / 10
    job = made_up_job("none", scores, metric=ACCURACY, linear=[0.6] * 8, previous=[0.99] * 8)
    analysis = analysis_of(job)
    assert "did better than a linear model" in analysis.answer[0]
    assert [found.reference.prefix for found in analysis.differences] == ["linear"]
    assert "(previous label, which sees past labels)" in [row[1] for row in analysis.lead[0].rows]


@pytest.mark.parametrize(
    ("scores", "said"),
    [
        (
            [None] * 3,
            "There are no scores to judge, because no trial finished (3 diverged). "
            "The reason: the readout blew up.",
        ),
        (
            [1.0, 2.0, 3.0],
            "There is nothing to compare. Over 3 trials, the error (NRMSE) of ip is 2 ± 1.",
        ),
    ],
)
def test_the_answer_is_never_empty(scores, said):
    assert analysis_of(made_up_job("ip", scores)).answer == [said]
