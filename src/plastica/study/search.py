"""Choosing a job's settings on validation data alone: ask for candidates, score them, log them."""

import dataclasses
import functools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from plastica.core.least_squares import own_kernels
from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.evaluation.adaptation import is_idle
from plastica.evaluation.generation import head_starts
from plastica.evaluation.problem import Problem
from plastica.evaluation.supervision import Teacher
from plastica.evaluation.trial import HeadStart, validate
from plastica.readouts import Ridge
from plastica.rules.supervision import fits_of, needs_targets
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
_NO_RULE = {"_target_": "plastica.rules.NoPlasticity"}


class NoWinnerError(InputError):
    """Every candidate of a search diverged or failed."""


def takes_plain_winners(job: Job) -> bool:
    """Whether the job's searches are those of its network without a rule."""
    tuning = job.tuning
    if tuning is None or is_idle(job.subject.rule):
        return False
    if tuning.from_plain is not None:
        return tuning.from_plain
    has_ranges = any(key.startswith("rule.") for key in tuning.space)
    return fits_of(job.subject.rule) > 0 and not has_ranges


def as_searched(job: Job) -> Job:
    """The job whose candidates are scored: ``job`` itself, or else its plain network."""
    if not takes_plain_winners(job):
        return job
    config = {**job.config, "rule": _NO_RULE, "matched_control": False}
    return dataclasses.replace(job, config=config, rule_object=None).with_settings({})


def decided_by(config: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a job's settings that decide its searches, if no rule acts in them."""
    ignored = ("rule", "matched_control", "probe", "stays_on")
    settings = {key: value for key, value in config.items() if key not in ignored}
    settings["tune"] = {**config["tune"], "from_plain": None}
    return settings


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
        problem = job.task.pose_validation(job.data, Streams(0))
    subject = as_searched(job).subject
    teacher = Teacher(problem, subject, job.task.objective_metrics)
    if needs_targets(subject.rule) and not teacher.can_teach:
        raise InputError(
            "tune: this task validates on its training data, whose targets a supervised rule "
            "would have seen. Use tune.from_plain=true, which tunes the network without the rule"
        )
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
        assert job.tuning
        self._task = job.task
        self._uses_own_kernels = METHODS[job.tuning.method].uses_own_kernels
        self._problems: dict[int, Problem] = {}

    def score(self, batch: Batch) -> list[Candidate]:
        """A candidate for each of the batch's proposals. An interruption is raised."""
        # Batches that have the same networks share their data, which may take long to draw.
        self._problems = {n: self._problems[n] for n in batch.networks if n in self._problems}

        if self._share_a_network(batch.proposals) and not batch.penalties:
            (candidates,) = self._score_entries([batch.proposals], batch)
            return candidates
        entries = []
        for proposal in batch.proposals:
            variants = [{**proposal, PENALTY: penalty} for penalty in batch.penalties]
            entries.append(variants or [proposal])
        return [
            dataclasses.replace(winner(variants), is_final=batch.is_final)
            for variants in self._score_entries(entries, batch)
        ]

    def _share_a_network(self, proposals: Sequence[Mapping[str, Any]]) -> bool:
        only_penalties = all(set(proposal) == {PENALTY} for proposal in proposals)
        return only_penalties and _has_cheap_penalties(self._job)

    def _score_entries(
        self, all_variants: Sequence[Sequence[dict[str, Any]]], batch: Batch
    ) -> list[list[Candidate]]:
        entries = [_Entry(self._job, variants) for variants in all_variants]
        # What overflows shows in the status.
        with np.errstate(all="ignore"), own_kernels(self._uses_own_kernels):
            for network in batch.networks:
                running = [entry for entry in entries if entry.ending is None]
                self._score_on(network, running, batch.on_folds)
        return [entry.candidates() for entry in entries]

    def _score_on(self, network: int, entries: Sequence["_Entry"], on_folds: bool) -> None:
        streams = Streams(self._job.config["seed"], FIRST_TRIAL + network)
        objectives = self._task.objective_metrics
        starts = [HeadStart()] * len(entries)
        if len(entries) > 1:
            try:
                problem = self._problem(network, streams, on_folds)
                starts = head_starts(problem, [entry.subject for entry in entries], streams)
            except Exception as error:  # each then goes alone, which shows whose error it is
                interruptions.stop_if_interruption(error)

        for entry, start in zip(entries, starts, strict=True):
            try:
                problem = self._problem(network, streams, on_folds)
                outcomes = validate(
                    problem, entry.subject, streams, entry.readouts, objectives, start
                )
                for name, metric in objectives.items():
                    entry.losses.append([metric.loss(each.metrics[name]) for each in outcomes])
            except OSError:
                raise  # a fault of the machine, which the log would keep for good
            except Exception as error:
                lost = lost_trial(FIRST_TRIAL + network, error)
                entry.ending = (lost.status, lost.reason)

    def _problem(self, network: int, streams: Streams, on_folds: bool) -> Problem:
        if network not in self._problems:
            if on_folds:
                problem = self._task.pose_fold(self._job.data, streams, network)
            else:
                problem = self._task.pose_validation(self._job.data, streams)
            self._problems[network] = problem
        return self._problems[network]


class _Entry:
    """Settings that differ at most in their ridge penalty, so that one run scores them all.

    Attributes:
        subject: That of the first of the ``variants``.
        readouts: That of each.
        losses: A row for each network and objective so far, with a column for each variant.
        ending: The status of all variants and its reason, once they are lost.
    """

    def __init__(self, job: Job, variants: Sequence[dict[str, Any]]) -> None:
        self._variants = variants
        self.losses: list[list[float]] = []
        self.ending: tuple[Status, str] | None = None
        try:
            self.subject = job.with_settings(variants[0]).subject
        except InputError as error:  # each value is valid, but not this combination
            interruptions.stop_if_interruption(error)
            self.ending = ("failed", str(error))
            return
        self.readouts = [self.subject.readout]
        for variant in variants[1:]:
            self.readouts.append(_with_penalty(self.subject.readout, variant[PENALTY]))

    def candidates(self) -> list[Candidate]:
        """One for each variant."""
        if self.ending:
            return [Candidate(settings, math.inf, *self.ending) for settings in self._variants]
        candidates = []
        for settings, loss in zip(self._variants, np.mean(self.losses, axis=0), strict=True):
            if math.isfinite(loss):
                candidates.append(Candidate(settings, float(loss), "ok"))
            else:
                reason = "a score is not finite"
                candidates.append(Candidate(settings, math.inf, "diverged", reason))
        return candidates


@functools.lru_cache(maxsize=256)  # most candidates of a search try the same readouts
def _with_penalty(readout: Ridge, penalty: float) -> Ridge:
    return dataclasses.replace(readout, alpha=penalty)


def _has_cheap_penalties(job: Job) -> bool:
    return type(job.subject.readout) is Ridge  # a subclass may fit in a way of its own
