"""Stimulus protocols as data: which synapses, which steps, which rate, correlation and target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import (
    Count,
    Fraction,
    SettingError,
    Settings,
    Whole,
    at_most,
    keys_under,
)


@dataclass(frozen=True, kw_only=True)
class Episode(Settings):
    """A change to the background during some spans of steps.

    Args:
        spans: Each ``[first, end]``, from the step ``first`` up to but not including ``end``.
        synapses: Those affected, counted from 1, dendrite after dendrite. None is all.
        rate: Their chance of a spike in each step. None keeps the background's.
        correlation: Each one's correlation with a shared mask: the chance that it copies the mask
            in a step. Two of them then correlate by its square.
        target: The neuron's target rate meanwhile. None keeps the background's.
    """

    spans: Sequence[Sequence[Whole]]
    synapses: Sequence[Count] | None = None
    rate: Fraction | None = None
    correlation: Fraction = 0.0
    target: Fraction | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(len(span) != 2 or span[0] >= span[1] for span in self.spans):
            raise SettingError("spans", self.spans, "each must be [first, end], with first < end")

    def during(self, steps: int) -> np.ndarray:
        """Whether it is on, at each step."""
        time = np.arange(steps)
        return np.any([(first <= time) & (time < end) for first, end in self.spans], axis=0)

    def affects(self, synapses: int) -> np.ndarray:
        """Whether it reaches each synapse."""
        return np.isin(np.arange(1, synapses + 1), self.synapses or range(1, synapses + 1))


@dataclass(frozen=True, kw_only=True)
class Stimulus(Settings):
    """Independent spikes at a background ``rate``, changed by ``episodes``. Later ones win.

    Args:
        steps: The length of a run.
        rate: Each synapse's chance of a spike in each step.
        target: The rate that the neuron should keep.
        episodes: Episodes by name, each an :class:`Episode` or a dict of its arguments.
    """

    steps: Count
    rate: Fraction
    target: Fraction
    episodes: dict

    def __post_init__(self) -> None:
        super().__post_init__()
        episodes = {}
        for name, episode in self.episodes.items():
            key = f"episodes.{name}"
            try:
                with keys_under(key):
                    episodes[name] = episode if isinstance(episode, Episode) else Episode(**episode)
            except TypeError:
                problem = "must have spans, and may have synapses, rate, correlation and target"
                raise SettingError(key, episode, problem) from None
            ends = [end for _, end in episodes[name].spans]
            at_most(f"{key}.spans", max(ends), self.steps, "the number of steps")
        vars(self)["episodes"] = episodes

    def draw(self, synapses: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Input spikes of shape (steps, synapses), and the target rate at each step."""
        spikes = rng.random((self.steps, synapses)) < self.rate
        targets = np.full(self.steps, float(self.target))
        for name, episode in self.episodes.items():
            reason = "the number of synapses"
            at_most(f"episodes.{name}.synapses", episode.synapses or 0, synapses, reason)
            during = episode.during(self.steps)
            if episode.target is not None:
                targets[during] = episode.target
            if episode.rate is not None or episode.correlation:
                rate = self.rate if episode.rate is None else episode.rate
                mask, own = rng.random((self.steps, 1)) < rate, rng.random(spikes.shape) < rate
                drawn = np.where(rng.random(spikes.shape) < episode.correlation, mask, own)
                spikes = np.where(np.outer(during, episode.affects(synapses)), drawn, spikes)
        return spikes, targets
