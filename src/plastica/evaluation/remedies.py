"""Ways to withstand a change that need neither plasticity nor labels.

A remedy takes the rule's place in an arm, so it is tuned, named and compared as a rule is.
:class:`plastica.evaluation.drifting.Drifting` puts it to work.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica.core.settings import Count, Fraction
from plastica.kernels.normalising import normalise
from plastica.networks.contract import Network, advance
from plastica.networks.running import Simulation, default_washout
from plastica.rules.base import NoPlasticity


@dataclass(frozen=True, kw_only=True)
class Remedy(NoPlasticity):
    """Base of the remedies. None of them changes the network."""


@dataclass(frozen=True, kw_only=True)
class _Normaliser(Remedy):
    mean_rate: Fraction = 0.003
    variance_rate: Fraction = 0.001

    def normalised(
        self, values: np.ndarray, usual: np.ndarray, running: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """``values`` (time, columns) held at their ``usual`` moments, and the new ``running`` ones.

        Moments have the shape (2, columns): the means on top of the variances.
        """
        running = running.copy()
        outputs = np.empty(values.shape)
        rates = (float(self.mean_rate), float(self.variance_rate))
        normalise(np.require(values, float, ["C", "W"]), usual, running, *rates, outputs)
        return outputs, running


@dataclass(frozen=True, kw_only=True)
class InputNormaliser(_Normaliser):
    """No plasticity, but a remedy: each input is held at its training mean m₀ and variance v₀.

    At each step, while the readout is fitted and tested::

        m ← m + mean_rate (u − m)
        v ← v + variance_rate ((u − m)² − v)
        u ← m_0 + (u − m) sqrt(v_0 / v)

    Args:
        mean_rate: How fast the running mean follows.
        variance_rate: How fast the running variance follows.
    """

    def steadied(self, inputs: np.ndarray, usual_inputs: np.ndarray) -> np.ndarray:
        """What the network is fed in place of ``inputs`` (time, channels)."""
        usual = np.array([usual_inputs.mean(axis=0), usual_inputs.var(axis=0)])
        return self.normalised(inputs, usual, running=usual)[0]


@dataclass(frozen=True, kw_only=True)
class StateNormaliser(_Normaliser):
    """No plasticity, but a remedy: the readout sees each state at its training mean and variance.

    The equations are those of ``input_normaliser``. Nothing of it is fed back into the network.

    Args:
        mean_rate: How fast the running mean follows.
        variance_rate: How fast the running variance follows.
    """

    def steadied(self, changing: Network, intact: Network, usual_inputs: np.ndarray) -> Network:
        """``changing``, held at the moments that ``intact`` has under the ``usual_inputs``."""
        steps = np.arange(default_washout(len(usual_inputs)), len(usual_inputs))
        sums: Any = 0.0
        for _, features in Simulation(intact, usual_inputs).features_at(steps):
            sums += np.array([features.sum(axis=0), np.square(features).sum(axis=0)])
        means, mean_squares = sums / len(steps)
        usual = np.array([means, np.maximum(mean_squares - means**2, 0)])
        return _Normalised(changing, self, usual)


@dataclass(frozen=True, eq=False)
class _Normalised(Network):
    """Its state is that of the ``network``, and the running moments of its features."""

    network: Network
    normaliser: StateNormaliser
    usual: np.ndarray

    def initial_state(self) -> Any:
        return self.network.initial_state(), self.usual

    def advance(self, inputs: np.ndarray, state: Any) -> tuple[np.ndarray, Any]:
        inner_state, running = state
        features, inner_state = advance(self.network, inputs, inner_state)
        features, running = self.normaliser.normalised(features, self.usual, running)
        return features, (inner_state, running)


@dataclass(frozen=True, kw_only=True)
class SimulatedChanges(Remedy):
    """No plasticity, but a remedy: the readout is fitted under simulated changes.

    The training steps are cut into stretches. Each is run under a new draw of the scenario, which
    is never the one that the test meets, and under a share of it between ``least`` and 1.

    Args:
        draws: The number of stretches.
        least: The smallest share of the change that a stretch meets.
        strength: Multiplies each share.
    """

    draws: Count = 32
    least: Fraction = 0.0
    strength: Fraction = 1.0

    def shares(self, rng: np.random.Generator) -> np.ndarray:
        """The share of the change that each stretch meets, in a random order."""
        return rng.permutation(self.strength * np.linspace(self.least, 1, self.draws))
