"""Claims under several readings, and the configs that state the readings."""

import re
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, cached_job, cli, read_csv, run

from plastica.core.provenance import CONF
from plastica.core.streams import Streams
from plastica.papers.claims import Claim
from plastica.papers.readings import MAIN, Standing
from plastica.runner.plan import job_overrides
from plastica.runner.sweep import Sweeper
from plastica.study.paired import Comparison, Finding


@pytest.mark.parametrize(
    ("main", "under", "expected"),
    [
        ("contradicted", {"x": "not supported", "y": "contradicted"}, "contradicted"),
        ("contradicted", {"x": "supported", "y": "contradicted"}, "depends on the reading"),
        ("contradicted", {MAIN: "supported", "y": "contradicted"}, "not supported"),
        ("not supported", {MAIN: "supported", "x": "supported"}, "not supported"),
        ("contradicted", {MAIN: "contradicted"}, "not supported"),
        ("not supported", {"x": "contradicted"}, "not supported"),
        ("supported", {"x": "contradicted"}, "supported"),
        ("inconclusive", {"x": "contradicted"}, "inconclusive"),
        ("contradicted", {"x": "inconclusive"}, "not supported"),
    ],
)
def test_a_claim_is_contradicted_only_if_other_readings_ran_and_none_supports_it(
    main, under, expected
):
    claim = Claim("It helps", [Finding(Comparison("", [], "lower", 1.0), 0.0, main)])
    assert Standing(claim, under).verdict == expected


@pytest.fixture
def study():
    """Is 30 units better than 5? It is, unless the penalty crushes the larger network's readout."""
    small, large = {"model.units": 5}, {"model.units": 30, "metric": "nrmse_h1"}
    claim = {"text": "Size helps", "where": "Section 1", "is": "lower", "than": small}
    published = {"source": "A", "citation": "A.", "table": "Table 1"}
    published["claims"] = [{**claim, "subject": large, "cases": [{}]}]
    base = "task=mg17 model=esn task.adapt_steps=50 task.train_steps=400"
    cases = [f"{base} rule=none model.units=5", f"{base} rule=oja rule.epochs=1 model.units=30"]
    others = [
        {"value": "wild", "evidence": "Why not.", "overrides": "rule.learning_rate=0"},
        {
            "value": "broken",
            "evidence": "Perhaps.",
            "overrides": {"size": "rule.learning_rate=9999"},
        },
    ]
    readings = {
        **{key: published[key] for key in ("source", "citation")},
        "experiments": {"size": ""},
        "settings": [{"name": "rate", "main": "mild", "evidence": "Text.", "others": others}],
        "effect": "Large over small",
        "effects": [{"label": "error", "subject": large, "than": small, "published": 0.5}],
        "fixed": {"Eq. 1": "As printed."},
    }
    Path("mine/experiment").mkdir(parents=True)
    for name, config in {
        "size": {"cases": cases, "report": {"published": published}},
        "study": {"readings": readings, "seed": 7, "trials": 8},
    }.items():
        text = "# @package _global_\n" + yaml.safe_dump(config)
        Path(f"mine/experiment/{name}.yaml").write_text(text)
    return "--config-dir", "mine"


def test_a_study_runs_each_reading_as_its_command_line_would_and_names_the_one_that_matters(study):
    rows = run(*study, "experiment=study")
    assert len(list(Path("out/jobs").iterdir())) == 4  # the plain network is shared
    alone = run(*study, "experiment=size", "seed=7", "trials=8", "rule.learning_rate=0", out="one")
    values = {(row["rule"], row["trial"], row["metric"], row["value"]) for row in rows}
    assert {(row["rule"], row["trial"], row["metric"], row["value"]) for row in alone} < values

    (claim,) = read_csv("out/tables/claims.csv")
    assert (claim["where"], claim["verdict"]) == ("Section 1", "supported")
    assert claim["other readings"] == "not supported under 1 of 2 (rate: broken)"
    effects = {row["reading"]: row["error"] for row in read_csv("out/tables/effects.csv")}
    assert float(effects[MAIN].split()[0]) < 0.5
    assert effects["rate: broken"].startswith("inf")
    assert Path("out/figures/readings.png").exists()


def test_a_reading_that_changes_no_job_is_refused(study, capsys):
    path = Path("mine/experiment/study.yaml")
    path.write_text(path.read_text().replace("learning_rate=0", "lerning_rate=0"))
    assert cli(*study, "experiment=study") == 2
    assert "rule.lerning_rate=0: no such key" in capsys.readouterr().err


@pytest.mark.parametrize("path", sorted(CONF.glob("published/*.yaml")), ids=lambda path: path.stem)
def test_each_claim_is_ours_or_says_where_the_paper_makes_it(path):
    for claim in yaml.safe_load(path.read_text()).get("claims", []):
        assert claim.get("ours", False) != bool(re.match(r"Section ", claim.get("where", "")))


def test_the_notebook_scales_the_input_of_its_control_alone():
    def sizes(rule):
        made = cached_job("task=mg17", "model.units=20", f"rule={rule}")
        initial = made.subject.model.build(1, Streams(0))
        final = made.subject.rule.adapt(initial, made.data["series"][:500], 0).reservoir
        return (final.input_weights / initial.input_weights).mean(), final.spectral_radius

    assert sizes("hadsp_notebook") == pytest.approx((1.0, 0.99))
    assert sizes("random_notebook") == pytest.approx((0.3, 0.99))


def calibrated(paper):
    """The epochs in the kept table of a paper, which is generated from the trials."""
    rows = read_csv(ROOT / f"docs/results/{paper}_epochs-calibration.csv")
    return {tuple(row.values())[:2]: row["epochs"] for row in rows}


def epochs(*arguments):
    (overrides,) = job_overrides(Sweeper(), arguments)
    return " + ".join(line.partition("=")[2] for line in overrides if ".epochs=" in line)


def test_the_experiments_use_the_epochs_that_the_separate_trials_chose():
    wang, morales = calibrated("wang"), calibrated("morales")
    for table, task in enumerate(("NARMA-10", "Henon", "Lorenz", "EEG"), start=2):
        split = ["task.split=shuffled"] if task == "EEG" else []
        assert (
            epochs(f"experiment=wang_table{table}", "rule=anti_oja", *split) == wang[task, "main"]
        )
    rules = {"anti-Oja": "anti_oja", "anti-Hebbian": "anti_hebbian", "IP": "ip"}
    assert len(morales) == 5
    for (series, rule), count in morales.items():
        chosen = f"task=mg{series[3:]}_free", f"rule={rules.get(rule, 'anti_hebbian_ip')}"
        assert epochs("experiment=morales_table1", *chosen) == count
