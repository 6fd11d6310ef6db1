import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st

from plastica import Reservoir, rules

seeds = st.integers(0, 9999)
hadsp_rules = st.builds(
    rules.HADSP,
    target_rate=st.floats(0.2, 0.9),
    band_width=st.floats(0.01, 0.2),
    increment=st.sampled_from([0.05, 0.1, 0.013]),
    max_partners=st.integers(1, 30),
    window=st.integers(2, 15),
)


def empty(seed, units=17):
    rng = np.random.default_rng(seed)
    return Reservoir(
        np.zeros((units, units)), rng.normal(0.5, 0.3, units), rng.normal(0.1, 0.1, units)
    )


def swelling(steps=900):
    """Weak, then strong, then weak: the rule has to add and to prune."""
    return np.repeat([0.1, 1.5, 0.2], steps // 3)[:, None] + 0.3 * noise(steps, 1)


@given(hadsp_rules, seeds)
def test_invariants_of_growth(rule, seed):
    result = rule.adapt(empty(seed), swelling(), rng=seed)
    weights = result.reservoir.weights.toarray()
    counts = np.round(weights / rule.increment)
    assert not weights.diagonal().any()
    assert (weights >= 0).all()
    np.testing.assert_array_equal(weights, counts * rule.increment)
    assert (weights > 0).sum(axis=1).max() <= rule.max_partners
    assert counts.sum() == result.history["added"].sum() - result.history["pruned"].sum()


@given(seeds, st.floats(0.3, 0.7))
def test_only_neurons_outside_the_band_change(seed, rate):
    reservoir, inputs = empty(seed), 1 + noise(20, 1)
    reservoir = reservoir.replace(weights=np.abs(random_reservoir(seed, 17).weights) / 5)
    mean = reservoir.run(inputs).mean(axis=0)
    adapted = (
        rules.HADSP(target_rate=rate, band_width=0.15).adapt(reservoir, inputs, seed).reservoir
    )
    change = (adapted.weights - reservoir.weights).toarray()
    assert not change[abs(mean - rate) < 0.15].any()
    assert (change[mean < rate] >= 0).all()
    assert (change[mean > rate] <= 0).all()


@given(hadsp_rules, seeds)
def test_hadsp_follows_its_plain_statement(rule, seed):
    expected = reference.grow(empty(seed), swelling(300), rule, np.random.default_rng(seed))
    grown = rule.adapt(empty(seed), swelling(300), rng=seed).reservoir
    np.testing.assert_allclose(grown.weights.toarray(), expected, atol=1e-12)


@pytest.mark.parametrize(
    "rule",
    [
        rules.HADSP(averaged_steps=5, max_partners=3),
        rules.MeanHAG(longest_window=None, max_partners=3),
        rules.VarianceHAG(longest_window=None, max_partners=3, target_rate=0.15, saturation=0.6),
    ],
    ids=lambda rule: type(rule).__name__,
)
def test_variants_follow_their_plain_statement_from_existing_weights(rule):
    weights = np.triu(np.abs(random_reservoir(3, 17).weights.toarray()), 1) / 3
    reservoir = empty(3).replace(weights=weights)
    expected = reference.grow(reservoir, swelling(), rule, np.random.default_rng(5))
    grown = rule.adapt(reservoir, swelling(), rng=5).reservoir.weights.toarray()
    np.testing.assert_allclose(grown, expected, atol=1e-12)
    assert np.abs(grown - weights).max() > 0.1


def test_hag_wires_neurons_that_share_an_input():
    reservoir = Reservoir(np.zeros((12, 12)), 0.3 * np.tile(np.eye(2), (6, 1)))
    grown = rules.MeanHAG().adapt(reservoir, noise(400), rng=0).reservoir
    rows, columns = grown.weights.nonzero()
    assert len(rows) >= 12
    assert (rows % 2 == columns % 2).all()


def test_inhibition_and_self_connections_are_left_alone():
    reservoir = random_reservoir(channels=1, density=0.8, bias=5.0)
    before = reservoir.weights.toarray()
    after = (
        rules.HADSP(target_rate=0.2).adapt(reservoir, np.zeros(4000), 0).reservoir.weights.toarray()
    )
    np.testing.assert_array_equal(after, np.where((before < 0) | np.eye(13, dtype=bool), before, 0))


def test_a_band_too_narrow_to_settle_in_is_flagged():
    def settled(width):
        rule = rules.HADSP(band_width=width, window=100)
        return rule.adapt(empty(0), 0.2 + 0.1 * noise(15000, 1), 0).metrics["settled"]

    assert (settled(0.001), settled(0.1)) == (0, 1)
