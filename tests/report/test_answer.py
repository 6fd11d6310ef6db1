import shlex
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import TINY, cli, read_csv, run, wave, write_series
from stored_runs import made_up_job, made_up_run

import plastica
from plastica import InputError, rules
from plastica.papers.assessment import Assessment
from plastica.report.outcomes import tuning_tables
from plastica.study.record import Store
from plastica.study.search_log import Candidate, winner

SPREAD = np.linspace(-0.1, 0.1, 8)
PLAIN = ("none", 1), list(2 + SPREAD)


def analysis(*jobs):
    return Assessment.of(made_up_run(dict(jobs), published=None)).analysis


def test_a_clear_win_is_said_with_its_size_and_interval():
    assert analysis(PLAIN, (("ip", 1), list(1.5 + 2 * SPREAD))).answer == [
        "ip did better than the same model without plasticity. Its error (NRMSE) is 25% lower "
        "(95% interval: 29% lower to 21% lower)."
    ]


def test_no_difference_is_said_with_what_is_ruled_out():
    assert analysis((("random", 1), PLAIN[1]), (("hadsp", 1), list(2.02 + 2 * SPREAD))).answer == [
        "hadsp was not shown to do better or worse than its matched random control. Its error "
        "(NRMSE) is 0.84% higher (95% interval: 2% lower to 3.8% higher). The two are the same to "
        "within 10%."
    ]


def test_more_comparisons_need_more_evidence():
    narrow = ("a", 1), list(1.93 + 2 * SPREAD)
    assert analysis(PLAIN, narrow).differences[0].verdict == "better"
    many = analysis(
        PLAIN, narrow, *(((rule, 1), list(2 + n * SPREAD)) for n, rule in enumerate("bc", 2))
    )
    assert many.differences[0].verdict == "undecided"
    assert "Among 3 comparisons, that may be chance" in many.answer[0]


def test_a_rule_that_loses_trials_cannot_win_on_the_rest():
    found = analysis(PLAIN, (("ip", 1), [None, *(1 + 2 * SPREAD[1:])]))
    assert found.differences[0].verdict == "undecided"
    assert "ip lost 1 trial that the other finished" in found.answer[0]


def test_a_baseline_that_wins_is_the_first_thing_said_after_the_cautions():
    write_series(y=wave())
    run(
        "task=forecast",
        "task.path=series.csv",
        "rule=none,hadsp",
        "model.units=10",
        "trials=2",
        "task.blend=false",
        "readout.alpha=1e9",
    )
    _, *paragraphs = Path("out/summary.md").read_text().split("\n\n")
    findings = [text for text in paragraphs if not text.startswith("Caution: ")]
    assert findings[0].startswith("A baseline won: ")


def test_growth_that_goes_on_is_no_warning_and_is_not_said_of_a_control(capsys):
    run("task=mg17", "model.units=20", "rule=hadsp,random", "trials=2")
    assert "Warning" not in capsys.readouterr().out
    assert [bool(row["growth settled"]) for row in read_csv("out/tables/trials.csv")] == [
        True,
        False,
    ]


def test_trials_take_turns_among_the_winners_of_several_searches():
    tuned = "tune=optuna", "tune.budget=3", "tune.searches=2", "tune.only=[model.bias_scaling]"
    rows = run(*TINY, *tuned, "trials=4")
    store = Store(Path("out"))
    (record,) = store.read_run().jobs
    searches = store.read_searches(record)
    first, second = ([candidate.settings for candidate in search[1:]] for search in searches)
    assert first != second
    for turn, search in enumerate(searches):
        bias = winner(search).settings["model.bias_scaling"] or "null"
        alone = run(*TINY, f"model.bias_scaling={bias}", "trials=4", out=f"alone{turn}")
        scores = [
            [row["value"] for row in table if row["metric"] == "nrmse"][turn::2]
            for table in (rows, alone)
        ]
        assert scores[0] == scores[1]


QUICK = {
    "trials": 4,
    "tune__budget": 2,
    "tune__searches": 2,
    "model__units": 12,
    "tracking__enabled": False,
}


@pytest.mark.slow
def test_compare_holds_each_rule_against_all_its_rivals_and_saves_the_winner():
    @dataclass(frozen=True)
    class Shrink:
        factor: float = 0.5
        search_space = {"factor": {"low": 0.1, "high": 1.0}}  # noqa: RUF012

        def adapt(self, reservoir, inputs, rng=None):
            return rules.Adaptation(reservoir.replace(weights=self.factor * reservoir.weights))

    frame = pd.DataFrame({"sales, net": wave(), "other": wave(seed=1)})
    given = ["hadsp", Shrink(), rules.GaussianIP(std=0.3, epochs=1)]
    result = plastica.compare(
        frame, target="sales, net", rules=given, horizons=[1, 3], out="out", workers=2, **QUICK
    )
    found = result.differences
    pd.testing.assert_frame_equal(found, pd.read_csv("out/differences.csv"))
    wanted = "task overrides metric rule reference difference ci_low ci_high p verdict"
    assert list(found)[:10] == wanted.split()
    for rule, plain in (("hadsp", "excitatory_random"), ("shrink", "esn"), ("gaussian_ip", "esn")):
        of_rule = found[(found["rule"] == rule) & (found["metric"] == "nrmse_h3")]
        assert set(of_rule["reference_kind"]) == {"plain", "control", "fixed", "baseline"}
        against_plain = of_rule[of_rule["reference_kind"] == "plain"]
        assert against_plain["reference"].item() == f"none model={plain}"
    tuning = {row["rule"].split()[0]: row for row in read_csv("out/tables/tuning.csv")}
    assert {row["candidates"] for row in tuning.values()} == {"4 ok"}
    assert "rule.factor" in tuning["shrink"]["best settings"]
    assert "rule.std" not in tuning["gaussian_ip"]["best settings"]
    assert {"effects_forecast", "diagnostics_forecast", "budget"} <= {
        p.stem for p in Path("out/figures").iterdir()
    }

    command = shlex.split(result.answer.splitlines()[-1])
    assert cli(*command[1:], "out=kept", "tracking.enabled=false", "report.figures=[]") == 0
    assert plastica.load(next(Path("kept/models").glob("*/*"))).predict(frame).shape == (300, 2)


def test_a_comparison_that_is_refused_leaves_nothing():
    for given, words in (
        ([rules.HADSP], r"Pass HADSP\(\)"),
        ([rules.HADSP(), "ipp"], "Did you mean ip"),
    ):
        with pytest.raises(InputError, match=words):
            plastica.compare(wave(), rules=given, out="out")
        assert not Path("out").exists()


def test_a_search_that_lost_every_candidate_shows_no_best_settings():
    lost = Candidate({"rule.learning_rate": 1e6}, np.inf, "diverged")
    job = replace(made_up_job("ip", [None]), searches=[[lost]])
    (table,) = tuning_tables([job])
    assert table.text[1] == ["ip", "1 diverged", "none", ""]
