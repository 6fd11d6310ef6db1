"""Ways to choose which settings to try next. Each is asked for a batch, and told its scores."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from plastica.core.streams import Streams
from plastica.study.search_log import Candidate
from plastica.study.search_space import Range

PENALTY = "readout.alpha"
_PENALTIES_FOR_EACH_CANDIDATE = 21


@dataclass(frozen=True)
class Search:
    """What one search sets out from.

    Attributes:
        ranges: The values to try, under their dotted keys.
        start: The job's own value for each of those keys.
        budget: How many candidates it may try.
        repeats: How many networks score each candidate.
        seed: The job's seed.
        number: Which of the job's searches it is, from 0.
        has_cheap_penalties: Whether the readout is a ridge, for which one factorisation serves any
            number of penalties.
    """

    ranges: dict[str, Range]
    start: dict[str, Any]
    budget: int
    repeats: int
    seed: int
    number: int
    has_cheap_penalties: bool

    @property
    def networks(self) -> range:
        """The numbers of ``repeats`` networks that no other search of the job has."""
        return range(self.number * self.repeats, (self.number + 1) * self.repeats)


@dataclass(frozen=True)
class Batch:
    """Candidates that are to be scored on the same networks and data.

    Attributes:
        proposals: The settings of each candidate, under their dotted keys.
        networks: Which networks score them. Each number stands for a set of random streams.
        penalties: If there are any, each candidate takes the best of these for its readout.
    """

    proposals: Sequence[dict[str, Any]]
    networks: range
    penalties: Sequence[float] = ()


class Searcher(ABC):
    """Proposes candidates until its budget is spent.

    What it asks for must depend only on its :class:`Search` and on all that it has been told,
    however that was cut into batches. A search that was interrupted is told its log, and then goes
    on exactly as an unbroken one.
    """

    libraries: ClassVar[Sequence[str]] = ()
    """The libraries whose version can change its candidates."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.told: list[Candidate] = []

    @property
    def is_finished(self) -> bool:
        """Whether it has nothing more to ask."""
        return len(self.told) >= self.search.budget

    @abstractmethod
    def ask(self) -> Batch:
        """The next candidates to score: at least one, and no more than the budget has left."""

    def tell(self, candidates: Sequence[Candidate]) -> None:
        """Take in the next scored candidates, in the order in which they were asked for."""
        self.told += candidates


class PenaltyGrid(Searcher):
    """For a search of the ridge penalty alone: the job's own, and then an even grid."""

    def ask(self) -> Batch:
        search = self.search
        if not self.told:
            return Batch([search.start], search.networks)
        grid = search.ranges[PENALTY].grid(search.budget - 1)
        remaining = grid[len(self.told) - 1 :]
        return Batch([{PENALTY: penalty} for penalty in remaining], search.networks)


class Optuna(Searcher):
    """The job's own settings, and then one candidate at a time from Optuna's TPE sampler.

    A ridge penalty is not left to Optuna: each candidate takes the best of a grid.
    """

    libraries = ("optuna",)

    def __init__(self, search: Search) -> None:
        import optuna

        super().__init__(search)
        self._ranges = dict(search.ranges)
        self._penalties: list[float] = []
        if search.has_cheap_penalties and PENALTY in self._ranges:
            self._penalties = self._ranges.pop(PENALTY).grid(_PENALTIES_FOR_EACH_CANDIDATE)
        self._space = {key: _distribution(values.widened) for key, values in self._ranges.items()}
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._study = optuna.create_study(direction="minimize")

    def ask(self) -> Batch:
        import optuna

        search = self.search
        if not self.told:
            return Batch([search.start], search.networks)

        # A new sampler for each candidate, as a sampler's own generator would not survive a break.
        place_in_job = search.number * search.budget + len(self.told)
        seed = int(Streams(search.seed, place_in_job)("tuning").integers(2**32))
        self._study.sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True)
        asked = self._study.ask(self._space)
        self._study.tell(asked, state=optuna.trial.TrialState.FAIL)  # tell() enters it, clipped
        settings = {key: self._ranges[key].clip(value) for key, value in asked.params.items()}
        return Batch([settings], search.networks, self._penalties)

    def tell(self, candidates: Sequence[Candidate]) -> None:
        import optuna

        super().tell(candidates)
        for candidate in candidates:
            values = {key: candidate.settings[key] for key in self._ranges}
            # The job's own settings may lie outside the ranges.
            if all(value in self._ranges[key] for key, value in values.items()):
                scored = optuna.trial.create_trial(
                    params=values, distributions=self._space, value=candidate.loss
                )
                self._study.add_trial(scored)


def _distribution(values: Range) -> Any:
    from optuna.distributions import FloatDistribution, IntDistribution

    if isinstance(values.low, int) and isinstance(values.high, int):
        return IntDistribution(values.low, values.high, log=values.log)
    return FloatDistribution(values.low, values.high, log=values.log)


METHODS: dict[str, type[Searcher]] = {"optuna": Optuna}
"""The searchers that ``tune.method`` can name."""


def searcher_for(search: Search, method: str) -> Searcher:
    """The searcher called ``method``, unless there is only a cheap penalty to choose."""
    if search.has_cheap_penalties and set(search.ranges) == {PENALTY}:
        return PenaltyGrid(search)
    return METHODS[method](search)
