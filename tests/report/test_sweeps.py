"""The figure of a sweep, read back from its axes."""

from dataclasses import replace

import numpy as np
from helpers import plan
from stored_runs import made_up_job

from plastica.report.figures import sweeps


def job(score, rule="none", **swept):
    made = made_up_job(rule, [score, score] if score else [None, None])
    config = {"seed": 0, "model": swept}
    typed = {f"model.{key}": str(value) for key, value in swept.items()}
    return replace(made, record=replace(made.record, swept=typed, config=config))


def drawn(*jobs):
    (drawing,) = sweeps.sweep(sweeps.swept(jobs))
    return drawing


def test_a_sweep_is_drawn_unasked():
    small = "task=narma10", "model=esn"
    assert "sweep" in plan(*small, "rule=none", "model.units=5,10").record.report["figures"]
    assert "sweep" not in plan(*small, "rule=none,ip").record.report["figures"]


def test_one_key_gives_a_line_in_rising_order_and_a_level_for_a_job_without_it():
    jobs = [job(score, "ip", a=a) for a, score in ((3, 0.3), (1, 0.1), (2, 0.2))]
    (panel,) = drawn(*jobs, job(0.5)).figure.axes
    line, level = panel.lines
    assert line.get_xydata().tolist() == [[1, 0.1], [2, 0.2], [3, 0.3]]
    assert list(level.get_ydata()) == [0.5, 0.5]


def test_a_second_key_with_two_values_gives_a_panel_for_each_on_one_scale():
    first, second = drawn(*(job(a * b, a=a, b=b) for a in (1, 2, 3) for b in (1, 2))).figure.axes
    assert (first.get_title(), second.get_title()) == ("t, model.b=1", "t, model.b=2")
    assert list(second.lines[0].get_ydata()) == [2, 4, 6]
    assert first.get_ylim() == second.get_ylim()
    assert first.get_ylim()[1] > 6


def test_a_key_that_only_follows_another_gives_no_panels():
    assert len(drawn(*(job(a, a=a, b=2 * a) for a in (1, 2, 3))).figure.axes) == 1


def test_two_keys_with_more_values_give_a_heat_map_that_shows_what_was_lost():
    grid = [(a, b) for a in (4, 3, 2, 1) for b in (1, 2, 3)]
    drawing = drawn(*(job(None if (a, b) == (1, 1) else 10 * a + b, a=a, b=b) for a, b in grid))
    (panel,) = drawing.figure.axes
    cells = {text.get_position(): text.get_text() for text in panel.texts}
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("model.a", "model.b")
    assert (cells[3, 1], cells[0, 0]) == ("42", "×")
    darkness = panel.images[0].get_array()
    assert np.unravel_index(darkness.argmax(), darkness.shape) == (1, 0)
    assert "lost trials" in drawing.caption


def test_values_that_are_no_numbers_are_named_and_not_joined():
    (panel,) = drawn(job(0.1, kind="tanh"), job(0.2, kind="sigmoid")).figure.axes
    assert [label.get_text() for label in panel.get_xticklabels()] == ["tanh", "sigmoid"]
    assert panel.lines[0].get_linestyle() == "None"
