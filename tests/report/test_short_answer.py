"""A comparison answers first, and in figures that make sense."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stored_runs import analysis_of, made_up_job

from plastica.measures.cautions import Caution
from plastica.measures.metrics import Metric
from plastica.report.sentences import change

SPREAD = np.linspace(-0.01, 0.01, 8)
PLAIN = made_up_job("none", 1 + SPREAD, loss=0.0)


def rule(name, error, noise=2, **options):
    return made_up_job(name, error + noise * SPREAD, loss=1.0, **options)


@pytest.mark.parametrize(
    ("jobs", "answer"),
    [
        ([rule("a", 0.5), rule("b", 0.6), rule("c", 2)], "a and b help. c does harm."),
        ([rule("a", 1)], "No rule was shown to help. a changes the error by less than 10%."),
        ([rule("a", 1, noise=50)], "No rule was shown to help. There is no verdict on a."),
        (
            [rule("a", 0.5), made_up_job("none", 0.2 + SPREAD, model="cycle", loss=-1.0)],
            "a helps. But a did not clearly beat every fixed network.",
        ),
        (
            [rule("a", 0.5, linear=np.full(8, 0.1))],
            "a helps. No network clearly beat a linear model.",
        ),
    ],
)
def test_a_comparison_opens_with_its_answer(jobs, answer):
    assert analysis_of(PLAIN, *jobs, effects=True).answer[0] == answer


def test_the_answer_comes_before_a_caution_and_one_network_is_called_the_best():
    growing = [[Caution("growing", "It still grew.")]]
    lucky = made_up_job("none", 0.9 + SPREAD, model="cycle", loss=0.5, linear=np.full(8, 0.1))
    answer = analysis_of(PLAIN, lucky, rule("a", 1, cautions=growing), effects=True).answer
    assert answer[1].startswith("Caution: It still grew.")
    assert re.findall(r"best[^.]*", " ".join(answer)) == ["best fixed network (m)"]


@given(st.floats(-100, 1e300))
def test_no_change_is_absurd(percent):
    words = change(percent)
    assert not re.search(r"\de", words)
    assert all(0.01 <= float(size) <= 100 for size in re.findall(r"([\d.]+)%", words))


def test_a_rounding_error_is_no_percentage():
    (answer,) = analysis_of(PLAIN, made_up_job("a", (1 + SPREAD) * (1 + 1e-6 * SPREAD))).answer
    assert "differs by less than 0.01%" in answer


def test_an_interval_that_passes_through_zero_is_given_in_the_score_s_own_units():
    merit = Metric("merit", "merit", "higher")
    plain = made_up_job("none", [0.1, 0.1, 0.1], metric=merit)
    answer = analysis_of(plain, made_up_job("a", [-0.5, 0.2, -0.18], metric=merit)).answer[0]
    assert "Its merit differs by -0.26 (95% interval: -1.13 to 0.611)" in answer
