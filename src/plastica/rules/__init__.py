"""Plasticity rules. Each is a small value with the method ``adapt(reservoir, inputs, rng)``.

Those that act at each step or window also have ``init`` and ``advance``: see :class:`StatefulRule`.
"""

from plastica.rules.base import Adaptation, NoPlasticity, Rule, StatefulRule
from plastica.rules.best_of import BestOf
from plastica.rules.carry import Carry, GeneratorState, RuleState
from plastica.rules.combinators import Chain, Rescale, Simultaneous
from plastica.rules.controls import HADSPControl, MatchedControl
from plastica.rules.flow_control import FlowControl
from plastica.rules.gradient import Gradient
from plastica.rules.homeostasis import Homeostasis
from plastica.rules.inhibitory_balance import InhibitoryBalance
from plastica.rules.intrinsic import ExponentialIP, GaussianIP
from plastica.rules.planted import ExtraNeurons, Nothing, Sham
from plastica.rules.stepwise import Neuron, StepRule, named_trace
from plastica.rules.structural import HADSP, MeanHAG, VarianceHAG
from plastica.rules.supervision import Supervision
from plastica.rules.synaptic import BCM, AntiHebbian, AntiOja, Oja

__all__ = [
    "BCM",
    "HADSP",
    "Adaptation",
    "AntiHebbian",
    "AntiOja",
    "BestOf",
    "Carry",
    "Chain",
    "ExponentialIP",
    "ExtraNeurons",
    "FlowControl",
    "GaussianIP",
    "GeneratorState",
    "Gradient",
    "HADSPControl",
    "Homeostasis",
    "InhibitoryBalance",
    "MatchedControl",
    "MeanHAG",
    "Neuron",
    "NoPlasticity",
    "Nothing",
    "Oja",
    "Rescale",
    "Rule",
    "RuleState",
    "Sham",
    "Simultaneous",
    "StatefulRule",
    "StepRule",
    "Supervision",
    "VarianceHAG",
    "named_trace",
]
