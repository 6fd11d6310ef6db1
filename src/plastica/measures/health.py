"""Signs that a network cannot do its job, whatever it scores."""

import numpy as np

from plastica.measures.cautions import Caution
from plastica.measures.diagnostics import saturation
from plastica.networks.contract import Network

PINNED_RESPONSE = 0.99  # beyond this, tanh passes on less than 2% of a change in its input
MOST_PINNED_SHARE = 2 / 3

_STRETCHES = 4
_STRETCH_STEPS = 64

UNCONNECTED = Caution(
    "unconnected",
    "The network has no recurrent connections, so each neuron sees only the input. "
    "Use model=esn, or set model.density above 0.",
)
SATURATED = Caution(
    "saturated",
    "The network is saturated: over two thirds of its neurons' responses lie at their limits, "
    "where they ignore the input. Lower model.input_scaling, or use a rule or a model that keeps "
    "the weights smaller.",
)
STILL_GROWING = Caution(
    "still growing",
    "The network was still growing when its input ended, so its size depends on the length of that "
    "input. Either the input is too short, or the neurons cannot reach the rule's target. Try "
    "another model.input_scaling, or other settings of the rule.",
)


def is_unconnected(network: Network) -> bool:
    """Whether it has reservoirs, and no neuron in them listens to any neuron."""
    reservoirs = network.reservoirs
    connected = [part.weights.nnz > 0 or part.mixing is not None for part in reservoirs]
    return len(reservoirs) > 0 and not any(connected)


def is_saturated(network: Network, inputs: np.ndarray) -> bool:
    """Whether most responses to ``inputs``, of shape (time, channels), lie at their limits.

    Every trial asks this, so only a few short stretches from all over the input are run.
    """
    if not network.reservoirs:
        return False
    if len(inputs) > _STRETCHES * _STRETCH_STEPS:
        starts = np.linspace(0, len(inputs) - _STRETCH_STEPS, _STRETCHES).astype(int)
        inputs = np.vstack([inputs[start : start + _STRETCH_STEPS] for start in starts])
    share = saturation(network, inputs, washout=len(inputs) // 10, limit=PINNED_RESPONSE)
    return share > MOST_PINNED_SHARE
