"""Models: recipes for the network that a rule starts from."""

from plastica.models.base import Examples, RateModel, TrainedModel
from plastica.models.growing import Growing
from plastica.models.gru import GRU
from plastica.models.random import Excitatory, Signed

__all__ = ["GRU", "Examples", "Excitatory", "Growing", "RateModel", "Signed", "TrainedModel"]
