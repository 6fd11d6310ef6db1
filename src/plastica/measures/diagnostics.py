"""What a network's dynamics are like under its input, which hints at why a rule helps or not."""

import numpy as np

from plastica.networks.contract import Network

LABELS = {
    "lyapunov": "largest Lyapunov exponent",
    "dimension": "effective dimension",
    "correlation": "mean |correlation|",
    "saturation": "saturation",
}
STAGES = ("before", "after")

_MOST_STEPS = 2000
_NUDGE = 1e-7


def diagnose(network: Network, inputs: np.ndarray) -> dict[str, float]:
    """The measures in ``LABELS``, on the last 2,000 ``inputs``, after a tenth of those."""
    inputs = inputs[-_MOST_STEPS:]
    washout = len(inputs) // 10
    features = network.run(inputs)[washout:]
    found = {
        "lyapunov": lyapunov_exponent(network, inputs, washout),
        "dimension": effective_dimension(features),
        "correlation": mean_correlation(features),
    }
    return found | (
        {"saturation": saturation(network, inputs, washout)} if network.reservoirs else {}
    )


def lyapunov_exponent(network: Network, inputs: np.ndarray, washout: int = 0) -> float:
    """The mean logarithm of the factor by which a small change of the state grows in one step.

    Below zero the network forgets its start, and the nearer to zero, the more slowly. Above zero
    it is chaotic. It is minus infinity if a change vanishes altogether, as without recurrence.
    A second run is kept at a fixed small distance from the first (Benettin et al., 1980).
    """
    states = network.snapshots(inputs, network.initial_state())[1]
    gap, growth = np.random.default_rng(0).standard_normal(states.shape[1:]), []
    for time in range(1, len(inputs)):
        size = _NUDGE * max(float(np.linalg.norm(states[time - 1])), 1e-3)
        nudged = states[time - 1] + gap * (size / max(float(np.linalg.norm(gap)), 1e-300))
        gap = network.advance(inputs[time : time + 1], nudged)[1] - states[time]
        if (factor := np.linalg.norm(gap) / size) < 1e-7:  # no more than rounding error
            return -np.inf
        growth.append(np.log(factor))
    return float(np.mean(growth[washout:])) if growth[washout:] else np.nan


def effective_dimension(states: np.ndarray) -> float:
    """The participation ratio ``sum(v)**2 / sum(v**2)`` of the principal components' variances v.

    It is k if the states fill k directions equally, and 0 if they are constant.
    """
    centred = _varying(states)
    covariance = centred.T @ centred if centred.shape[1] <= len(centred) else centred @ centred.T
    return float(np.trace(covariance) ** 2 / np.square(covariance).sum()) if centred.size else 0.0


def mean_correlation(states: np.ndarray) -> float:
    """The mean size of Pearson's correlation between two different neurons that vary."""
    centred = _varying(states)[:, :2000]
    if (count := centred.shape[1]) < 2:
        return np.nan
    centred /= np.linalg.norm(centred, axis=0)
    return float((np.abs(centred.T @ centred).sum() - count) / (count * (count - 1)))


def saturation(network: Network, inputs: np.ndarray, washout: int = 0) -> float:
    """The share of responses in the outer tenth of their range, as ``|tanh| > 0.9``."""
    beyond = []
    for index, reservoir in enumerate(network.reservoirs):
        fed = reservoir.as_inputs(network.reservoir_inputs(index, inputs))
        before = np.vstack([reservoir.initial_state(), reservoir.run(fed)[:-1]])
        y = reservoir.responses(fed, before)[washout:]
        centred = {"tanh": y, "sigmoid": 2 * y - 1, "linear": 0 * y}[reservoir.activation]
        beyond.append(np.abs(centred) > 0.9)
    return float(np.hstack(beyond).mean())


def _varying(states: np.ndarray) -> np.ndarray:
    kept = states[:, np.ptp(states, axis=0) > 1e-14 * np.abs(states).max(axis=0)]
    return kept - kept.mean(axis=0)
