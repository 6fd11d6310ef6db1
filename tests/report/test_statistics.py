import numpy as np
import pytest
from scipy import stats

from plastica.papers import claims
from plastica.study import paired, statistics


def draws(seed, effect=0.0, n=20):
    return np.random.default_rng(seed).normal(effect, 1, n)


def verdicts(*differences, relation="lower", reference_mean=1.0):
    family = [paired.Comparison("", case, relation, reference_mean) for case in differences]
    return [finding.verdict for finding in paired.judge(family)]


def test_summaries_agree_with_scipy():
    values = draws(0)
    summary = statistics.summarise(np.r_[values, np.nan])
    assert summary.n == 20
    assert summary[-2:] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    assert statistics.locate(values, -np.inf, 0)[1] == pytest.approx(stats.wilcoxon(values).pvalue)


def test_a_known_effect_is_found_in_its_own_direction_only():
    assert verdicts(draws(0, -1.5), draws(1, 1.5), draws(2)) == [
        "supported",
        "contradicted",
        "not supported",
    ]


def test_without_an_effect_few_families_have_any_finding():
    families = [verdicts(*(draws([family, case]) for case in range(6))) for family in range(150)]
    assert (
        np.mean([set(family) != {"not supported"} for family in families]) < 0.09
    )  # uncorrected: 0.26


def test_the_bootstrap_interval_usually_covers_the_true_effect():
    intervals = np.array(
        [statistics.bootstrap_interval(draws(seed, 0.7, 30)) for seed in range(100)]
    )
    assert 0.87 <= np.mean((intervals[:, 0] < 0.7) & (intervals[:, 1] > 0.7)) < 1


@pytest.mark.parametrize(
    ("differences", "expected"),
    [
        (draws(0) / 100, "supported"),
        (draws(0), "not supported"),
        (draws(0, 30) / 100, "contradicted"),
    ],
)
def test_similarity_needs_evidence_and_not_just_noise(differences, expected):
    assert verdicts(differences, relation="similar") == [expected]


def test_diverged_trials_count_against_a_claim():
    slightly_better = -np.abs(draws(0, n=10))
    assert verdicts(slightly_better) == ["supported"]
    assert verdicts(np.r_[slightly_better, [np.inf] * 30]) == ["contradicted"]


def test_no_information_supports_nothing():
    assert verdicts(np.zeros(10)) == ["not supported"]


@pytest.mark.parametrize("relation", ["lower", "similar", "not_higher"])
@pytest.mark.parametrize("family", [1, 2, 7, 40])
def test_a_claim_is_judged_only_on_trials_enough_to_support_it(family, relation):
    def judged(pairs):
        all_in_favour = -np.linspace(0.01, 0.02, pairs)
        return paired.judge(
            [paired.Comparison("", all_in_favour, relation, 1.0) for _ in range(family)]
        )[0]

    needed = judged(3).pairs_needed
    assert judged(needed - 1).verdict == "inconclusive"
    assert judged(needed).verdict == "supported"


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        (["supported"] * 2, "supported"),
        (["supported", "not supported"], "not supported"),
        (["supported", "contradicted"], "not supported"),
        (["contradicted", "not supported"], "contradicted"),
        (["supported", "not run"], "not run"),
        (["not supported", "not run"], "not supported"),
        (["supported", "inconclusive"], "inconclusive"),
        (["not supported", "inconclusive"], "not supported"),
    ],
)
def test_a_claim_needs_all_its_cases(cases, expected):
    assert claims.overall(cases) == expected


@pytest.mark.parametrize("n", [6, 11, 30])
def test_the_pseudomedians_interval_is_what_the_signed_rank_test_keeps(n):
    values = draws(n, 0.7, n)
    centre, low, high = statistics.pseudomedian(values)
    shifts = (low - 1e-9, low + 1e-9, centre, high - 1e-9, high + 1e-9)
    kept = [stats.wilcoxon(values - shift, method="exact").pvalue > 0.05 for shift in shifts]
    assert kept == [False, True, True, True, False]


@pytest.mark.parametrize("size", [2, 5, 8, 20])
@pytest.mark.parametrize("decimals", [0, 6])
def test_the_signed_rank_test_agrees_with_scipy_with_ties_and_zeros_or_without(size, decimals):
    values = draws(size, 0.7, size).round(decimals)
    expected = stats.wilcoxon(values, alternative="greater").pvalue
    assert statistics.signed_rank_p(values) == pytest.approx(expected)
