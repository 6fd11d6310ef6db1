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
_MOST_CORRELATED_NEURONS = 2000
_NUDGE = 1e-7  # the distance between two runs, as a share of the length of the state
_SHORTEST_STATE = 1e-3  # a state near zero is nudged as one of this length is
_LOST_IN_ROUNDING = 1e-7  # what is left of a nudge that shrank by this is rounding error
_LEAST_VARIATION = 1e-14  # as a share of a neuron's largest state


def diagnose(network: Network, inputs: np.ndarray) -> dict[str, float]:
    """The measures in ``LABELS``, on the last 2,000 ``inputs``, after a tenth of those."""
    inputs = inputs[-_MOST_STEPS:]
    washout = len(inputs) // 10
    features = network.run(inputs)[washout:]
    measures = {
        "lyapunov": lyapunov_exponent(network, inputs, washout),
        "dimension": effective_dimension(features),
        "correlation": mean_correlation(features),
    }
    if network.reservoirs:
        measures["saturation"] = saturation(network, inputs, washout)
    return measures


def lyapunov_exponent(network: Network, inputs: np.ndarray, washout: int = 0) -> float:
    """The mean logarithm of the factor by which a small change of the state grows in one step.

    Below zero the network forgets its start, and the nearer to zero, the more slowly. Above zero
    it is chaotic. It is minus infinity if a change vanishes altogether, as without recurrence.
    A second run is kept at a fixed small distance from the first (Benettin et al., 1980).
    """
    _, states = network.snapshots(inputs, network.initial_state())
    gap = np.random.default_rng(0).standard_normal(states.shape[1:])
    log_factors = []
    for time in range(1, len(inputs)):
        before = states[time - 1]
        distance = _NUDGE * max(float(np.linalg.norm(before)), _SHORTEST_STATE)
        nudged = before + gap * (distance / np.linalg.norm(gap))
        _, after = network.advance(inputs[time : time + 1], nudged)
        gap = after - states[time]
        factor = np.linalg.norm(gap) / distance
        if factor < _LOST_IN_ROUNDING:
            return -np.inf
        log_factors.append(np.log(factor))
    if len(log_factors) <= washout:
        return np.nan
    return float(np.mean(log_factors[washout:]))


def effective_dimension(states: np.ndarray) -> float:
    """The participation ratio ``sum(v)**2 / sum(v**2)`` of the principal components' variances v.

    It is k if the states, of shape (time, neurons), fill k directions equally, and 0 if they are
    constant.
    """
    centred = _varying(states)
    if centred.size == 0:
        return 0.0
    if centred.shape[1] > len(centred):  # both products have the same v, so take the smaller
        centred = centred.T
    covariance = centred.T @ centred
    return float(np.trace(covariance) ** 2 / np.square(covariance).sum())


def mean_correlation(states: np.ndarray) -> float:
    """The mean size of Pearson's correlation between two different neurons that vary."""
    centred = _varying(states)[:, :_MOST_CORRELATED_NEURONS]
    neurons = centred.shape[1]
    if neurons < 2:
        return np.nan
    centred /= np.linalg.norm(centred, axis=0)
    off_the_diagonal = np.abs(centred.T @ centred).sum() - neurons
    return float(off_the_diagonal / (neurons * (neurons - 1)))


def saturation(network: Network, inputs: np.ndarray, washout: int = 0, limit: float = 0.9) -> float:
    """The share of responses at the ends of their range, as ``|tanh| > limit``.

    A sigmoid's range is stretched to that of tanh. A linear neuron never saturates.
    """
    saturated = []
    for index, reservoir in enumerate(network.reservoirs):
        fed = reservoir.as_inputs(network.reservoir_inputs(index, inputs))
        states_before = np.vstack([reservoir.initial_state(), reservoir.run(fed)[:-1]])
        responses = reservoir.responses(fed, states_before)[washout:]
        if reservoir.activation == "sigmoid":
            responses = 2 * responses - 1
        elif reservoir.activation == "linear":
            responses = np.zeros_like(responses)
        saturated.append(np.abs(responses) > limit)
    return float(np.hstack(saturated).mean())


def _varying(states: np.ndarray) -> np.ndarray:
    """The columns that are not constant, less their means."""
    varies = np.ptp(states, axis=0) > _LEAST_VARIATION * np.abs(states).max(axis=0)
    kept = states[:, varies]
    return kept - kept.mean(axis=0)
