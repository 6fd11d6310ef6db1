"""A compiled rule follows every change to what was compiled into it."""

import numba
import pytest
from helpers import noise, random_reservoir

from plastica import rules
from plastica.rules.fingerprint import compiled_fingerprint

SOURCE = """
import types
import numba
import numpy as np
from plastica import rules

GLOBAL = {constant}
TABLE = np.array([{table}, 0.0])
module = types.ModuleType("constants")
module.VALUE = {of_module}
IN_HELPER = {in_helper}
IN_JITTED = {in_jitted}

class Constants:
    VALUE = {of_class}

def helper(w, extra={default}):
    return w * IN_HELPER * extra * {literal}

@numba.njit
def jitted(w):
    return w * IN_JITTED

def make(closed):
    class Scale(rules.StepRule):
        factor = {attribute}

        def weight(self, w, pre, post):
            outer = GLOBAL * TABLE[0] * module.VALUE * Constants.VALUE * closed * self.factor
            return jitted(helper(w)) * outer

    return Scale(epochs=1)

rule = make({closure})
"""
PLACES = [
    "constant",
    "table",
    "of_module",
    "in_helper",
    "in_jitted",
    "of_class",
    "default",
    "literal",
    "attribute",
    "closure",
]


def defined(prefix="", **changes):
    namespace = {"__name__": "users_module"}
    exec(prefix + SOURCE.format(**dict.fromkeys(PLACES, 1.0) | changes), namespace)
    return namespace


@pytest.mark.parametrize("place", PLACES)
def test_the_fingerprint_changes_with_each_thing_that_is_compiled_in(place):
    def of(namespace):
        inner = rules.MatchedControl(namespace["rule"])
        return compiled_fingerprint(rules.Chain(rules.Oja(), inner))

    assert of(defined()) == of(defined(prefix="# moved down\n\n"))
    assert of(defined()) != of(defined(**{place: 2.0}))


def test_a_rule_with_no_compiled_methods_has_no_fingerprint():
    assert compiled_fingerprint(rules.Chain(rules.Oja(), rules.HADSP())) == ""


def test_a_rule_is_compiled_again_when_its_constants_change_and_only_then():
    namespace = defined()
    reservoir = random_reservoir()

    def factor():
        adapted = namespace["rule"].adapt(reservoir, noise(1)).reservoir
        return adapted.weights.data / reservoir.weights.data

    assert factor() == pytest.approx(1)
    assert namespace["jitted"](1.0) == 1  # its own compiled code now holds the old constant
    namespace.update(GLOBAL=2.0, IN_HELPER=3.0, IN_JITTED=5.0)
    namespace["TABLE"][0] = 7.0
    namespace["module"].VALUE = 11.0
    namespace["Constants"].VALUE = 13.0
    assert factor() == pytest.approx(2 * 3 * 5 * 7 * 11 * 13)

    type(namespace["rule"]).factor = 0.5
    with numba.core.event.install_recorder("numba:compile") as compilations:
        assert factor() == pytest.approx(3 * 5 * 7 * 11 * 13)
    assert not compilations.buffer
