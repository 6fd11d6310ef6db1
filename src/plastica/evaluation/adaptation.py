"""A rule at work on any network: it adapts the network's reservoirs, one after the other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from plastica.core.settings import InputError, SettingError
from plastica.evaluation.subject import Outcome
from plastica.measures import health
from plastica.measures.cautions import Caution
from plastica.networks.contract import Network
from plastica.networks.matching import matched_reservoir
from plastica.networks.reservoir import Reservoir
from plastica.rules import base as rules
from plastica.rules.combinators import Simultaneous
from plastica.rules.staying import PlasticNetwork
from plastica.rules.supervision import Supervision, needs_targets

Supervise = Callable[[Network, int], Supervision]
"""From a network and the index of one of its reservoirs, to what a supervised rule is given."""

NOTHING_TO_ADAPT = (
    "this model has no reservoir to adapt: use rule=none, and no probe.every or probe.control"
)


class Adapted(NamedTuple):
    """A network, and what the rule returned for each reservoir that it has adapted so far."""

    network: Network
    parts: Sequence[rules.Adaptation] = ()

    @property
    def outcome(self) -> Outcome:
        """What a trial records of it. With several reservoirs, a rule's metrics are their means."""
        values_by_name: dict[str, list[float]] = {}
        for part in self.parts:
            for name, value in part.metrics.items():
                values_by_name.setdefault(name, []).append(value)
        means = {name: float(np.mean(values)) for name, values in values_by_name.items()}
        return Outcome(
            {**self.network.describe(), **means}, self._histories(), network=self.network
        )

    def _histories(self) -> dict[str, np.ndarray]:
        """The vectors of the histories. Their tables would make every trial's file large."""
        vectors = {}
        for number, part in enumerate(self.parts, start=1):
            prefix = f"history/{number}." if len(self.parts) > 1 else "history/"
            for name, values in part.history.items():
                if np.ndim(values) == 1:
                    vectors[prefix + name] = np.asarray(values)
        return vectors


def is_idle(rule: object) -> bool:
    """Whether ``rule`` is known to change nothing."""
    return getattr(type(rule), "adapt", None) is rules.NoPlasticity.adapt


def require_state(rule: object) -> None:
    """Raise an ``InputError`` unless ``rule`` can stay on."""
    if not isinstance(rule, rules.Advances):
        raise SettingError(
            "stays_on",
            "true",
            f"{type(rule).__name__} has no state (the methods init and advance), so it cannot "
            "go on from step to step. Use stays_on=false, or a rule such as homeostasis, ip or "
            "bcm. Rules that are to stay on together need Simultaneous in place of Chain",
        )


def might_look_ahead(rule: Any) -> TypeGuard[rules.Advances]:
    """Whether the ``advance`` of ``rule``, or of a part of it, is a user's own."""
    parts = rule.parts if isinstance(rule, Simultaneous) else []
    modules = [each.advance.__module__ for each in (rule, *parts)]
    return not is_idle(rule) and not all(module.startswith("plastica.") for module in modules)


def staying_on(rule: rules.Advances, adapted: Adapted, rng: np.random.Generator) -> Network:
    """The adapted network, in which ``rule`` goes on from where it stopped.

    Where it has left no carry, it starts anew with ``rng``.
    """
    require_state(rule)
    if is_idle(rule):
        return adapted.network
    left = {index: part.carry for index, part in enumerate(adapted.parts)}
    carries = []
    for index, reservoir in enumerate(adapted.network.reservoirs):
        carry = left.get(index) or rule.init(reservoir, rng)
        carries.append(carry.at_rest(reservoir, carry.rule_state))
    return PlasticNetwork(adapted.network, rule, tuple(carries))


def adapt(
    rule: rules.Adapts,
    network: Network,
    inputs: np.ndarray,
    rng: np.random.Generator,
    supervise: Supervise | None = None,
) -> Adapted:
    """The result of all epochs on ``inputs``, of shape (time, channels)."""
    latest = Adapted(network)
    for stage in stages(rule, network, inputs, rng, every_epoch=False, supervise=supervise):
        latest = stage
    return latest


def stages(
    rule: rules.Adapts,
    network: Network,
    inputs: np.ndarray,
    rng: np.random.Generator,
    every_epoch: bool = True,
    supervise: Supervise | None = None,
) -> Iterator[Adapted]:
    """The result after each epoch, or only after each reservoir.

    A supervised rule is fed the span that has the targets, in place of ``inputs``.
    """
    if not network.reservoirs and not is_idle(rule):
        raise InputError(NOTHING_TO_ADAPT)
    latest = Adapted(network)
    for index in range(len(network.reservoirs)):
        before = latest
        reservoir = before.network.reservoirs[index]
        supervision = None
        if supervise and needs_targets(rule):
            supervision = supervise(before.network, index)
            fed = supervision.inputs
        else:
            fed = before.network.reservoir_inputs(index, inputs)
        results: Iterable[rules.Adaptation]
        if every_epoch:
            results = rules.stages(rule, reservoir, fed, rng, supervision)
        else:
            results = [rules.adapt(rule, reservoir, fed, rng, supervision)]
        for result in results:
            _require_an_adaptation(result)
            changed = before.network.with_reservoir(index, result.reservoir)
            latest = Adapted(changed, [*before.parts, result])
            yield latest


def _require_an_adaptation(result: object) -> None:
    if not isinstance(result, rules.Adaptation) or not isinstance(result.reservoir, Reservoir):
        raise TypeError(f"adapt must return rules.Adaptation(reservoir), not {result!r:.80}")


def matched_control(initial: Network, adapted: Network, rng: np.random.Generator) -> Network:
    """``adapted``, with what a rule did to each reservoir of ``initial`` dealt out at random."""
    if not initial.reservoirs:
        raise InputError(NOTHING_TO_ADAPT)
    control = adapted
    pairs = zip(initial.reservoirs, adapted.reservoirs, strict=True)
    for index, (before, after) in enumerate(pairs):
        control = control.with_reservoir(index, matched_reservoir(before, after, rng))
    return control


def network_cautions(adapted: Adapted, inputs: np.ndarray) -> tuple[Caution, ...]:
    """Whether the network is unconnected, saturated by its training ``inputs``, or still grows."""
    cautions = []
    if health.is_unconnected(adapted.network):
        cautions.append(health.UNCONNECTED)
    if health.is_saturated(adapted.network, inputs):
        cautions.append(health.SATURATED)
    if any(part.still_growing for part in adapted.parts):
        cautions.append(health.STILL_GROWING)
    return tuple(cautions)
