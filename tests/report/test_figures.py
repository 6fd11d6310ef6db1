"""What the figures show, read back from their axes."""

from pathlib import Path

import numpy as np
from helpers import SMALL, read_csv, run, wave, write_series

from plastica.report.analysis import Analysis
from plastica.report.figures import scores
from plastica.results import Store, Trial


def test_predictions_are_drawn_against_the_target_of_their_own_trial():
    run(*SMALL, "rule=hadsp,random", "task.random_start=true")
    store = Store(Path("out"))
    store.write_trial(store.read_run().jobs[1].folder, Trial(0, "diverged"))
    (drawing,) = scores.predictions(Analysis.of(store).jobs)
    target, *predicted = (line.get_ydata() for line in drawing.figure.axes[0].lines)
    assert "in trial 1." in drawing.caption
    assert len(predicted) == 2
    assert np.abs(np.array(predicted) - target).max() < 0.1 * np.ptp(target)


def test_a_baseline_that_depends_on_a_swept_key_is_shown_for_each_value():
    write_series(x=wave(), state=np.where(wave(seed=1) > 1700, "high", "low"))
    task = ("task=classify", "task.path=series.csv", "task.split=time,shuffled")
    run(*task, "rule=none,hadsp", "model.units=10", "trials=3")
    (drawing,) = scores.scores(Analysis.of(Store(Path("out"))).jobs)
    labels = {label.get_text() for label in drawing.figure.axes[0].get_yticklabels()}
    rows = {row["rule"] for row in read_csv("out/tables/comparison_classify.csv")}
    for split in ("time", "shuffled"):
        assert f"training majority task.split={split}" in labels
        assert f"(training majority task.split={split})" in rows
