"""What the figures show, read back from their axes."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from helpers import SMALL, read_csv, run, wave, write_series
from matplotlib.figure import Figure

from plastica.papers.assessment import FIGURES, Assessment
from plastica.report.figures import scores
from plastica.report.figures.fonts import make_legible
from plastica.report.write import FigureError
from plastica.study.record import Store, Trial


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
