"""Ways to choose which settings to try next. Each is asked for a batch, and told its scores."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from plastica.core.settings import SettingError
from plastica.core.streams import Streams
from plastica.study.search_log import Candidate
from plastica.study.search_space import Range

PENALTY = "readout.alpha"
_PENALTIES_FOR_EACH_CANDIDATE = 21

GENERATION = 8
"""The number of candidates in a generation of CMA-ES."""

FEWEST_FOR_CMAES = 40
"""With a smaller budget CMA-ES has hardly left its start, so a comparison uses Optuna."""

_FIRST_STEP = 0.25  # as a share of each range
_NETWORKS_FOR_THE_MEAN = 4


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
        folds: How many validation folds it moves over. A generated task has none.
    """

    ranges: dict[str, Range]
    start: dict[str, Any]
    budget: int
    repeats: int
    seed: int
    number: int
    has_cheap_penalties: bool
    folds: int = 0

    @property
    def networks(self) -> range:
        """The numbers of ``repeats`` networks that no other search of the job has."""
        return range(self.number * self.repeats, (self.number + 1) * self.repeats)

    def split_off_penalties(self) -> tuple[dict[str, Range], list[float]]:
        """The ranges that a searcher must cover, and the penalties for each candidate to try."""
        ranges = dict(self.ranges)
        if not self.has_cheap_penalties or PENALTY not in ranges:
            return ranges, []
        penalties = ranges.pop(PENALTY).grid(_PENALTIES_FOR_EACH_CANDIDATE)
        return ranges, penalties


@dataclass(frozen=True)
class Batch:
    """Candidates that are to be scored on the same networks and data.

    Attributes:
        proposals: The settings of each candidate, under their dotted keys.
        networks: Which networks score them. Each number stands for a set of random streams.
        penalties: If there are any, each candidate takes the best of these for its readout.
        on_folds: Whether each network's number also picks a validation fold, if the data has any.
        is_final: Whether these are the settings that the search has settled on.
    """

    proposals: Sequence[dict[str, Any]]
    networks: range
    penalties: Sequence[float] = ()
    on_folds: bool = False
    is_final: bool = False


class Searcher(ABC):
    """Proposes candidates until its budget is spent.

    What it asks for must depend only on its :class:`Search` and on all that it has been told,
    however that was cut into batches. A search that was interrupted is told its log, and then goes
    on exactly as an unbroken one.
    """

    libraries: ClassVar[Sequence[str]] = ()
    """The libraries whose version can change its candidates."""

    least_budget: ClassVar[int] = 1
    """The fewest candidates with which it can work."""

    uses_folds: ClassVar[bool] = False
    """Whether it asks for batches ``on_folds``."""

    uses_own_kernels: ClassVar[bool] = True
    """Whether its candidates are fitted under :func:`~plastica.core.least_squares.own_kernels`."""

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
    uses_own_kernels = False  # the papers' tuned tables were made with LAPACK's last digits

    def __init__(self, search: Search) -> None:
        import optuna

        super().__init__(search)
        self._ranges, self._penalties = search.split_off_penalties()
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


class Cmaes(Searcher):
    """CMA-ES: a normal distribution over the ranges, which moves towards its better draws.

    The candidates of a generation share their networks and data, so luck does not decide their
    order. Each generation has new ones, so the search cannot settle on what suits a single network.
    The last candidate is the distribution's mean, which is final. What the budget has left after
    that and whole generations widens the first one, of which CMA-ES is told the best.

    A ridge penalty is no dimension: each candidate takes the best of a grid. The random numbers
    depend on the seed and the search's number alone, so two jobs with the same ranges and scores
    get the same winner.

    See Hansen (2016), *The CMA evolution strategy: a tutorial*, arXiv:1604.00772.
    """

    libraries = ("cmaes",)
    least_budget = GENERATION + 1
    uses_folds = True

    def __init__(self, search: Search) -> None:
        import cmaes

        super().__init__(search)
        self._ranges, self._penalties = search.split_off_penalties()
        self._generations, spare = divmod(search.budget - 1, GENERATION)
        dimensions = len(self._ranges)
        # A point gives each key's share of the way through its range.
        self._strategy = cmaes.CMA(
            mean=np.full(dimensions, 0.5),
            sigma=_FIRST_STEP,
            bounds=np.tile([0.0, 1.0], (dimensions, 1)),
            seed=int(Streams(search.seed, search.number)("evolution").integers(2**32)),
            population_size=GENERATION,
        )
        self._points = self._draw(GENERATION + spare)
        self._losses: list[float] = []  # of those points, as far as they are known

    def ask(self) -> Batch:
        search = self.search
        rounds_for_the_mean = search.folds or _NETWORKS_FOR_THE_MEAN
        rounds_in_a_search = self._generations + rounds_for_the_mean
        first = (search.number * rounds_in_a_search + self._strategy.generation) * search.repeats

        if not self._points:
            mean = self._settings_at(self._strategy.mean)
            networks = range(first, first + rounds_for_the_mean * search.repeats)
            return Batch([mean], networks, self._penalties, on_folds=True, is_final=True)
        proposals = [self._settings_at(point) for point in self._points[len(self._losses) :]]
        networks = range(first, first + search.repeats)
        return Batch(proposals, networks, self._penalties, on_folds=True)

    def tell(self, candidates: Sequence[Candidate]) -> None:
        super().tell(candidates)
        for candidate in candidates:
            self._losses.append(candidate.loss)
            if len(self._losses) == len(self._points):
                self._end_generation()

    def _end_generation(self) -> None:
        """Only the order of the losses counts, so lost candidates simply come last."""
        scored = sorted(zip(self._points, self._losses, strict=True), key=lambda pair: pair[1])
        self._strategy.tell(scored[:GENERATION])
        self._losses = []
        self._points = []
        if self._strategy.generation < self._generations:
            self._points = self._draw(GENERATION)

    def _draw(self, count: int) -> list[np.ndarray]:
        return [self._strategy.ask() for _ in range(count)]

    def _settings_at(self, point: np.ndarray) -> dict[str, Any]:
        pairs = zip(self._ranges.items(), point.tolist(), strict=True)
        return {key: values.at(share) for (key, values), share in pairs}


METHODS: dict[str, type[Searcher]] = {"optuna": Optuna, "cmaes": Cmaes}
"""The searchers that ``tune.method`` can name."""


def searcher_for(search: Search, method: str) -> Searcher:
    """The searcher called ``method``, unless there is only a cheap penalty to choose."""
    return _kind(search, method)(search)


def require_budget(search: Search, method: str) -> None:
    """Raise a ``SettingError`` if the search has too few candidates for its searcher."""
    least = _kind(search, method).least_budget
    if search.budget < least:
        problem = f"tune={method} needs at least {least} candidates"
        raise SettingError("tune.budget", search.budget, f"{problem}. Raise it, or use tune=optuna")


def _kind(search: Search, method: str) -> type[Searcher]:
    if search.has_cheap_penalties and set(search.ranges) == {PENALTY}:
        return PenaltyGrid
    return METHODS[method]
