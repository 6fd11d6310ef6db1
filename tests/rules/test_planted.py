"""The rules of known effect do to a network exactly what makes their effect known."""

import numpy as np
import pytest

from plastica import InputError, Reservoir
from plastica.config.loader import Loader
from plastica.rules import ExtraNeurons, Nothing, Sham

UNITS = 12
INPUTS = np.random.default_rng(0).uniform(-1, 1, (60, 2))


def network(**more):
    rng = np.random.default_rng(1)
    weights = rng.normal(0, 0.2, (UNITS, UNITS))
    return Reservoir(weights, rng.normal(size=(UNITS, 2)), rng.normal(size=UNITS), leak=0.7, **more)


def test_nothing_changes_no_state():
    adapted = Nothing().adapt(network(), INPUTS, 0).reservoir
    assert np.array_equal(adapted.run(INPUTS), network().run(INPUTS))


def test_the_sham_moves_the_input_weights_whatever_its_settings():
    before = network().input_weights
    after = Sham().adapt(network(), INPUTS, 0).reservoir.input_weights
    assert not np.array_equal(after, before)
    assert sorted(map(tuple, after)) == sorted(map(tuple, before))
    other = Sham(first=0, second=1, third=0.1).adapt(network(), INPUTS, 0).reservoir
    assert np.array_equal(other.input_weights, after)


@pytest.mark.parametrize("mixing", [None, np.roll(np.eye(UNITS), 1, axis=0)])
def test_extra_neurons_add_features_and_disturb_none(mixing):
    plain = network(mixing=mixing)
    states = ExtraNeurons(units=5).adapt(plain, INPUTS, 0).reservoir.run(INPUTS)
    np.testing.assert_allclose(states[:, :UNITS], plain.run(INPUTS), atol=1e-12)
    assert np.linalg.matrix_rank(states) == UNITS + 5


def test_no_extra_neurons_is_refused():
    with pytest.raises(InputError, match="units"):
        ExtraNeurons(units=0)


@pytest.mark.parametrize("name", ["nothing", "sham", "extra"])
def test_a_rule_of_the_user_with_the_same_name_wins(tmp_path, name):
    (tmp_path / "rule").mkdir()
    (tmp_path / "rule" / f"{name}.yaml").write_text("_target_: mine.Rule\n")
    (tmp_path / "config.yaml").write_text("of_another_program: true\n")
    config = Loader(str(tmp_path)).compose([f"rule={name}"])
    assert dict(config.rule) == {"_target_": "mine.Rule"}
