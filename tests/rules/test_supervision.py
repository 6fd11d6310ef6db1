"""How a rule asks for the targets, and what it then gets: in Python, a trial and an estimator."""

from dataclasses import dataclass

import numpy as np
import pytest
from helpers import job, noise, plan, random_reservoir, run, write_series

import plastica
from plastica import ESNClassifier, ESNRegressor, rules
from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.models import Signed
from plastica.rules import Supervision
from plastica.rules.contract import check_rule
from plastica.rules.supervision import fits_of, needs_targets

MODEL = Signed(
    units=12,
    density=0.3,
    activation="tanh",
    spectral_radius=0.8,
    input_scaling=0.5,
    constant_input=1.0,
    leak=1.0,
)


@dataclass(frozen=True)
class SummingTargets(rules.StatefulRule):
    """Its bias is the sum of all targets that it was given, each times its input."""

    needs_targets = True

    def init(self, reservoir, rng=None):
        return rules.Carry.at_rest(reservoir.replace(bias=0))

    def advance(self, carry, inputs, targets=None):
        bias = carry.reservoir.bias + np.nansum(targets[:, 0] * inputs[:, 0])
        states = np.zeros((len(inputs), len(bias)))
        return states, carry.replace(reservoir=carry.reservoir.replace(bias=bias))


def recalling(steps=300):
    inputs = noise(steps, 1)
    return inputs, np.roll(inputs[:, 0], 3) * inputs[:, 0]


def test_a_rule_with_state_gets_the_targets_of_each_piece():
    inputs, targets = recalling(9000)
    targets[:10] = np.nan
    reservoir = random_reservoir(channels=1)
    result = SummingTargets().adapt(reservoir, inputs, 0, Supervision(inputs, targets))
    assert result.reservoir.bias == pytest.approx(np.nansum(targets * inputs[:, 0]))


def test_a_chain_is_supervised_if_a_link_is_and_costs_what_they_do():
    chain = rules.Chain(rules.BestOf(networks=3), rules.GaussianIP(epochs=1), SummingTargets())
    assert needs_targets(chain)
    assert needs_targets(rules.MatchedControl(chain))
    assert fits_of(rules.MatchedControl(chain)) == 3
    assert not needs_targets(rules.Chain(rules.GaussianIP()))


@pytest.mark.parametrize(
    "rule",
    [SummingTargets(), rules.Gradient(rounds=3), rules.Chain(rules.BestOf(networks=2))],
    ids=["with state", "gradient", "chained best_of"],
)
def test_supervised_rules_keep_the_contract(rule):
    assert "is deterministic" in check_rule(rule)


def test_best_of_keeps_the_network_with_the_least_held_out_loss():
    supervision = Supervision(*recalling(), model=MODEL)
    first = MODEL.build(1, Streams(0))
    rng = np.random.default_rng(5)
    tried = [first, *(supervision.redraw(rng) for _ in range(7))]
    losses = [supervision.held_out_loss(reservoir) for reservoir in tried]
    assert len(set(losses)) == 8

    kept = rules.BestOf(networks=8).adapt(first, supervision.inputs, 5, supervision).reservoir
    assert supervision.held_out_loss(kept) == min(losses) < losses[0]
    alone = rules.BestOf(networks=1).adapt(first, supervision.inputs, 5, supervision)
    assert alone.reservoir is first


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        (np.ones(9), "one for each step"),
        (np.full(10, np.inf), "infinite"),
        (np.ones((10, 1, 1)), r"must be \(time, columns\)"),
        (np.full(10, np.nan), "too few to hold some out"),
    ],
)
def test_unusable_targets_are_refused(targets, message):
    with pytest.raises(InputError, match=message):
        Supervision(noise(10), targets).held_in()


@pytest.mark.parametrize("line", ["task=growth rule=best_of", "task=ipc rule=gradient"])
def test_a_task_without_targets_refuses_a_supervised_rule_before_any_work(line):
    with pytest.raises(InputError, match="is supervised, and the task has no target"):
        job("model.units=10", *line.split())


def test_labelled_sequences_suit_best_of_alone_and_only_from_plain_winners():
    kinds = np.repeat(np.arange(30) % 2, 8)
    columns = {"recording": np.repeat(range(30), 8), "x": noise(240, 1)[:, 0] + kinds}
    write_series(**columns, y=np.array(["low", "high"])[kinds])
    task = ["task=classify", "task.path=series.csv", "task.target=y", "task.sequence=recording"]
    with pytest.raises(InputError, match="no target at each training step"):
        job(*task, "rule=gradient")

    tuned = [*task, "rule=best_of", "rule.networks=2", "model.units=8", "tune=optuna", "trials=1"]
    assert {row["status"] for row in run(*tuned, "tune.budget=1")} == {"ok"}
    with pytest.raises(InputError, match=r"tune\.from_plain=true"):
        plan(*tuned, "tune.from_plain=false")


def test_shared_work_is_not_reused_once_only_the_targets_differ():
    inputs, targets = recalling(200)
    task = ["task=classify", "task.path=series.csv", "task.target=y", "model.units=8", "trials=1"]
    rule = ["rule=gradient", "rule.rounds=6"]

    def results(labels, out, *more):
        write_series(x=inputs[:, 0], y=np.where(labels, "high", "low"))
        return [row["value"] for row in run(*task, *rule, *more, out=out)]

    results(targets > 0, "first", "reuse=shelf")
    other = np.roll(inputs[:, 0], 1) > 0
    assert results(other, "second", "reuse=shelf") == results(other, "fresh")


@pytest.mark.parametrize("rule", ["gradient", "best_of"])
def test_an_estimator_gains_by_a_supervised_rule_and_saves_the_result(rule):
    inputs, targets = recalling(700)
    rule = {"gradient": rules.Gradient(rounds=20), "best_of": rules.BestOf(networks=20)}[rule]
    plain = ESNRegressor(model=MODEL, random_state=0).fit(inputs[:500], targets[:500])
    trained = ESNRegressor(model=MODEL, rule=rule, random_state=0).fit(inputs[:500], targets[:500])
    assert trained.score(inputs[500:], targets[500:]) > plain.score(inputs[500:], targets[500:])

    plastica.save(trained, "model.npz")
    assert np.array_equal(plastica.load("model.npz").predict(inputs), trained.predict(inputs))


def test_an_estimator_of_whole_sequences_refuses_it():
    sequences = noise(200, 1).reshape(20, 10, 1)
    with pytest.raises(InputError, match="is supervised"):
        ESNClassifier(rule="gradient").fit(sequences, np.arange(20) % 2)
