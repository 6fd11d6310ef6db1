"""What the figures show, read back from their axes."""

import re
import warnings
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from helpers import SMALL, read_csv, run, wave, write_series
from matplotlib.figure import Figure
from stored_runs import made_up_job

from plastica.papers.assessment import FIGURES, Assessment
from plastica.report.figures import arena, column, own_data, saving, scores, style
from plastica.report.figures.fonts import make_legible
from plastica.report.write import FigureError
from plastica.study.record import Store, Trial
from plastica.study.search_log import Candidate


def test_predictions_are_drawn_against_the_target_of_their_own_trial():
    run(*SMALL, "rule=hadsp,random", "task.random_start=true")
    store = Store(Path("out"))
    store.write_trial(store.read_run().jobs[1].folder, Trial(0, "diverged"))
    (drawing,) = scores.predictions(Assessment.of(store).analysis.jobs)
    target, *predicted = (line.get_ydata() for line in drawing.figure.axes[0].lines)
    assert "in trial 1." in drawing.caption
    assert len(predicted) == 2
    assert np.abs(np.array(predicted) - target).max() < 0.1 * np.ptp(target)


def test_a_baseline_that_depends_on_a_swept_key_is_shown_for_each_value():
    write_series(x=wave(), state=np.where(wave(seed=1) > 1700, "high", "low"))
    task = ("task=classify", "task.path=series.csv", "task.split=time,shuffled")
    run(*task, "rule=none,hadsp", "model.units=10", "trials=3")
    (drawing,) = scores.scores(Assessment.of(Store(Path("out"))).analysis.jobs)
    labels = {label.get_text() for label in drawing.figure.axes[0].get_yticklabels()}
    rows = {row["rule"] for row in read_csv("out/tables/comparison_classify.csv")}
    for split in ("time", "shuffled"):
        assert f"training majority task.split={split}" in labels
        assert f"(training majority task.split={split})" in rows


def test_a_fault_in_a_figure_is_an_error_that_loses_nothing_else(monkeypatch):
    monkeypatch.setattr(scores, "_one_trial_each", lambda jobs: {}[0])
    with pytest.raises(FigureError, match="the figure predictions failed") as caught:
        run(*SMALL, "report.figures=[predictions,scores]")
    assert isinstance(caught.value.__cause__, KeyError)
    assert Path("out/figures/scores_mg17.png").exists()
    assert "The code of the figure predictions failed" in Path("out/report.html").read_text()


def test_every_figure_is_drawn_or_says_that_it_does_not_suit(capsys):
    tasks = "task=memory task.max_delay=20", "task=ipc task.steps=500 task.delays=[5,2]"
    cases = f"cases={[*tasks, 'task=growth task.steps=300']}"
    run(cases, "model.units=12", "trials=2", f"report.figures=[{','.join(FIGURES)}]")
    unsuited = set(re.findall(r"The figure (\w+) does not suit", capsys.readouterr().out))
    drawn = {"scores", "capacity", "memory", "activity", "regimes", "spectral_radius"}
    assert set(FIGURES) - unsuited == drawn


def test_a_name_in_any_script_is_drawn_without_boxes():
    figure = Figure()
    figure.subplots().bar(["温度 µ", "ρ"], [1, 2], label="湿度")
    figure.suptitle("rmse of 温度")
    figure.legend()
    make_legible(figure)
    with warnings.catch_warnings(action="error"):  # Matplotlib warns of each glyph that it lacks
        figure.savefig("a.png")
    assert figure.get_suptitle() in ("rmse of 温度", "rmse of WenDu")


def width_of(pdf):
    """In inches."""
    return float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", Path(pdf).read_bytes())[1]) / 72


@pytest.mark.parametrize(("rows", "width"), [(1, column.COLUMN_WIDTH), (2, column.TEXT_WIDTH)])
def test_a_pdf_is_a_column_wide_unless_that_is_too_tall_and_nothing_is_cut_off(rows, width):
    with matplotlib.rc_context(style.STYLE):
        figure, axes = style.grid(rows, 3, panel=(2.4, 2), sharey=True)
        for panel in axes.flat:
            panel.plot([0, 1], label="a rule with a long name and model.spectral_radius=0.95")
        for leftmost in axes[:, 0]:
            leftmost.set_ylabel("error")
        style.legend(figure, *axes.flat)
        saving.save(style.Drawing("a", figure, ""), Path())
        drawn = figure.get_tightbbox()
    assert width_of("a.pdf") == pytest.approx(width)

    assert figure.get_figwidth() == column.COLUMN_WIDTH
    assert len({round(panel.get_position().x0, 3) for panel in axes.flat}) == 1
    assert all(panel.get_ylabel() == "error" for panel in axes.flat)
    assert 0 <= drawn.x0 < drawn.x1 <= column.COLUMN_WIDTH


def test_a_far_baseline_does_not_stretch_the_axis_and_its_mean_is_written():
    spread = np.linspace(0, 0.01, 4)
    baselines = {"naive": np.full(4, 0.9), "linear": np.full(4, 0.44)}
    jobs = [made_up_job("none", 0.42 + spread, **baselines), made_up_job("ip", 0.40 + spread)]
    (drawing,) = scores.scores(jobs)
    (panel,) = drawing.figure.axes
    assert 0.44 < panel.get_xlim()[1] < 0.45
    assert [text.get_text() for text in panel.texts] == ["0.9 →"]


def test_a_baseline_is_shown_once_though_a_job_lost_trials():
    naive = np.full(2, 0.9)
    jobs = [
        made_up_job("none", [0.4, 0.5], naive=naive),
        made_up_job("ip", [0.4, None], naive=naive),
    ]
    (drawing,) = scores.scores(jobs)
    labels = [label.get_text() for label in drawing.figure.axes[0].get_yticklabels()]
    assert labels == ["none", "ip (1 diverged)", "last value"]


def test_the_few_jobs_of_a_figure_include_a_rule_even_if_all_rules_lost():
    fixed = [made_up_job("none", [0.1 * rank], model=str(rank)) for rank in (1, 2, 3)]
    rules = [made_up_job("oja", [0.9]), made_up_job("ip", [0.8])]
    assert own_data.best_few([*fixed, *rules]) == [rules[1], fixed[0], fixed[1]]


def test_every_search_stays_on_the_budget_figure_and_is_in_its_legend():
    def searched(rule, task, *losses):
        search = [Candidate({}, loss, "ok") for loss in losses]
        return replace(made_up_job(rule, [0.5], task=task), searches=[search])

    jobs = [searched(rule, "a", 0.1, 0.0) for rule in ("none", "ip")]
    jobs += [searched("none", "b", 0.1, 0.0), searched("oja", "b", 9.0, 4.0)]
    (drawing,) = arena.score_by_budget(jobs)
    assert drawing.figure.axes[1].get_ylim()[1] > 9
    assert [text.get_text() for text in drawing.figure.legends[0].texts] == ["none", "ip", "oja"]
