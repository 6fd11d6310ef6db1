"""What each number that a trial reports means, in words for a reader."""

import re
from collections.abc import Mapping

from plastica.measures.metrics import CALM, OFF, SHIFTED, Metric
from plastica.study.baselines import BASELINES

MEANINGS = {
    "rmse": "the root mean square error, in the data's own units",
    "nrmse": "the RMSE over the target's standard deviation",
    "mase": "the mean absolute error, over that of the seasonal naive forecast in training",
    "trust": "the weight of the network in a blended forecast",
    "network_weight": "the weight of the network's states in the labels of steps",
    "coverage_80": "the share of the test span that lies in the 80% prediction interval",
    "fpp": "the steps of a free run before its error first passes the task's tolerance",
    "valid_time": "how long a free run stays close to a chaotic system, in Lyapunov times",
    "mc": "the memory capacity on fresh input",
    "ipc_total": "the information processing capacity",
    "rate_error": "the spiking neuron's mean distance from its target rate",
    "weight_divergence": "the gap between the weights of its signal and its background synapses",
    "accuracy": "the share of correct labels",
    "balanced_accuracy": "the mean over the classes of the share of correct labels",
    "log_loss": "the log loss of a classifier's probabilities",
    "output_error": "the squared error of a classifier's outputs",
    "alpha": "the ridge penalty that the readout was fitted with",
    "diverged_networks": "how many of the networks that best_of drew diverged",
    "kept_round": "the round of training whose network was kept. 0 is the untrained one",
    "output_weight_log10": (
        "the log10 of the root mean square of the readout's weights for the first output. "
        "Large weights amplify noise"
    ),
    "spectral_radius": "the size of the largest eigenvalue of the final recurrent weights",
    "effective_spectral_radius": "the spectral radius of the weights times each neuron's gain",
    "density": "the share of the possible connections that exist",
    "units": "the number of neurons",
    "settled": "1 if structural growth came to rest",
    "turnover": "the share of neurons that still changed in a window, late in their growth",
    "lyapunov": "the largest Lyapunov exponent for each step. Above 0 is chaos",
    "dimension": "how many directions the states fill",
    "correlation": "the mean size of the correlation between two neurons",
    "saturation": "the share of responses in the outer tenth of their range",
    "online": "1 if the readout went on learning during the test",
    "labels_are_free": "1 if the targets are later values of the input",
    "seconds": "the processor time of the trial",
}

_PREFIXES = {
    CALM: "with no change in the test",
    SHIFTED: "after a real shift of the input",
    OFF: "with the rule switched off",
}
_SUFFIXES = {
    "before": "before the change",
    "during": "during the change",
    "after": "after the change",
}
_HORIZON = re.compile(r"(.+)_h(\d+)")


def meaning_of(name: str, declared: Mapping[str, Metric]) -> str:
    """The words for the metric ``name`` of a job whose task has ``declared`` some. "" if unknown.

    >>> meaning_of("mean_accuracy_h3", {})
    'the baseline "training mean": the share of correct labels (3 steps ahead)'
    """
    if name in MEANINGS:
        return MEANINGS[name]

    prefix, _, rest = name.partition("_")
    if prefix in BASELINES and (inner := meaning_of(rest, declared)):
        baseline = BASELINES[prefix]
        kind = "" if baseline.is_of_each_network else "baseline "
        return f'the {kind}"{baseline.label}": {inner}'
    if prefix in _PREFIXES and (inner := meaning_of(rest, declared)):
        return f"{inner} ({_PREFIXES[prefix]})"

    stem, _, suffix = name.rpartition("_")
    if suffix in _SUFFIXES and (inner := meaning_of(stem, declared)):
        return f"{inner} ({_SUFFIXES[suffix]})"
    ahead = _HORIZON.fullmatch(name)
    if ahead and (inner := meaning_of(ahead[1], declared)):
        steps = "step" if ahead[2] == "1" else "steps"
        return f"{inner} ({ahead[2]} {steps} ahead)"
    return declared[name].label if name in declared else ""
