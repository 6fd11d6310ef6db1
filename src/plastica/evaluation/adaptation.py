"""A rule at work on any network: it adapts the network's reservoirs, one after the other."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.subject import Outcome
from plastica.networks.contract import Network
from plastica.networks.matching import matched_reservoir
from plastica.networks.reservoir import Reservoir
from plastica.networks.wiring import rewire
from plastica.rules import base as rules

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
        values: dict[str, list[float]] = {}
        arrays: dict[str, np.ndarray] = {}
        for number, part in enumerate(self.parts, start=1):
            for name, value in part.metrics.items():
                values.setdefault(name, []).append(value)
            prefix = f"history/{number}." if len(self.parts) > 1 else "history/"
            history = {prefix + name: np.asarray(own) for name, own in part.history.items()}
            arrays |= {name: own for name, own in history.items() if own.ndim == 1}
        means = {name: float(np.mean(own)) for name, own in values.items()}
        return Outcome({**self.network.describe(), **means}, arrays)


def is_idle(rule: object) -> bool:
    """Whether ``rule`` is known to change nothing."""
    return type(rule) is rules.NoPlasticity


def adapt(
    rule: rules.Adapts, network: Network, inputs: np.ndarray, rng: np.random.Generator
) -> Adapted:
    """The result of all epochs."""
    *_, last = Adapted(network), *stages(rule, network, inputs, rng, every_epoch=False)
    return last


def stages(
    rule: rules.Adapts,
    network: Network,
    inputs: np.ndarray,
    rng: np.random.Generator,
    every_epoch: bool = True,
) -> Iterator[Adapted]:
    """The result after each epoch, or only after each reservoir."""
    if not network.reservoirs and not is_idle(rule):
        raise InputError(NOTHING_TO_ADAPT)
    latest = Adapted(network)
    for index in range(len(network.reservoirs)):
        before = latest
        given = before.network.reservoirs[index], before.network.reservoir_inputs(index, inputs)
        for part in rules.stages(rule, *given, rng) if every_epoch else [rule.adapt(*given, rng)]:
            if not isinstance(part, rules.Adaptation) or not isinstance(part.reservoir, Reservoir):
                raise TypeError(f"adapt must return rules.Adaptation(reservoir), not {part!r:.80}")
            changed = before.network.with_reservoir(index, part.reservoir)
            latest = Adapted(changed, [*before.parts, part])
            yield latest


def matched_control(
    initial: Network, adapted: Any, rng: np.random.Generator | None = None
) -> Network:
    """``adapted``, with what a rule did to each reservoir of ``initial`` dealt out at random."""
    if not initial.reservoirs:
        raise InputError(NOTHING_TO_ADAPT)
    if rng is None:  # called as (network, rng)
        for index, reservoir in enumerate(initial.reservoirs):
            initial = initial.with_reservoir(index, rewire(reservoir, adapted))
        return initial
    control = adapted
    pairs = zip(initial.reservoirs, adapted.reservoirs, strict=True)
    for index, (before, after) in enumerate(pairs):
        control = control.with_reservoir(index, matched_reservoir(before, after, rng))
    return control
