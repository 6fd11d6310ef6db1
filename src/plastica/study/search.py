"""Choosing a job's settings on validation data alone: ask for candidates, score them, log them."""

import dataclasses
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.evaluation.trial import validate
from plastica.measures.metrics import Metric
from plastica.readouts import Ridge
from plastica.study import interruptions
from plastica.study.job import Job, lost_trial
from plastica.study.record import flatten
from plastica.study.search_log import Candidate, SearchLog, Status, winner
from plastica.study.searchers import (
    METHODS,
    PENALTY,
    Batch,
    Search,
    Searcher,
    require_budget,
    searcher_for,
)
from plastica.tasks.rate import RateTask

# Candidates are scored on trials from this number on, so the winner is tested on fresh networks.
FIRST_TRIAL = 2**31
_LEAST_ERROR = 1e-300  # in place of 0, which has no logarithm


class NoWinnerError(InputError):
    """Every candidate of a search diverged or failed."""


def check(job: Job) -> None:
    """Raise an ``InputError`` if the job cannot be tuned, or a range leaves the valid values."""
    assert job.tuning
    if not isinstance(job.task, RateTask):
        raise InputError(f"tune: task={job.groups['task']} has no validation span to tune on")
    for name in job.task.objectives:
        if name not in job.task.declared or job.task.declared[name].better is None:
            fix = "Give it a Metric with better='lower' or 'higher' in the task's metrics"
            raise InputError(f"tune: the task does not say which way {name} is better. {fix}")
    with keys_under("task"):
        job.task.pose_validation(job.data, Streams(0))
    with keys_under("tune.space"):
        for key, values in job.tuning.ranges.items():
            job.with_settings({key: values.low})
            job.with_settings({key: values.high})
    require_budget(_search(job, number=0), job.tuning.method)


def resume(job: Job, log: SearchLog) -> Searcher:
    """The searcher of one of the job's searches, told all that its ``log`` already has."""
    assert job.tuning
    searcher = searcher_for(_search(job, log.number), job.tuning.method)
    searcher.tell(log.read())
    return searcher


def _search(job: Job, number: int) -> Search:
    tuning = job.tuning
    assert tuning
    assert isinstance(job.task, RateTask)
    ranges = tuning.ranges
    with keys_under("task"):
        folds = job.task.pose_folds(job.data) if METHODS[tuning.method].uses_folds else ()
    return Search(
        ranges=ranges,
        start={key: value for key, value in flatten(job.config).items() if key in ranges},
        budget=tuning.budget,
        repeats=tuning.repeats,
        seed=job.config["seed"],
        number=number,
        has_cheap_penalties=_has_cheap_penalties(job),
        folds=len(folds),
    )


def winning_settings(log: SearchLog) -> dict[str, Any]:
    """What a finished search chose. Raises a ``NoWinnerError`` if it lost every candidate."""
    candidates = log.read()
    if len(candidates) < log.budget:
        raise RuntimeError(f"the search in {log.path} is not finished")
    best = winner(candidates)
    if best.status != "ok":
        raise NoWinnerError(_why_no_winner(log, candidates))
    return best.settings


def _why_no_winner(log: SearchLog, candidates: Sequence[Candidate]) -> str:
    statuses = Counter(candidate.status for candidate in candidates)
    endings = " and ".join(f"{count} {status}" for status, count in statuses.items())
    first_reason = candidates[0].message.partition("\n")[0]
    fix = "Narrow the ranges to values that are stable, such as smaller learning rates"
    if "diverged" not in statuses:
        fix = "Mend that cause"
    return (
        f"tune: the search has no winner, as it lost every candidate: {endings}. "
        f"The first ended with: {first_reason.rstrip('.')}. {fix}. {log.path} lists them all"
    )


class Scorer:
    """Scores a job's candidates on validation data.

    A candidate's loss is the mean over the task's objectives and over the batch's networks. It is
    infinite if the candidate diverged or failed on any of them.
    """

    def __init__(self, job: Job) -> None:
        assert isinstance(job.task, RateTask)
        self._job = job
        self._task = job.task
        self._problems: dict[int, Problem] = {}

    def score(self, batch: Batch) -> list[Candidate]:
        """A candidate for each of the batch's proposals. An interruption is raised."""
        # Batches that have the same networks share their data, which may take long to draw.
        self._problems = {n: self._problems[n] for n in batch.networks if n in self._problems}

        if self._share_a_network(batch.proposals) and not batch.penalties:
            return self._score_together(batch.proposals, batch)
        candidates = []
        for proposal in batch.proposals:
            variants = [{**proposal, PENALTY: penalty} for penalty in batch.penalties]
            best = winner(self._score_together(variants or [proposal], batch))
            candidates.append(dataclasses.replace(best, is_final=batch.is_final))
        return candidates

    def _share_a_network(self, proposals: Sequence[Mapping[str, Any]]) -> bool:
        only_penalties = all(set(proposal) == {PENALTY} for proposal in proposals)
        return only_penalties and _has_cheap_penalties(self._job)

    def _score_together(self, variants: Sequence[dict[str, Any]], batch: Batch) -> list[Candidate]:
        """Score settings that differ at most in their ridge penalty, running each network once."""
        try:
            subject = self._job.with_settings(variants[0]).subject
        except InputError as error:  # each value is valid, but not this combination
            interruptions.stop_if_interruption(error)
            return _all_lost(variants, "failed", str(error))
        readouts = [subject.readout]
        for variant in variants[1:]:
            assert isinstance(subject.readout, Ridge)
            readouts.append(dataclasses.replace(subject.readout, alpha=variant[PENALTY]))

        objectives = self._task.objectives
        losses = []  # a row for each network and objective, with a column for each variant
        for network in batch.networks:
            streams = Streams(self._job.config["seed"], FIRST_TRIAL + network)
            try:
                with np.errstate(all="ignore"):  # what overflows shows in the status
                    problem = self._problem(network, streams, batch.on_folds)
                    outcomes = validate(problem, subject, streams, readouts, objectives)
                for name in objectives:
                    metric = self._task.declared[name]
                    losses.append([_loss(metric, outcome.metrics[name]) for outcome in outcomes])
            except OSError:
                raise  # a fault of the machine, which the log would keep for good
            except Exception as error:
                lost = lost_trial(FIRST_TRIAL + network, error)
                return _all_lost(variants, lost.status, lost.reason)

        candidates = []
        for settings, loss in zip(variants, np.mean(losses, axis=0), strict=True):
            if math.isfinite(loss):
                candidates.append(Candidate(settings, float(loss), "ok"))
            else:
                candidates += _all_lost([settings], "diverged", "a score is not finite")
        return candidates

    def _problem(self, network: int, streams: Streams, on_folds: bool) -> Problem:
        if network not in self._problems:
            if on_folds:
                problem = self._task.pose_fold(self._job.data, streams, network)
            else:
                problem = self._task.pose_validation(self._job.data, streams)
            self._problems[network] = problem
        return self._problems[network]


def _has_cheap_penalties(job: Job) -> bool:
    return type(job.subject.readout) is Ridge  # a subclass may fit in a way of its own


def _all_lost(variants: Sequence[dict[str, Any]], status: Status, reason: str) -> list[Candidate]:
    return [Candidate(settings, math.inf, status, reason) for settings in variants]


def _loss(metric: Metric, value: float) -> float:
    """An error that ends at 0 counts by its logarithm, so that small and large ones weigh alike."""
    if not math.isfinite(value):
        return math.inf
    if metric.better == "higher":
        return -value
    if metric.perfect == 0:
        return math.log(max(value, _LEAST_ERROR))
    return value
