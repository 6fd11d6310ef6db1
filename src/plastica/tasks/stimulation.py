"""A spiking neuron under a stimulus protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.measures.metrics import Metric
from plastica.spiking import Controller, Episode, Izhikevich, Stimulus
from plastica.tasks.base import Data, Outcome, Probe, Subject, Task

_STORED_POINTS = 240
_STEPS_BEFORE = 100
_STRETCH_OF_SUPPLY = 200


@dataclass(frozen=True, kw_only=True)
class Stimulation(Stimulus, Task):
    """Feed random spikes to the spiking neuron, and watch its rate and weights.

    ``rate_error`` is the mean of ``|rate - target|`` over all steps. An *episode* changes the input
    for a while. One that reaches only some synapses gets the score ``weight_gap_<name>``: the mean
    weight of those synapses less that of the others, averaged over its steps.
    ``weight_divergence_<name>`` is the same without its sign, and ``weight_divergence`` is the mean
    of those.

    Such an episode also gets the means of ``signal_weight``, ``background_weight`` and the soma's
    ``supply``: as in ``supply_<name>`` over its steps, and as in ``supply_before_<name>`` over the
    100 steps before each of its spans. Over the whole run, ``pool`` is the mean reserve of a
    dendrite. ``early_supply`` and ``late_supply`` are the supply in the first and the last 200
    steps, and ``supply_spread`` is its standard deviation between stretches of that length.
    """

    figures = ("spiking",)

    @property
    def _selective(self) -> dict[str, Episode]:
        """The episodes that reach only some synapses."""
        return {name: episode for name, episode in self.episodes.items() if episode.synapses}

    @property
    def metrics(self) -> Sequence[Metric]:
        divergence = Metric("weight_divergence", "weight divergence", None)
        error = Metric("rate_error", "distance from the target rate", "lower", 0.0)
        return [error, divergence] if self._selective else [error]

    def check(self, data: Data, subject: Subject) -> None:
        if not isinstance(subject.model, Izhikevich) or not isinstance(subject.rule, Controller):
            raise InputError(
                "this task is for the spiking neuron: use model=izhikevich with rule=stdp, hss, "
                "ffda, ppd or esn_control. Rate models and rules need a task such as mg17"
            )
        if subject.probe != Probe():
            raise InputError("the probe keys are for rate tasks, and this one is spiking")
        if subject.model.input_scaling <= 0:
            raise InputError("model: a, b, c, d and peak give a negative input scaling (Eq. 34)")
        synapses = subject.model.dendrites * subject.model.synapses
        with keys_under("task"):
            self.draw(synapses, np.random.default_rng(0))
        for name, episode in self._selective.items():
            if episode.affects(synapses).all():
                raise InputError(f"task.episodes.{name}.synapses lists them all: use null for that")

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        neuron = subject.model
        inputs, targets = self.draw(neuron.dendrites * neuron.synapses, streams("data"))
        by_dendrite = inputs.reshape(self.steps, neuron.dendrites, neuron.synapses)
        trace = neuron.simulate(by_dendrite, targets, subject.rule, streams("rule"))
        weights = trace.weights.reshape(inputs.shape)

        metrics = {
            "rate_error": np.abs(trace.rates - targets).mean(),
            "rate": trace.spikes.mean(),
            "final_weight": weights[-1].mean(),
            "pool": trace.pools.mean(),
            **_course_of_supply(trace.supply),
        }
        synapses = inputs.shape[1]
        signal = np.zeros(synapses, bool)  # the synapses that any selective episode reaches
        gaps = {}
        for name, episode in self._selective.items():
            reached = episode.affects(synapses)
            courses = {
                "signal_weight": weights[:, reached].mean(axis=1),
                "background_weight": weights[:, ~reached].mean(axis=1),
                "supply": trace.supply,
            }
            metrics |= _during_and_before(courses, name, episode)
            gaps[name] = metrics[f"signal_weight_{name}"] - metrics[f"background_weight_{name}"]
            signal |= reached
        if gaps:
            metrics["weight_divergence"] = np.mean(np.abs(list(gaps.values())))
            metrics |= {f"weight_divergence_{name}": abs(gap) for name, gap in gaps.items()}
            metrics |= {f"weight_gap_{name}": gap for name, gap in gaps.items()}

        curves = {
            "steps": np.arange(self.steps),
            "targets": targets,
            "input_rates": inputs,
            "rates": trace.rates,
            "weights": trace.weights,
            "pools": trace.pools,
            "supply": trace.supply,
        }
        arrays = {name: _coarse(values) for name, values in curves.items()} | {"signal": signal}
        if streams.trial == 0:
            arrays |= {"input_spikes": inputs, "spikes": trace.spikes}
        return Outcome(metrics, arrays)


def _during_and_before(
    courses: Mapping[str, np.ndarray], name: str, episode: Episode
) -> dict[str, float]:
    """The mean of each course, shape (steps,), in the episode ``name`` and just before it."""
    means = {}
    for quantity, course in courses.items():
        means[f"{quantity}_{name}"] = course[episode.during(len(course))].mean()
        before = np.concatenate(
            [course[max(0, first - _STEPS_BEFORE) : first] for first, _ in episode.spans]
        )
        if len(before):  # an episode may start with the run
            means[f"{quantity}_before_{name}"] = before.mean()
    return means


def _course_of_supply(supply: np.ndarray) -> dict[str, float]:
    stretches = np.array_split(supply, max(1, len(supply) // _STRETCH_OF_SUPPLY))
    means = np.array([stretch.mean() for stretch in stretches])
    return {"early_supply": means[0], "late_supply": means[-1], "supply_spread": means.std()}


def _coarse(values: np.ndarray) -> np.ndarray:
    """Means over equal stretches of time, which keep a trial's file small."""
    length = max(1, len(values) // _STORED_POINTS)
    whole = values[: len(values) // length * length]
    return whole.reshape(-1, length, *values.shape[1:]).mean(axis=1, dtype=np.float32)
