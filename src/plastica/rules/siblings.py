"""The built-in rules that act at every step, on reservoirs that share their wiring."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeGuard

import numpy as np
from scipy import sparse

from plastica.kernels import plasticity, siblings
from plastica.kernels.lanes import LANES
from plastica.networks.reservoir import Reservoir
from plastica.networks.siblings import families, interleaved, pack
from plastica.rules.base import checked_inputs
from plastica.rules.combinators import Chain, Simultaneous
from plastica.rules.compiled import LARGEST_VALUE
from plastica.rules.online import IntrinsicRule, OnlineRule, SynapticRule

Stage = Sequence[OnlineRule]
"""At most one synaptic and one intrinsic rule, which act in the same steps."""


def adapt_together(
    rules: Sequence[Any], networks: Sequence[Any], inputs: np.ndarray
) -> list[Reservoir | None]:
    """Each of the ``networks`` as its rule's ``adapt`` leaves it, where the lanes can do that.

    It is None for any other rule, for a network that has no siblings, and where learning blows up.
    The rule's own ``adapt`` then has the answer, or the error.
    """
    adapted: list[Reservoir | None] = [None] * len(networks)
    stages = [_stages_of(rule) for rule in rules]
    for family in families(networks, [_outline(each) for each in stages]):
        if not stages[family[0]]:
            continue
        for place in family:
            fed = checked_inputs(rules[place], networks[place], inputs)
        reservoirs = [networks[place] for place in family]
        results = _adapt_family([stages[place] for place in family], reservoirs, fed)
        for place, result in zip(family, results, strict=True):
            adapted[place] = result
    return adapted


def _stages_of(rule: Any) -> list[Stage]:
    """What ``rule`` does, one stage after the other. Empty unless the lanes can do it all."""
    if type(rule) is Chain:
        by_link = [_stages_of(link) for link in rule.rules.values()]
        if not all(by_link):
            return []
        return [stage for stages in by_link for stage in stages]
    parts = rule.parts if type(rule) is Simultaneous else [rule]
    known = [part for part in parts if _is_known(part)]
    if len(known) < len(parts) or not known[0].fuses(known):
        return []
    return [known]


def _is_known(rule: object) -> TypeGuard[OnlineRule]:
    """A subclass from elsewhere may adapt in a way of its own."""
    is_ours = type(rule).__module__.startswith("plastica.rules.")
    return is_ours and isinstance(rule, OnlineRule) and not rule.fills_matrix


def _outline(stages: Sequence[Stage]) -> Hashable:
    """What the rules of all lanes must have in common."""
    return tuple(
        (number, type(rule), rule.epochs) for number, stage in enumerate(stages) for rule in stage
    )


def _adapt_family(
    stages_by_lane: Sequence[Sequence[Stage]], reservoirs: Sequence[Reservoir], inputs: np.ndarray
) -> list[Reservoir | None]:
    group = pack(reservoirs)
    margins = np.ones(len(group.state))
    is_sound = np.ones(LANES, bool)
    for stage_by_lane in zip(*stages_by_lane, strict=True):
        thresholds = np.zeros(len(group.state))
        epochs_done = 0
        for last_epoch in sorted({rule.epochs for rule in stage_by_lane[0]}):
            active = [_lasting(stage, last_epoch) for stage in stage_by_lane]
            learning = _learning(active, reservoirs[0], thresholds, margins)
            for _ in range(epochs_done, last_epoch):
                group.state[:] = 0
                siblings.epoch(group, inputs, learning)
                is_sound &= _sound_lanes(group, margins)
            epochs_done = last_epoch

    results: list[Reservoir | None] = []
    for lane, reservoir in enumerate(reservoirs):
        results.append(_from_lane(group, lane, reservoir) if is_sound[lane] else None)
    return results


def _lasting(stage: Stage, epochs: int) -> Stage:
    return [rule for rule in stage if rule.epochs >= epochs]


def _learning(
    stage_by_lane: Sequence[Stage], example: Reservoir, thresholds: np.ndarray, margins: np.ndarray
) -> siblings.Learning:
    kind = plasticity.FIXED
    synaptic = []
    intrinsic = []
    for stage in stage_by_lane:
        for rule in stage:
            if isinstance(rule, SynapticRule):
                kind, rate, threshold_rate = rule.kernel_terms()
                synaptic.append([rate, threshold_rate])
            elif isinstance(rule, IntrinsicRule):
                intrinsic.append([rule.learning_rate, *rule.coefficients(example.activation)])
    return siblings.Learning(
        kind=kind,
        synaptic=interleaved(synaptic or [np.zeros(2)]),
        thresholds=thresholds,
        tunes_neurons=bool(intrinsic),
        intrinsic=interleaved(intrinsic or [np.zeros(5)]),
        margins=margins,
    )


def _sound_lanes(group: siblings.Siblings, margins: np.ndarray) -> np.ndarray:
    """In which lanes nothing has overflowed, and no gain has passed through zero."""
    values = np.concatenate([group.weights, group.gain, group.bias, group.state])
    is_bounded = (np.abs(values) < LARGEST_VALUE).reshape(-1, LANES).all(axis=0)
    return is_bounded & (margins > 0).reshape(-1, LANES).all(axis=0)


def _from_lane(group: siblings.Siblings, lane: int, before: Reservoir) -> Reservoir:
    parts = (group.weights[lane::LANES], before.weights.indices, before.weights.indptr)
    return before.replace(
        weights=sparse.csr_array(parts, shape=before.weights.shape),
        gain=group.gain[lane::LANES],
        bias=group.bias[lane::LANES],
    )
