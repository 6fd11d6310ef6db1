"""The scores of two sides, paired by trial and by search, on their own scale and as log ratios."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.measures import shares
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, Metric
from plastica.study import training_luck
from plastica.study.record import Trial
from plastica.study.results import JobResult
from plastica.study.rivals import Rival
from plastica.study.uncertainty import Evidence, evidence

_COUNTS_MISTAKES = (ACCURACY.name, BALANCED_ACCURACY.name)
_HALF_A_MISTAKE = 0.5
"""Added to every count of mistakes, so that a flawless trial has a ratio too."""

_ROUNDING = 1e-12


class Losses(NamedTuple):
    """How many trials each side lost that the other finished."""

    job: int
    reference: int


class Side(NamedTuple):
    """One side's results in the trials that both finished.

    Attributes:
        scores: Shape (trials,).
        shares: Those of the parts of the test data, shape (trials, parts), if it has several.
        refits: The scores of readouts fitted on parts of the training span, shape (trials, refits).
    """

    scores: np.ndarray
    shares: np.ndarray | None = None
    refits: np.ndarray | None = None


class Pairs(NamedTuple):
    """A job and its reference in the trials that both finished.

    Attributes:
        units: For each trial, the number of the unit of evidence that it belongs to. That is its
            pair of searches, or else the trial itself.
        are_searches: Whether the units are pairs of searches.
        in_time: Whether the parts of the test data follow one another.
        cases: The number of test cases in each trial, if the metric is an accuracy.
    """

    metric: Metric
    ours: Side
    theirs: Side
    lost: Losses
    units: np.ndarray
    are_searches: bool
    in_time: bool
    cases: np.ndarray | None

    @classmethod
    def of(cls, job: JobResult, reference: Rival, metric: str) -> "Pairs":
        """Pair the scores on ``metric``."""
        column = reference.column(metric)
        numbers, lost = _finished_by_both(job.scores(metric), reference.job.scores(column))
        our_trials = [job.trials[number] for number in numbers]
        their_trials = [reference.job.trials[number] for number in numbers]
        ours = _side(our_trials, metric)
        theirs = _side(their_trials, column)
        if job.problem != reference.job.problem:  # then their parts do not correspond
            ours = Side(ours.scores)
            theirs = Side(theirs.scores)

        searches = _searches(job, reference.job, numbers)
        return cls(
            job.metric(metric),
            ours,
            theirs,
            lost,
            units=numbers if searches is None else searches,
            are_searches=searches is not None,
            in_time=any(trial.arrays.get(shares.IN_TIME, False) for trial in our_trials),
            cases=_cases(our_trials) if metric in _COUNTS_MISTAKES else None,
        )

    @property
    def share_the_test_data(self) -> bool:
        """Whether both sides were scored on the same parts."""
        return _minus(self.ours.shares, self.theirs.shares) is not None

    @property
    def share_the_training_data(self) -> bool:
        """Whether the luck of the training span was measured."""
        return _difference_by_refit(self.ours, self.theirs) is not None

    @property
    def rest_on_few_steps(self) -> bool:
        """Whether a few steps of a user's series, which is one with refits, decide the ratio."""
        if not (self.in_time and self.share_the_test_data and self.share_the_training_data):
            return False
        assert self.ours.shares is not None and self.theirs.shares is not None
        ours = self._sizes(self.ours.shares)
        theirs = self._sizes(self.theirs.shares)
        if min(ours.mean(axis=1).min(), theirs.mean(axis=1).min()) <= 0:
            return False
        return training_luck.few_steps_decide(ours, theirs, are_roots=self.cases is None)

    def differences(self) -> Evidence:
        """On the job's score minus the reference's."""
        by_trial = self.ours.scores - self.theirs.scores
        found = self._evidence(by_trial, self.ours, self.theirs)
        if len(by_trial) == 0:
            return found
        # It is the difference of the two means, even if some searches have more trials than others.
        return found._replace(mean=float(by_trial.mean()))

    def log_ratios(self) -> Evidence | None:
        """On the logarithm of the job's error over the reference's, if all errors have one."""
        if self.metric.better is None or len(self.units) == 0:
            return None
        ours = self._log_errors(self.ours)
        theirs = self._log_errors(self.theirs)
        if ours is None or theirs is None:
            return None
        by_trial = ours.scores - theirs.scores
        by_trial[np.abs(by_trial) < _ROUNDING] = 0.0
        return self._evidence(by_trial, ours, theirs)

    def _evidence(self, by_trial: np.ndarray, ours: Side, theirs: Side) -> Evidence:
        by_part = _minus(ours.shares, theirs.shares)
        by_refit = _difference_by_refit(ours, theirs)
        return evidence(by_trial, self.units, by_part, self.in_time, by_refit)

    def _log_errors(self, side: Side) -> Side | None:
        """The logarithms of a side's errors. None unless all errors are above zero."""
        # The error that goes with an unbounded merit is its reciprocal.
        is_merit = self.metric.better == "higher" and self.metric.perfect is None
        sign = -1 if is_merit else 1
        sizes = self._sizes(side.scores[:, None])
        if (sizes <= 0).any():
            return None
        logs = np.log(sizes)

        log_shares = None
        if side.shares is not None:  # to first order, so that their mean is still the score
            log_shares = sign * (logs + self._sizes(side.shares) / sizes - 1)
        log_refits = None
        if side.refits is not None and (self._sizes(side.refits) > 0).all():
            log_refits = sign * np.log(self._sizes(side.refits))
        return Side(sign * logs[:, 0], log_shares, log_refits)

    def _sizes(self, values: np.ndarray) -> np.ndarray:
        """Values of shape (trials, any) as distances from a perfect score, if there is one."""
        if self.metric.perfect is None:
            return values
        shortfalls = self.metric.shortfall(values)
        if self.cases is None:
            return shortfalls
        return shortfalls * self.cases[:, None] + _HALF_A_MISTAKE


def _finished_by_both(ours: np.ndarray, theirs: np.ndarray) -> tuple[np.ndarray, Losses]:
    """The numbers of those trials. A score is infinite if it diverged, and NaN if it never ran."""
    count = min(len(ours), len(theirs))
    ours = ours[:count]
    theirs = theirs[:count]
    lost = Losses(
        job=int(np.sum(np.isinf(ours) & np.isfinite(theirs))),
        reference=int(np.sum(np.isinf(theirs) & np.isfinite(ours))),
    )
    return np.flatnonzero(np.isfinite(ours) & np.isfinite(theirs)), lost


def _searches(job: JobResult, other: JobResult, trials: np.ndarray) -> np.ndarray | None:
    """The search that each of the ``trials`` belongs to. None unless there are several.

    If the two jobs divide their trials differently, the one with the fewer searches decides.
    """
    divisions = [side.record.search_of(trials) for side in (job, other)]
    several = [division for division in divisions if len(np.unique(division)) > 1]
    return min(several, key=lambda division: len(np.unique(division)), default=None)


def _side(trials: Sequence[Trial], column: str) -> Side:
    scores = np.array([trial.metrics[column] for trial in trials], float)
    by_part = _stacked(trials, shares.PREFIX + column)
    by_refit = _stacked(trials, shares.REFITS + column)
    return Side(scores, by_part, by_refit)


def _stacked(trials: Sequence[Trial], array: str) -> np.ndarray | None:
    """Shape (trials, values). None unless all trials have equally many, and several, all finite."""
    rows = [trial.arrays.get(array, ()) for trial in trials]
    lengths = {len(row) for row in rows}
    if len(lengths) != 1 or lengths.pop() < 2:
        return None
    stacked = np.array(rows)
    return stacked if np.isfinite(stacked).all() else None


def _cases(trials: Sequence[Trial]) -> np.ndarray | None:
    """How many test cases each trial classified, if all of them say so."""
    if not all("confusion" in trial.arrays for trial in trials):
        return None
    return np.array([trial.arrays["confusion"].sum() for trial in trials])


def _difference_by_refit(ours: Side, theirs: Side) -> np.ndarray | None:
    """Shape (trials, refits). A side that is not fitted, such as the last value, has one score."""
    if ours.refits is not None and theirs.refits is None:
        return ours.refits - theirs.scores[:, None]
    if ours.refits is None and theirs.refits is not None:
        return ours.scores[:, None] - theirs.refits
    return _minus(ours.refits, theirs.refits)


def _minus(ours: np.ndarray | None, theirs: np.ndarray | None) -> np.ndarray | None:
    if ours is None or theirs is None or ours.shape != theirs.shape:
        return None
    return ours - theirs
