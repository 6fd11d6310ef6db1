import numpy as np
import pytest
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st

from plastica.networks import running as simulation
from plastica.networks.contract import StateNetwork
from plastica.networks.running import Simulation


class Counting(StateNetwork):
    """A reservoir that counts the steps that it runs."""

    units = 13

    def __init__(self):
        self.reservoir, self.steps = random_reservoir(), 0

    def run(self, inputs, initial_state):
        self.steps += len(inputs)
        return self.reservoir.run(inputs, initial_state)


@given(st.lists(st.sets(st.integers(5, 59)), max_size=4), st.booleans())
def test_any_order_of_requests_gives_the_states_of_one_run(requests, revisited):
    reservoir, inputs = random_reservoir(), noise(60)
    expected = reservoir.run(inputs[5:])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulation, "BLOCK_STEPS", 7)
        run = Simulation(reservoir, inputs, start=5, revisited=revisited)
        for steps in map(sorted, requests):
            blocks = list(run.features_at(np.array(steps, int)))
            assert [step for at, _ in blocks for step in at] == steps
            for at, states in blocks:
                np.testing.assert_array_equal(states, expected[at - 5])
        if steps := sorted(set().union(*requests)):
            at, _, states = map(
                np.concatenate, zip(*run.snapshots_at(np.array(steps)), strict=True)
            )
            assert at.tolist() == steps
            np.testing.assert_array_equal(states, expected[at - 5])


@pytest.mark.parametrize(("room", "steps_run"), [(60 * 13, 60), (60 * 13 - 1, 59 + 60)])
def test_states_are_kept_for_a_second_visit_only_if_they_fit(monkeypatch, room, steps_run):
    monkeypatch.setattr(simulation, "_MOST_KEPT_VALUES", room)
    network = Counting()
    run = Simulation(network, noise(60), revisited=True)
    for first in (0, 1):
        list(run.features_at(np.arange(first, 60, 2)))
    assert network.steps == steps_run
