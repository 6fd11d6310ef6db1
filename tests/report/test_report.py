import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import SMALL, cli, read_csv, run, wave, write_series
from stored_runs import PUBLISHED, made_up_run

from plastica.papers.assessment import Assessment
from plastica.report import tables
from plastica.report.write import as_text


def test_cells_claims_and_lost_trials_for_each_value_of_another_swept_key():
    jitter = np.linspace(-0.01, 0.01, 12)
    scores = {("a", 1): [*(1 + jitter)], ("none", 1): [*(2 + jitter[::-1])]}
    scores |= {("a", 2): [None, *(3 + jitter[1:])], ("none", 2): [*(2 + jitter[::-1])]}
    text = as_text(Assessment.of(made_up_run(scores)).write())
    assert list(read_csv("out/tables/published.csv")[0].values()) == [
        "error",
        "1 ± 0.0066 (1.0) matches",
        "2 ± 0.0066 (4.0) differs ×0.5 (ours is better)",
    ]
    assert read_csv("out/tables/published_2.csv")[0]["A"].endswith("differs ×3 [1 diverged]")
    assert [row["verdict"] for row in read_csv("out/tables/claims.csv")] == [
        "supported",
        "contradicted",
    ]
    summary = [(row["n"], row["published"], row["verdict"]) for row in read_csv("out/summary.csv")]
    assert summary == [
        ("12", "1.0", "matches"),
        ("12", "4.0", "differs"),
        ("11", "1.0", "differs"),
        ("12", "4.0", "differs"),
    ]
    assert "-1 [-1, -0.99] vs none size=1" in text


def test_the_report_is_rebuilt_to_the_same_bytes_without_running_a_trial(monkeypatch):
    run(*SMALL, "rule=hadsp,random", "report.figures=[predictions]")
    Path("moved").mkdir()
    shutil.copy("out/run.json", "moved")
    shutil.copytree("out/jobs", "moved/jobs")
    shutil.copytree("out/durations", "moved/durations")
    monkeypatch.delattr("plastica.study.job.Job.run_trial")
    assert cli("report", "moved") == 0
    written = [path.relative_to("out") for path in Path("out").rglob("[!.]*.*")]
    assert {".png", ".pdf", ".tex", ".html", ".md", ".csv"} <= {path.suffix for path in written}
    for path in written:
        assert Path("moved", path).read_bytes() == Path("out", path).read_bytes()


def test_a_report_that_was_put_off_names_a_command_that_writes_it():
    assert cli(*SMALL, "report.enabled=false", "tracking.enabled=false", "out=later") == 0
    assert not Path("later/report.html").exists()
    assert cli("report", "later") == 0
    command = re.search(r"plastica (-m [^<]*)<", Path("later/report.html").read_text())[1]
    assert cli(*command.split(), "tracking.enabled=false", "out=again") == 0
    assert Path("again/report.html").read_text() == Path("later/report.html").read_text()


def test_column_names_stay_text_everywhere():
    name = r"=1+<b>$\frac$|50%_[x]"
    write_series(**{name: wave(), "b": wave(seed=1)})
    target = f"task.target=['{name}',b]"
    assert (
        cli(
            "task=forecast", "task.path=series.csv", target, "model.units=10", "trials=2", "out=out"
        )
        == 0
    )
    assert Path("out/figures/predictions_forecast.png").exists()
    assert "<b>" not in Path("out/report.html").read_text()
    assert r"=1+\<b>\$\\frac\$\|50%" in Path("out/summary.md").read_text()
    assert (
        r"\$\textbackslash{}frac\$\textbar{}50\%\_"
        in Path("out/tables/comparison_forecast.tex").read_text()
    )


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("=A1", "'=A1"),
        ("@x", "'@x"),
        ("+cmd|x", "'+cmd|x"),
        ("-2+SUM(A1)", "'-2+SUM(A1)"),
        ("-0.5", "-0.5"),
        (-0.5, "-0.5"),
    ],
)
def test_csv_text_is_never_a_formula(cell, written):
    assert tables.as_csv([[cell]]) == f"{written}\n"


def test_the_page_says_why_a_small_gap_differs_and_a_larger_one_matches():
    steady = 0.89 + np.linspace(-0.001, 0.001, 12)
    noisy = 4.8 + np.linspace(-2, 2, 12)
    Assessment.of(made_up_run({("a", 1): [*steady], ("none", 1): [*noisy]})).write()
    page = Path("out/report.html").read_text()
    assert "differs ×0.89 (ours is better)" in page
    assert "matches ×1.2 (within chance)" in page
    assert "×0.89 is our mean over the published one" in page


def test_a_claim_says_why_it_counts_fewer_cases_than_it_lists():
    tie = {"label": ["tie"], "metric": "nrmse", "size": "2", "values": ["1.0", "1.0"]}
    published = PUBLISHED | {"rows": [PUBLISHED["rows"][0] | {"size": "1"}, tie]}
    jitter = np.linspace(-0.01, 0.01, 12)
    scores = {(rule, size): [*(1 + jitter)] for rule in ("a", "none") for size in (1, 2)}
    text = as_text(Assessment.of(made_up_run(scores, published=published)).analysis)
    assert "0/1" in text
    assert "Claim 1 counts 1 of its 2 cases. In the others the paper itself prints a tie" in text
