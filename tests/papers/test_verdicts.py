"""What a cell's verdict and a claim's verdict mean."""

import copy

import numpy as np
import pytest
from stored_runs import PUBLISHED, made_up_run

from plastica.measures.cautions import Caution
from plastica.papers import calibration, origins, ratios, tuned
from plastica.papers.assessment import Assessment
from plastica.papers.verdicts import Printed, verdict
from plastica.report.values import render
from plastica.report.write import as_text
from plastica.study.record import JobRecord, Trial
from plastica.study.results import JobResult
from plastica.study.statistics import Summary
from plastica.tasks.origins import BY_ORIGIN

JITTER = np.linspace(-0.01, 0.01, 12)


def judged(mean, std, printed, n=25, lost=0, **options):
    return verdict(Summary(n, mean, std, 0, 0, 0), Printed(printed, **options), lost)


@pytest.mark.parametrize(
    ("std", "printed", "options", "inside", "outside"),
    [
        (0.0, "1.00", {}, 1.099, 1.101),
        (0.0, "0.02", {}, 0.0249, 0.0251),
        (0.0, "0.020", {}, 0.0219, 0.0221),
        (0.0, "0.830", {"start": 0.8}, 0.8329, 0.8331),
        (0.3, "1.00", {}, 1.169, 1.171),  # 2 sqrt(2 x 0.09 / 25) = 0.1697
        (0.3, "1.00", {"trials": 100}, 1.134, 1.135),  # 2 sqrt(0.09 / 25 + 0.09 / 100) = 0.1342
        (0.3, "1.00 ± 0.4", {}, 0.801, 0.799),  # 2 sqrt(0.09 / 25 + 0.16 / 25) = 0.2
        (0.3, "1.00 ± 0.4", {"spread_over_trials": False}, 1.169, 1.171),
    ],
    ids=["10%", "rounding", "last zero", "change", "our spread", "their trials", "both", "neurons"],
)
def test_where_a_match_ends_and_a_difference_begins(std, printed, options, inside, outside):
    assert judged(inside, std, printed, **options) == "matches"
    assert judged(outside, std, printed, **options) == "differs"


def test_a_wide_spread_makes_a_cell_inconclusive_and_never_a_match():
    assert judged(1.24, 2.0, "1.00") == "matches"
    assert judged(1.26, 2.0, "1.00") == "inconclusive"
    assert judged(0.84, 2.0, "0.830", start=0.8) == "inconclusive"
    assert judged(0.403, 1.1, "0.011 ± 0.010", n=14, trials=20) == "inconclusive"
    assert judged(9.0, np.nan, "1.00", n=1) == "inconclusive"


@pytest.mark.parametrize("mean", [1.0, 9.0])
def test_a_cell_that_lost_over_a_fifth_of_its_trials_is_inconclusive(mean):
    assert judged(mean, 0.1, "1.00", n=16, lost=4) != "inconclusive"
    assert judged(mean, 0.1, "1.00", n=15, lost=4) == "inconclusive"


@pytest.mark.parametrize(
    ("a", "b", "tie"),
    [("0.24", "0.24", True), ("0.096", "0.10", True), ("0.003", "0.004", False)],
)
def test_a_tie_is_equality_at_the_coarser_precision(a, b, tie):
    assert Printed(a).ties_with(Printed(b)) is tie


def two_rows(second_row, second_score):
    """A claim over two rows. In the first, A is printed as better and is better."""
    published = copy.deepcopy(PUBLISHED)
    published["rows"] = [
        {"label": [size], "metric": "nrmse", "size": size, "values": values}
        for size, values in (("1", ["1.0", "2.0"]), ("2", second_row))
    ]
    scores = {("a", 1): [*(1 + JITTER)], ("none", 1): [*(2 - JITTER)]}
    scores |= {("a", 2): [*(second_score + 20 * JITTER)], ("none", 2): [*(2 - JITTER)]}
    (claim,) = Assessment.of(made_up_run(scores, published=published)).claims
    return claim.verdict


@pytest.mark.parametrize(
    ("printed", "ours", "expected"),
    [
        (["1.9", "2.0"], 2.05, "not supported"),
        (["2.0", "2.0"], 2.05, "supported"),
        (["2.0", "2.0"], 3.0, "not supported"),
    ],
)
def test_no_win_is_demanded_where_the_paper_prints_a_tie(printed, ours, expected):
    assert two_rows(printed, ours) == expected


def test_three_trials_leave_a_claim_open_and_the_answer_says_how_many_it_needs():
    found = Assessment.of(made_up_run({("a", 1): [1.0, 1.1, 0.9], ("none", 1): [4.0, 4.2, 3.8]}))
    assert [claim.verdict for claim in found.claims] == ["inconclusive"]
    assert found.analysis.answer[0].startswith(
        "There are too few trials to decide 1 claim, whatever their scores: "
        "that takes at least 6 trials."
    )
    assert "support" not in as_text(found.analysis)


def test_data_that_can_decide_nothing_leave_a_claim_open():
    store = made_up_run({("a", 1): [*(1 + JITTER)], ("none", 1): [*(4 - JITTER)]})
    caution = Caution("few", "Too few targets.", about_data=True, withholds_verdict=True)
    store.write_trial("a1", Trial(0, "ok", {"nrmse": 1.0}, cautions=(caution,)))
    assert [claim.verdict for claim in Assessment.of(store).claims] == ["inconclusive"]


@pytest.mark.parametrize(
    ("subject", "reference", "of_the_mean", "expected"),
    [
        (1, 4, 0.5, "not supported"),
        (4, 1, 0.5, "not supported"),
        (1, 4, 2, "supported"),
        (4, 1, 2, "contradicted"),
    ],
)
def test_nothing_is_decided_between_two_that_are_worse_than_the_mean(
    subject, reference, of_the_mean, expected
):
    scores = {"a": subject + JITTER, "none": reference - JITTER}
    store = made_up_run({(rule, 1): [*values] for rule, values in scores.items()})
    for rule, values in scores.items():
        for number, value in enumerate(values):
            metrics = {"nrmse": value, "mean_nrmse": of_the_mean}
            store.write_trial(f"{rule}1", Trial(number, "ok", metrics))
    assert [claim.verdict for claim in Assessment.of(store).claims] == [expected]


def test_the_tuned_ratio_is_the_rules_error_over_the_plain_networks():
    row = {"label": ["error"], "metric": "nrmse", "published": 0.1}
    layout = {"title": "", "note": "", "row_header": [""], "rows": [row]}
    scores = {("a", 1): [*(1 + JITTER)], ("none", 1): [*(4 - JITTER)]}
    jobs = Assessment.of(made_up_run(scores)).analysis.jobs
    (table,) = tuned.tuned_tables({"tuned": layout}, jobs)
    ((_, published, ratio, found, _),) = table.rows
    assert (published, found.verdict) == (0.1, "better")
    assert ratio.low < 0.25 < ratio.high < 0.26


def test_an_origins_score_is_its_mean_over_the_networks():
    by_network = [[10, 50, 100], [30, 70, 60]]
    trials = [Trial(0, "ok", arrays={BY_ORIGIN: np.array(points)}) for points in by_network]
    job = JobResult(JobRecord("", {}, {}, {}, len(trials), [], ""), trials)
    row = {"label": [], "jobs": {}, "published": 60}
    layout = {"title": "", "note": "", "row_header": [], "rows": [row]}
    (table,) = origins.origin_tables({"origins": layout}, [job])
    assert list(map(render, table.rows[0])) == ["60", "53.3", "20", "80", "2 of 3"]


def test_a_skipped_job_leaves_its_cell_and_its_claim_not_run():
    found = Assessment.of(made_up_run({("a", 1): "no PyTorch", ("none", 1): [*(4 + JITTER)]}))
    assert [cell.verdict for cell in found.cells] == ["not run", "matches"]
    assert [claim.verdict for claim in found.claims] == ["not run"]


def test_a_ratio_is_paired_and_counts_a_diverged_trial_as_the_worst():
    base = np.geomspace(1, 1000, 12)
    scores = {("a", 1): [*(base / 2)], ("none", 1): [*base], ("b", 1): [*base[:3] / 2, *[None] * 9]}
    jobs, than = Assessment.of(made_up_run(scores)).analysis.jobs, {"rule": "none"}
    assert ratios.ratio(jobs, {"rule": "a", "metric": "nrmse"}, than) == pytest.approx([0.5] * 3)
    assert str(ratios.ratio(jobs, {"rule": "b", "metric": "nrmse"}, than)).startswith("inf")
    assert ratios.ratio(jobs, {"rule": "c", "metric": "nrmse"}, than) is None


def test_a_calibration_takes_the_nearest_mean_after_both_parts_have_learnt():
    def curves(synaptic, *rows):
        config = {"rule": {"synaptic": {"epochs": synaptic}}}
        arrays = ({"curve/epoch": np.array([0, 4, 8, 12]), "curve/e": np.array(r)} for r in rows)
        trials = [Trial(number, "ok", arrays=curve) for number, curve in enumerate(arrays)]
        return JobResult(JobRecord("", {}, {}, config, len(rows), [], ""), trials)

    jobs = [curves(4, [0, 0, 3, 2], [0, 0, 3, np.inf]), curves(2, [0, 5, 4, 9], [0, 5, 4, 9])]
    assert calibration.choose(jobs, "e", aim=0) == ((4, 4), 3.0, 2, 0)
    assert calibration.choose(jobs, "e", aim=8) == ((2, 10), 9.0, 2, 0)
