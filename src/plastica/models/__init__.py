"""Models: recipes for the network that a rule starts from."""

from plastica.models.badly_scaled import BadlyScaled
from plastica.models.base import Examples, Model, RateModel, TrainedModel
from plastica.models.cells import Cell, LeakyCell, MixingCell
from plastica.models.designed import ES2N, Cycle, CycleJumps, Orthogonal
from plastica.models.growing import Growing
from plastica.models.gru import GRU
from plastica.models.inputs import AllChannels, Drive, FixedSigns, InputWiring, OneChannel
from plastica.models.layers import Deep, Multiscale
from plastica.models.nvar import NVAR
from plastica.models.random import Balanced, Composed, Excitatory, Signed
from plastica.models.topologies import (
    BalancedTopology,
    CycleTopology,
    ExcitatoryTopology,
    JumpTopology,
    OrthogonalTopology,
    SignedTopology,
    Topology,
)

__all__ = [
    "ES2N",
    "GRU",
    "NVAR",
    "AllChannels",
    "BadlyScaled",
    "Balanced",
    "BalancedTopology",
    "Cell",
    "Composed",
    "Cycle",
    "CycleJumps",
    "CycleTopology",
    "Deep",
    "Drive",
    "Examples",
    "Excitatory",
    "ExcitatoryTopology",
    "FixedSigns",
    "Growing",
    "InputWiring",
    "JumpTopology",
    "LeakyCell",
    "MixingCell",
    "Model",
    "Multiscale",
    "OneChannel",
    "Orthogonal",
    "OrthogonalTopology",
    "RateModel",
    "Signed",
    "SignedTopology",
    "Topology",
    "TrainedModel",
]
