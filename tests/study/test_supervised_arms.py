"""Supervised rules in a comparison: their rivals, their searches, their label and their gain."""

import math
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, job, plan, read_csv, run

from plastica.core.streams import Streams
from plastica.study import search
from plastica.study.gain import quotient
from plastica.study.record import Store
from plastica.study.uncertainty import Interval

SMALL = ["task=narma10", "task.washout=50", "task.train_steps=500", "model.units=20", "workers=1"]
COMPARE = ["experiment=compare", "rivals.fixed=[]", *SMALL]


def rivals(*overrides):
    """For each arm with a main comparison: the kind of its reference, and the fits of that."""
    study = plan(*overrides).study
    return {
        (study.record_of(main.arm).groups["rule"], study.record_of(main.arm).fits): (
            main.reference.kind,
            study.record_of(main.reference.arms[0]).fits,
        )
        for main in study.main
    }


def test_a_rule_that_fits_readouts_must_beat_the_best_of_as_many_networks():
    """The best of 12 serves the rule with 9 fits, and one is added for that with 26."""
    assert rivals(*COMPARE, "rule=gradient,best_of", "rule.rounds=5,20", "rule.networks=12") == {
        ("gradient", 9): ("best_of", 12),
        ("gradient", 26): ("best_of", 26),
        ("best_of", 12): ("plain", 0),
        ("best_of", 26): ("plain", 0),
    }


def test_a_comparison_borrows_the_plain_searches_and_labels_and_shares_the_gain(monkeypatch):
    scored = set()
    score = search.Scorer.score

    def noting(scorer, batch):
        scored.add(scorer._job.groups["rule"])
        return score(scorer, batch)

    monkeypatch.setattr(search.Scorer, "score", noting)
    size = ["tune.budget=2", "tune.searches=4", "trials=4", "probe.diagnostics=false"]
    rule = ["rule=gradient,nothing", "rule.rounds=20", "model.leak=1", "model.spectral_radius=0.9"]
    run(*COMPARE, *rule, *size, "tune_controls=false", "model.input_scaling=0.2")
    assert scored == {"none", "nothing"}

    store = Store(Path("out"))
    jobs = {record.groups["rule"]: record for record in store.read_run().jobs}
    assert store.read_searches(jobs["gradient"]) == store.read_searches(jobs["none"])

    summary = Path("out/summary.md").read_text()
    assert "gradient (supervised)" in summary
    assert "nothing (supervised)" not in summary
    shares = {row["rule"]: row["share"] for row in read_csv("out/tables/gain.csv")}
    assert shares.keys() == {"nothing", "best_of (supervised)"}
    assert shares["nothing"] == "0% (0% to 0%)"


def test_without_a_plain_arm_a_rule_finds_the_same_winners_itself():
    found = []
    for rule in (["rule=none"], ["rule=ip", "rule.epochs=1", "tune.from_plain=true"]):
        out = rule[0].removeprefix("rule=")
        quiet = ["tracking.enabled=false", "report.enabled=false", f"out={out}"]
        assert cli(*SMALL, *rule, "tune=cmaes", "tune.budget=17", "trials=1", *quiet) == 0
        store = Store(Path(out))
        found.append(store.read_searches(store.read_run().jobs[0]))
    assert found[0] == found[1]


def test_a_share_has_no_range_if_the_gain_may_be_nothing():
    share = quotient(Interval(-0.2, -0.3, -0.1), Interval(-0.4, -0.9, 0.1))
    assert share.mean == 0.5
    assert math.isnan(share.low)


def test_a_rescue_holds_each_rule_against_rescaling_and_best_of():
    study = plan("experiment=rescue", "rule=ip", *SMALL).study
    (rule,) = [record for record in study.jobs if record.groups["rule"] == "ip"]
    kinds = [reference.kind for reference in rule.references if not reference.prefix]
    assert kinds == ["remedy", "plain", "best_of", "best_of", "fixed"]
    assert [(main.arm, main.reference.kind) for main in study.main] == [(rule.folder, "remedy")]
    assert not {"model.spectral_radius", "model.input_scaling"} & set(rule.config["tune"]["space"])


def test_badly_scaled_networks_span_their_ranges_and_rescaling_undoes_that():
    model, rule, *_ = job("model=badly_scaled", "model.units=20", "rule=rescale").subject
    drawn = [model.build(1, Streams(0, trial)) for trial in range(60)]
    radii = [reservoir.spectral_radius for reservoir in drawn]
    sizes = [np.abs(reservoir.input_weights).max() for reservoir in drawn]
    assert 0.1 <= min(radii) < 0.15 and 3.5 < max(radii) <= 5
    assert min(sizes) < 0.02 and 5 < max(sizes) <= 10

    rescaled = rule.adapt(drawn[0], np.zeros(5)).reservoir
    assert rescaled.spectral_radius == pytest.approx(0.9)
    assert np.abs(rescaled.input_weights).max() == pytest.approx(0.1)
