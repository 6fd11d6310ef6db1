"""Models: recipes for the network that a rule starts from."""

from plastica.models.base import Examples, Model, RateModel, TrainedModel
from plastica.models.cells import Cell, LeakyCell
from plastica.models.growing import Growing
from plastica.models.gru import GRU
from plastica.models.inputs import AllChannels, Drive, InputWiring, OneChannel
from plastica.models.random import Composed, Excitatory, Signed
from plastica.models.topologies import ExcitatoryTopology, SignedTopology, Topology

__all__ = [
    "GRU",
    "AllChannels",
    "Cell",
    "Composed",
    "Drive",
    "Examples",
    "Excitatory",
    "ExcitatoryTopology",
    "Growing",
    "InputWiring",
    "LeakyCell",
    "Model",
    "OneChannel",
    "RateModel",
    "Signed",
    "SignedTopology",
    "Topology",
    "TrainedModel",
]
