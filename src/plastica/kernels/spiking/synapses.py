"""STDP and spike-independent synaptic scaling (SISS), for one dendrite at a time."""

import math
from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import inline

NEVER = -1  # in place of the time of a last spike


class Plasticity(NamedTuple):
    """The constants of Eqs. 35 and 36, and of Eq. 2. A ``siss_time`` of 0 turns SISS off.

    The last three are readings of the paper. No weight passes the ``ceiling``, which may be inf.
    """

    potentiation: float
    depression: float
    potentiation_time: float
    depression_time: float
    siss_time: float
    ideal_weight: float
    ceiling: float
    printed_sign: bool
    only_at_spikes: bool


@inline
def stdp(rule: Plasticity, weight: float, last_pre: int, last_post: int, time: int) -> float:
    """The change that the latest pair of spikes asks for, within soft bounds (Eqs. 35 and 36)."""
    if last_pre == NEVER or last_post == NEVER:
        return 0.0
    if rule.only_at_spikes and max(last_pre, last_post) < time:
        return 0.0
    lead = last_post - last_pre
    if rule.printed_sign:
        lead = -lead
    if lead >= 0:
        return rule.potentiation * (1 - weight) * math.exp(-lead / rule.potentiation_time)
    return -rule.depression * weight * math.exp(lead / rule.depression_time)


@inline
def siss_factor(rule: Plasticity, weights: np.ndarray) -> float:
    """The factor that moves a dendrite's total weight towards its ideal (Eq. 2)."""
    total = 0.0
    for weight in weights:
        total += weight
    if rule.siss_time == 0 or total == 0:
        return 1.0
    ideal = rule.ideal_weight * len(weights)
    return (total * (rule.siss_time - 1) + ideal) / (total * rule.siss_time)


@inline
def wanted_growth(changes: np.ndarray) -> float:
    """The sum of a dendrite's positive changes."""
    total = 0.0
    for change in changes:
        total += max(change, 0.0)
    return total


@inline
def updated(rule: Plasticity, weight: float, change: float, granted: float, factor: float) -> float:
    """The new weight, when the share ``granted`` of a positive change is made (Eqs. 5 and 6)."""
    if change > 0:
        change *= granted
    return min(max(factor * (weight + change), 0.0), rule.ceiling)
