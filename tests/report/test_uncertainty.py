"""The intervals cover the truth in seeded simulations, and are no wider than that needs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from plastica.measures import shares
from plastica.measures.errors import accuracies
from plastica.study.uncertainty import evidence

DRAWS, TRIALS = 400, 9


def judged(simulate):
    """How often the interval covers the mean over all draws, and its width over the ideal one."""
    rng = np.random.default_rng(0)
    found = np.array([simulate(rng)[:3] for _ in range(DRAWS)])
    truth, (means, low, high) = found[:, 0].mean(), found.T
    return np.mean((low <= truth) & (truth <= high)), np.mean(high - low) / (2 * 1.96 * means.std())


def correlated(rng, correlation, *shape):
    noise = signal.lfilter(
        [1], [1, -correlation], rng.standard_normal((*shape[:-1], shape[-1] + 200))
    )
    return noise[..., 200:] * np.sqrt(1 - correlation**2)


@pytest.mark.parametrize(
    ("correlation", "steps", "network", "widest"),
    [
        (0, 1000, 0.01, 1.15),
        (0.6, 1000, 0.01, 1.2),
        (0.95, 1000, 0.01, 1.45),
        (0.9, 300, 0.02, 1.5),
        (0.6, 1000, 0.3, 1.25),
        (0.3, 30, 0.01, 1.45),
    ],
)
def test_rmse_on_a_series_with_correlated_errors(correlation, steps, network, widest):
    def simulate(rng):
        common, *of_each = correlated(rng, correlation, 3, steps)
        each = []
        for rules_error in of_each:
            sizes = 1 + network * rng.standard_normal((TRIALS, 1))
            errors = sizes * (
                common + 0.4 * rules_error + 0.2 * correlated(rng, correlation, TRIALS, steps)
            )
            each.append([shares.stored(shares.of_root_mean(row**2), True) for row in errors])
        parts = np.subtract(*each)
        return evidence(parts.mean(axis=1), shares=parts, in_time=True).interval

    covered, width = judged(simulate)
    assert covered >= 0.9
    assert width < widest


@pytest.mark.parametrize(("speakers", "widest"), [(0, 1.1), (8, 1.35)])
def test_accuracy_on_cases_or_on_speakers(speakers, widest):
    groups = np.arange(400) % speakers if speakers else None

    def simulate(rng):
        ease = rng.standard_normal((2, 1, 400))
        if speakers:
            ease = ease + rng.standard_normal((2, 1, speakers))[..., groups]
        correct = 1.0 * (ease + 0.5 * rng.standard_normal((2, TRIALS, 400)) > -1)
        parts = np.array([shares.of_mean(row, groups) for row in correct[0] - correct[1]])
        return evidence(parts.mean(axis=1), shares=parts).interval

    covered, width = judged(simulate)
    assert covered >= 0.9
    assert width < widest


@pytest.mark.parametrize("luck", [0, 1, 5])
@pytest.mark.parametrize(("count", "widest"), [(3, 2.2), (12, 1.2)])
def test_the_luck_of_searches(luck, count, widest):
    searches = np.arange(3 * count) % count

    def simulate(rng):
        of_searches = luck * rng.standard_normal((2, count))
        scores = of_searches[:, searches] + rng.standard_normal((2, 3 * count))
        return evidence(scores[0] - scores[1], searches).interval

    covered, width = judged(simulate)
    assert covered >= 0.9
    assert width < widest


def test_with_nothing_else_to_go_by_it_is_the_paired_t_test():
    values = np.random.default_rng(0).normal(0.5, 1, 12)
    test = stats.ttest_1samp(values, 0)
    assert evidence(values).interval == pytest.approx(
        (values.mean(), *test.confidence_interval(), test.pvalue)
    )


@given(st.integers(0, 99), st.integers(3, 2000), st.booleans())
def test_the_mean_of_the_shares_is_the_score(seed, count, in_time):
    rng = np.random.default_rng(seed)
    errors, labels, guesses = rng.standard_normal(count), *rng.integers(3, size=(2, count))
    errors[1] = np.nan
    kept = shares.stored(shares.of_root_mean(errors**2, rng.integers(700, size=count)), in_time)
    assert kept.mean() == pytest.approx(np.sqrt(np.nanmean(errors**2)))
    balanced = shares.of_recall(1.0 * (labels == guesses), labels).mean()
    assert balanced == pytest.approx(accuracies(guesses, labels)["balanced_accuracy"], abs=1e-12)
