from pathlib import Path

import numpy as np
import pytest
from helpers import read_csv, run, wave, write_series
from scipy.stats import friedmanchisquare
from stored_runs import declared

from plastica.measures.metrics import ACCURACY, MEMORY, NRMSE, Metric
from plastica.report import leaderboard
from plastica.study.differences import differences
from plastica.study.record import JobRecord, Trial
from plastica.study.results import JobResult

SPREAD = np.linspace(0.95, 1.05, 11)


def made_up(task, rule, centre, metric=NRMSE, control=None, lost=0, data="", **swept):
    """Eleven trials whose median is ``centre``, of which the first ``lost`` diverged."""
    trials = [Trial(number, "diverged") for number in range(lost)]
    for number in range(lost, len(SPREAD)):
        scores = {metric.name: centre * SPREAD[number], "seconds": 0.002}
        scores |= {f"control_{metric.name}": control * SPREAD[number]} if control else {}
        trials.append(Trial(number, "ok", scores))
    groups = {"model": "m", "rule": rule, "task": task}
    of_the_task = [metric.name], data, "", {metric.name: metric}, metric.name
    folder = repr([task, rule, swept])
    return JobResult(JobRecord(folder, groups, swept, {"seed": 0}, 11, *of_the_task), trials)


def board_of(jobs):
    jobs = declared(jobs)
    return leaderboard.Leaderboard(jobs, differences(jobs))


def gains(jobs, reference="plain"):
    return {
        (str(effect.entrant), effect.contest): (pytest.approx(effect.gain), effect.outcome)
        for effect in board_of(jobs).effects[reference]
    }


def test_ranks_counts_and_gains_are_what_the_scores_say():
    jobs = [
        made_up("x", "none", 1.0),
        made_up("x", "a", 0.5, control=0.25),
        made_up("x", "b", 2.0, control=2.0),
        made_up("y", "none", 10.0, MEMORY),
        made_up("y", "a", 30.0, MEMORY, control=15.0),
        made_up("y", "b", 40.0, MEMORY, control=20.0, lost=11),
    ]
    board, scores = leaderboard.lead_tables(board_of(jobs))
    assert board.text[1:] == [
        ["a", "m", "1.0", "2 / 0", "1 / 1", "2", "0"],
        ["none", "m", "2.0", "", "", "2", "0"],
        ["b", "m", "3.0", "0 / 2", "0 / 0", "2", "11"],
    ]
    assert scores.text[2] == ["a", "0.5 ± 0.017", "30 ± 0.99"]
    assert gains(jobs)["a", "x"] == (2, "better")
    assert gains(jobs)["b", "x"] == (0.5, "worse")
    assert gains(jobs)["a", "y"] == (3, "better")
    assert gains(jobs, "control")["a", "x"] == (0.5, "worse")


@pytest.mark.parametrize("metric", [ACCURACY, Metric("r2", "R²", "higher", 1.0)])
def test_a_merit_with_a_perfect_value_is_compared_by_what_it_lacks(metric):
    jobs = [made_up("x", "none", 0.6, metric), made_up("x", "a", 0.9, metric)]
    assert gains(jobs) == {("a", "x"): (4, "better")}


def test_a_rule_meets_the_plain_network_of_its_own_dataset_and_its_own_size():
    jobs = [
        made_up("x", rule, size * level, data=path, **{"task.path": path, "model.units": str(size)})
        for path, level in (("a.csv", 10.0), ("b.csv", 1.0))
        for size in (2, 5)
        for rule in ("none", "r")
    ]
    assert gains(jobs) == {
        (f"r model.units={size}", f"x task.path={path}"): (1, "undecided")
        for size in (2, 5)
        for path in ("a.csv", "b.csv")
    }


def test_two_files_are_never_compared_with_each_other():
    write_series("a.csv", y=wave()), write_series("b.csv", y=np.sin(np.arange(300) / 4))
    task = "task=forecast", "task.path=a.csv,b.csv", "model.units=10", "trials=2"
    run(
        *task,
        "model=excitatory",
        "rule=none,hadsp",
        "report.leaderboard=true",
        "report.figures=[arena,scores]",
    )
    cases = [row["case"] for row in read_csv("out/tables/against_plain.csv")]
    assert cases == ["hadsp on forecast task.path=a.csv", "hadsp on forecast task.path=b.csv"]
    assert Path("out/figures/scores_forecast_2.png").exists()

    run(*task, out="alone")
    assert " vs " not in Path("alone/summary.md").read_text()
    assert "Task forecast task.path=b.csv" in Path("alone/summary.md").read_text()


def test_the_critical_difference_is_demsars():
    jobs = [
        made_up(f"t{n}", rule, size)
        for n in range(14)
        for rule, size in zip("abcd", (3, 1, 2, 4), strict=True)
    ]
    ranking = board_of([*jobs, made_up("t0", "once", 0.1)]).ranking
    ranks = {str(entrant): rank for entrant, rank in ranking.ranks.items()}
    assert ranks == {"b": 1, "c": 2, "a": 3, "d": 4}
    assert ranking.critical == pytest.approx(1.25, abs=0.005)  # his example of 4 on 14 datasets
    assert ranking.p_value == pytest.approx(
        friedmanchisquare(*np.outer([3, 1, 2, 4], np.ones(14))).pvalue
    )
