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
        is_on = np.zeros(steps, bool)
        for first, end in self.spans:
            is_on[first:end] = True
        return is_on

    def affects(self, synapses: int) -> np.ndarray:
        """Whether it reaches each synapse."""
        if self.synapses is None:
            return np.ones(synapses, bool)
        return np.isin(np.arange(1, synapses + 1), self.synapses)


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
        episodes = {name: self._checked(name, given) for name, given in self.episodes.items()}
        object.__setattr__(self, "episodes", episodes)

    def _checked(self, name: str, given: Episode | dict) -> Episode:
        key = f"episodes.{name}"
        try:
            with keys_under(key):
                episode = given if isinstance(given, Episode) else Episode(**given)
        except TypeError:
            problem = "must have spans, and may have synapses, rate, correlation and target"
            raise SettingError(key, given, problem) from None
        last_end = max(end for _, end in episode.spans)
        at_most(f"{key}.spans", last_end, self.steps, "the number of steps")
        return episode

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
                reached = np.outer(during, episode.affects(synapses))
                spikes = np.where(reached, self._spikes_of(episode, synapses, rng), spikes)
        return spikes, targets

    def _spikes_of(self, episode: Episode, synapses: int, rng: np.random.Generator) -> np.ndarray:
        """The spikes if ``episode`` held for all steps and synapses."""
        rate = self.rate if episode.rate is None else episode.rate
        shape = (self.steps, synapses)
        shared = rng.random((self.steps, 1)) < rate
        independent = rng.random(shape) < rate
        copies_shared = rng.random(shape) < episode.correlation
        return np.where(copies_shared, shared, independent)
