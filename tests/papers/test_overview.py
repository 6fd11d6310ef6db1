"""The page of all experiments, and what it writes into the docs."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT, read_csv
from stored_runs import PUBLISHED, made_up_run

from plastica.papers import headlines, scoreboard
from plastica.papers import overview as overviews
from plastica.papers.assessment import Assessment
from plastica.papers.headlines import HEADLINES
from plastica.papers.overview import write_overview

JITTER = np.linspace(-0.01, 0.01, 12)
SCORES = {("a", 1): [*(1 + JITTER)], ("none", 1): [None, *(2 - JITTER[1:])]}
TABLES = ("overview/scoreboard", "wang_table2/published", "wang_table3/published")


@pytest.fixture(autouse=True)
def only_wangs_paper(monkeypatch):
    monkeypatch.setattr(overviews, "stored_experiments", lambda: ["wang_table2", "wang_table3"])
    monkeypatch.setattr(headlines, "HEADLINES", {"wang": HEADLINES["wang"]})


def overview(quick=False, unrun=False):
    """Two experiments, of which the second may lack a trial. Returns the page and its tables."""
    page = Path("docs/page.md")
    page.parent.mkdir()
    page.write_text("".join(f"<!-- table: {name} -->\nold\n<!-- /table -->\n" for name in TABLES))
    stores = [made_up_run(SCORES, f"results/wang_table{n}", quick) for n in (2, 3)]
    if unrun:
        stores[1].trial_path("a1", 0).unlink()
    for store in stores:
        Assessment.of(store).write()
    write_overview(Path("results"), Path("docs"))
    tables = page.read_text().split("<!-- /table -->")[:-1]
    return Path("results/report.html").read_text(), tables


def test_the_scoreboard_the_metrics_and_the_docs_come_from_the_trials():
    html, (totals, *published) = overview()
    assert html.index("Scoreboard") < html.index("A helps") < html.index("Provenance")
    # The two experiments show the same table, so it counts once.
    assert "| Wang, Jin and Hao 2021 | scores | 1 | 1 | 0 | 0 |" in totals
    assert all("(4.0) differs ×0.5 (ours is better) [1 diverged]" in table for table in published)
    counts = {"cells": 2, "matched": 1, "scores": 2, "scores_matched": 1}
    counts |= {"calibrated_matched": 0}
    counts |= {"claims": 1, "supported": 1, "depends": 0, "contradicted": 0}
    lost = {"diverged": 2, "failed": 0, "skipped": 0}
    assert json.loads(Path("docs/results/wang.json").read_text()) == counts | lost
    assert [row["n"] for row in read_csv("docs/results/wang_table2.csv")] == ["12", "11"]
    (claim,) = read_csv("docs/results/claims_wang.csv")
    assert (claim["claim"], claim["verdict"]) == ("A helps", "supported")


def test_the_scoreboard_sorts_values_by_kind_and_leaves_out_settings_and_repeats():
    values = [
        ["1.0", {"value": "2.0", "role": "configured"}],
        [{"value": "1.0", "role": "descriptive"}, {"value": "2.0", "calibrated": True}],
        [{"value": "1.0", "role": "repeated"}, "4.0"],
    ]
    rows = [{"label": ["error"], "metric": "nrmse", "values": printed} for printed in values]
    rows.append({"label": ["absent"], "metric": "nrmse", "size": "2", "values": ["1.0", None]})
    store = made_up_run(SCORES, published={**PUBLISHED, "rows": rows, "claims": []})
    _, table, *_ = scoreboard.tables({"wang_table2": Assessment.of(store)})
    assert table.header[2:] == ["matches", "differs", "inconclusive", "not run"]
    assert [row[1:] for row in table.rows] == [
        ["scores", 1, 1, 0, 1],
        ["descriptive values", 1, 0, 0, 0],
        ["calibrated values", 1, 0, 0, 0],
    ]


def test_all_that_depends_on_a_setting_picked_by_its_outcome_is_counted_as_calibrated():
    def totals(calibrated):
        store = made_up_run(SCORES, published={**PUBLISHED, "calibrated": calibrated})
        claims, values, *_ = scoreboard.tables({"wang_table2": Assessment.of(store)})
        return str(claims.rows[0][1]), {row[1]: row[2:4] for row in values.rows}

    assert totals({"epochs": {"rule": "a"}}) == (
        "1 (1 calibrated)",
        {"scores": [0, 1], "calibrated values": [1, 0]},
    )
    for unrelated in ({"rule": "b"}, {"rule": "a", "metric": "memory"}):
        assert totals({"epochs": unrelated}) == ("1", {"scores": [1, 1]})


def test_a_value_of_one_stretch_is_judged_and_counted_against_the_spread_over_stretches():
    scores = {("a", 1): [*(1.5 + 50 * JITTER)], ("none", 1): [*(2 + 50 * JITTER)]}
    runs = {}
    for name, random_start in (("cazalets_table2", False), ("cazalets_table2_100", True)):
        store = made_up_run(scores, name, published={**PUBLISHED, "one_stretch": True})
        run = store.read_run()
        for job in run.jobs:
            job.config["task"] = {"random_start": random_start}
        store.write_run(run)
        runs[name] = Assessment.of(store)

    # Our standard deviation is 0.33, and the two gaps are 0.5 and 2.
    assert [cell.verdict for cell in runs["cazalets_table2"].cells] == ["differs", "differs"]
    counted = scoreboard.Tally.of(runs, "cazalets").cells["scores"]
    assert [cell.verdict for cell in counted] == ["inconclusive", "differs"]


def test_an_incomplete_experiment_is_named_and_changes_neither_its_table_nor_the_totals():
    html, tables = overview(unrun=True)
    assert html.index("skipped or failed in wang_table3.") < html.index("Scoreboard")
    assert ["\nold\n" in table for table in tables] == [True, False, True]
    assert not Path("docs/results/wang_table3.csv").exists()
    assert json.loads(Path("docs/results/wang.json").read_text())["skipped"] == 1


def test_the_page_opens_with_the_findings_in_words():
    html, _ = overview()
    counts = "Of its claims, 1 is supported. Our scores match 1 of the 2 that need no calibration."
    assert html.index("The synergistic rule changes") < html.index(counts) < html.index("<table")


def test_an_experiment_that_was_never_run_keeps_the_totals_as_they_were(monkeypatch):
    monkeypatch.setattr(overviews, "stored_experiments", lambda: ["wang_table2", "wang_readings"])
    html, tables = overview()
    assert "lacks the readings" in html
    assert ["\nold\n" in table for table in tables] == [True, False, False]
    assert not Path("docs/results/wang.json").exists()


def test_a_target_gets_a_page_of_its_own_experiments_and_leaves_the_docs_alone():
    for name in ("wang_table2", "wang_epochs", "morales_table1"):
        Assessment.of(made_up_run(SCORES, f"results/{name}")).write()
    write_overview(Path("results"), Path("docs"), "wang")
    assert re.findall(r'id="run-(\w+)"', Path("results/wang.html").read_text()) == ["wang_table2"]
    assert not Path("docs").exists()


def test_quick_results_are_marked_and_stay_out_of_the_docs():
    html, tables = overview(quick=True)
    assert html.index("no reproduction") < html.index("Scoreboard")
    assert all("\nold\n" in table for table in tables)
    assert not Path("docs/results").exists()


def test_each_headline_names_one_job_and_one_of_its_metrics_in_the_kept_results():
    for headline in HEADLINES.values():
        rows = read_csv(ROOT / f"docs/results/{headline.experiment}.csv")
        for side in headline.sides.values():
            wanted = {**side, "metric": headline.metric}
            assert sum(wanted.items() <= row.items() for row in rows) == 1, wanted


def test_the_readings_speak_only_for_the_first_form_of_our_own_check():
    def check(split, verdict):
        return SimpleNamespace(identity="same", ours=True, title=split, verdict=verdict)

    forms = [check("shuffled", "supported"), check("time", "contradicted")]
    varied = SimpleNamespace(name="density: 2%", claims=forms[:1])
    run = SimpleNamespace(cells=[], claims=forms, readings=[varied])
    tally = scoreboard.Tally.of({"wang_table5": run}, "wang")
    assert [(item.verdict, item.exceptions) for _, item in tally.standings] == [
        ("supported", "supported under all 1"),
        ("contradicted", "not varied"),
    ]
