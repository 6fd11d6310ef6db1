"""Plasticity rules. Each is a small value with one method, ``adapt(reservoir, inputs, rng)``."""

from plastica.rules.base import Adaptation, Rule
from plastica.rules.combinators import Chain, Rescale
from plastica.rules.controls import HADSPControl, NoPlasticity
from plastica.rules.structural import HADSP

__all__ = ["HADSP", "Adaptation", "Chain", "HADSPControl", "NoPlasticity", "Rescale", "Rule"]
