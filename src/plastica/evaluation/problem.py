"""What a rate task hands to a trial: data that is split, and a way to score a network."""

from abc import ABC, abstractmethod

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.subject import Outcome
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.readouts import Fitted, Readout


class Problem(ABC):
    """One trial's data, split and ready to score a network."""

    blueprint: Blueprint | None = None
    """What a saved model needs besides its network, if one can be saved."""

    def keep(self, network: Network, readout: Fitted) -> Predictor | None:
        """The trained model, if this problem has one that can be saved."""
        return Predictor(self.blueprint, network, readout) if self.blueprint else None

    @property
    @abstractmethod
    def training_inputs(self) -> np.ndarray:
        """All that a rule may see, of shape (time, channels)."""

    @abstractmethod
    def score(self, network: Network, readout: Readout) -> Outcome:
        """Fit the readout on the training span and score it on the test span."""

    def baselines(self, readout: Readout) -> Outcome:
        """Scores that need no network, each named ``<baseline>_<metric>``."""
        return Outcome({})

    def examples(self) -> Examples:
        """What a trained model may learn from."""
        raise InputError("this task has no target at each step to train on: use model=esn")

    def validation(self) -> "Problem":
        """The same problem inside the training span, whose end stands in for the test span."""
        raise InputError("this task has no validation span, so it cannot be tuned")

    def on_training_span(self) -> "Problem":
        """The same problem, scored on the steps that fit the readout."""
        raise InputError("probe.training_score=true: this task has no training score")
