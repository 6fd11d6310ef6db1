"""Rules made from other rules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError, Positive, SettingError, keys_under
from plastica.networks.reservoir import Reservoir
from plastica.rules import base
from plastica.rules.base import Adaptation, Adapts, Conditions, Rule, Seed
from plastica.rules.online import BuiltInEpochs, IntrinsicRule, OnlineRule, SynapticRule


class Combination(Rule):
    """Base of a rule whose parts are given in order, by position or by name.

    Names let a config or a parameter search reach a part, as in ``rule.ip.epochs=50``. A part
    given by position is named by its index.
    """

    def __init__(self, *rules: Adapts, **named_rules: Adapts) -> None:
        self.rules = {str(index): rule for index, rule in enumerate(rules)} | named_rules
        if not self.rules:
            raise InputError(f"{type(self).__name__} needs at least one rule")
        for name, rule in self.rules.items():
            if isinstance(rule, type) or not isinstance(rule, Adapts):
                raise SettingError(name, rule, "must be a rule: an object with an adapt method")

    def __repr__(self) -> str:
        parts = (
            f"{'' if key.isdigit() else key + '='}{rule!r}" for key, rule in self.rules.items()
        )
        return f"{type(self).__name__}({', '.join(parts)})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and [*self.rules.items()] == [*other.rules.items()]

    def check(self, conditions: Conditions) -> Conditions:
        for name, rule in self.rules.items():
            with keys_under(name):
                conditions = base.check(rule, conditions)
        return conditions


class Chain(Combination):
    """Apply rules one after the other, each to the result of the one before.

    History keys are prefixed with the part's name. Of two metrics with one name, the later wins.

    >>> from plastica.rules import HADSP
    >>> rule = Chain(HADSP(), Rescale(spectral_radius=0.9))
    >>> silent = Reservoir(np.zeros((20, 20)), input_weights=np.full(20, 0.2))
    >>> round(rule.adapt(silent, np.ones(500), rng=0).reservoir.spectral_radius, 6)
    0.9
    """

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        rng, result = np.random.default_rng(rng), Adaptation(reservoir)
        for name, rule in self.rules.items():
            result = _extend(result, name, rule.adapt(result.reservoir, inputs, rng))
        return result

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        rng, result = np.random.default_rng(rng), Adaptation(reservoir)
        for name, rule in self.rules.items():
            before = result
            for stage in base.stages(rule, before.reservoir, inputs, rng):
                result = _extend(before, name, stage)
                yield result


class Simultaneous(Combination):
    """Let one synaptic and one intrinsic rule act in the same step, both from the same state.

    Each stops after its own number of epochs. The synergistic rule of Wang et al. (2021) is
    ``Simultaneous(AntiOja(), ExponentialIP())``.
    """

    def __init__(self, *rules: OnlineRule, **named_rules: OnlineRule) -> None:
        super().__init__(*rules, **named_rules)
        self._parts = [*rules, *named_rules.values()]
        kinds = [(isinstance(r, SynapticRule), isinstance(r, IntrinsicRule)) for r in self._parts]
        if sorted(kinds) != [(False, True), (True, False)]:
            raise InputError("Simultaneous takes one synaptic and one intrinsic rule; Chain any")

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        return BuiltInEpochs(self._parts, reservoir, inputs).finish()

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        return BuiltInEpochs(self._parts, reservoir, inputs).stages()


def _extend(before: Adaptation, name: str, part: Adaptation) -> Adaptation:
    history = {f"{name}.{key}": values for key, values in part.history.items()}
    metrics = {**before.metrics, **part.metrics}
    return Adaptation(part.reservoir, {**before.history, **history}, metrics)


@dataclass(frozen=True, kw_only=True)
class Rescale(Rule):
    """A link for a :class:`Chain` that scales the weights without looking at the inputs.

    Args:
        spectral_radius: The new radius. None, or an old radius of zero, leaves W as it is.
        input_factor: Multiplies the input weights.
    """

    spectral_radius: Positive | None = None
    input_factor: Positive = 1.0

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        weights = reservoir.weights
        if self.spectral_radius is not None and reservoir.spectral_radius > 0:
            weights = weights * (self.spectral_radius / reservoir.spectral_radius)
        input_weights = reservoir.input_weights * self.input_factor
        return Adaptation(reservoir.replace(weights=weights, input_weights=input_weights))
