"""Choosing a job's settings with Optuna, on validation data alone."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import yaml

from plastica.core import files
from plastica.core.settings import InputError, keys_under
from plastica.core.streams import Streams
from plastica.measures.metrics import Metric
from plastica.readouts import Ridge
from plastica.runner import search_space
from plastica.runner.job import Job
from plastica.study.record import GROUPS, Candidate, Store, by_search, flatten, winner
from plastica.study.search_log import SearchLog
from plastica.tasks.base import Probe
from plastica.tasks.rate import PenaltyValidation, RateTask, Validation

# Candidates are scored on trials from this number on, so the winner is tested on fresh networks.
FIRST_TRIAL = 2**31
PENALTY = "readout.alpha"
_PENALTIES = 21


def check(job: Job) -> None:
    """Raise an ``InputError`` if the job cannot be tuned, or a range leaves the valid values."""
    if not isinstance(job.task, RateTask):
        raise InputError(f"tune: task={job.groups['task']} has no validation span to tune on")
    for name in job.task.objectives:
        if name not in job.task.declared or job.task.declared[name].better is None:
            fix = "Give it a Metric with better='lower' or 'higher' in the task's metrics"
            raise InputError(f"tune: the task does not say which way {name} is better. {fix}")
    with keys_under("task"):
        job.task.pose_validation(job.data, Streams(0))
    with keys_under("tune.space"):
        for key, values in search_space.Tuning(**job.config["tune"]).ranges.items():
            job.with_settings({key: values.low})
            job.with_settings({key: values.high})


def search(job: Job, store: Store) -> None:
    """Score candidates until the budget is spent, storing each. Then write the best as a config.

    Each suggestion depends only on the seed and the candidates before it, so a search that was
    interrupted goes on exactly as an unbroken one. The candidates of several searches follow one
    another, and each search has networks of its own.
    """
    settings = search_space.Tuning(**job.config["tune"])
    candidates = store.read_candidates(job.folder)
    for turn in range(settings.searches):
        scorer = _Scorer(job, range(turn * settings.repeats, (turn + 1) * settings.repeats))
        log = SearchLog(store.job_path(job.folder), turn, settings.budget)
        first, stored = turn * settings.budget, len(log.read())
        for _ in _search(scorer, settings, candidates, first):
            log.append(stored, candidates[first + stored :])
            stored = len(candidates) - first
    _write_config(job, store)


def _search(
    scorer: "_Scorer", settings: search_space.Tuning, candidates: list[Candidate], first: int
) -> Iterator[None]:
    """Extend ``candidates`` by a search that begins at ``first``, yielding whenever they grow.

    A ridge penalty is not left to Optuna: one factorisation serves a whole grid of them, and each
    candidate takes its best.
    """
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    job, ranges = scorer.job, settings.ranges
    own = {key: value for key, value in flatten(job.config).items() if key in ranges}
    alphas = []
    if PENALTY in ranges and type(job.subject.readout) is Ridge:
        count = _PENALTIES if len(ranges) > 1 else settings.budget - 1
        alphas = ranges.pop(PENALTY).grid(count)
    space = {key: _distribution(values.widened) for key, values in ranges.items()}
    study = optuna.create_study(direction="minimize")

    for number in range(first, first + settings.budget):
        if number == len(candidates):
            if number == first:
                candidates.append(scorer.score(own))
            elif not space:
                candidates += scorer.score_penalties({}, alphas)[number - first - 1 :]
            else:
                seed = int(Streams(job.config["seed"], number)("tuning").integers(2**32))
                study.sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True)
                asked = study.ask(space)
                study.tell(asked, state=optuna.trial.TrialState.FAIL)  # entered below, once scored
                values = {key: ranges[key].clip(value) for key, value in asked.params.items()}
                tried = scorer.score_penalties(values, alphas) if alphas else []
                candidates.append(winner(tried) if tried else scorer.score(values))
            yield
        known = candidates[number]
        if all(_within(known.settings[key], values) for key, values in ranges.items()):
            params = {key: known.settings[key] for key in space}
            study.add_trial(
                optuna.trial.create_trial(params=params, distributions=space, value=known.loss)
            )


def _distribution(values: search_space.Range) -> Any:
    from optuna.distributions import FloatDistribution, IntDistribution

    if isinstance(values.low, int) and isinstance(values.high, int):
        return IntDistribution(values.low, values.high, log=values.log)
    return FloatDistribution(values.low, values.high, log=values.log)


def _within(value: Any, values: search_space.Range) -> bool:
    return isinstance(value, int | float) and values.low <= value <= values.high


class _Scorer:
    """A candidate's loss is the mean over the objectives and the repeats, or infinite if lost."""

    def __init__(self, job: Job, repeats: range) -> None:
        assert isinstance(job.task, RateTask)
        self.job, self.repeats, self.validation = job, repeats, Validation(task=job.task)

    def score(self, values: dict[str, Any]) -> Candidate:
        return self._run(self.validation, values, [values])[0]

    def score_penalties(self, values: dict[str, Any], alphas: list[float]) -> list[Candidate]:
        """A candidate for each penalty, all from the same networks and factorisations."""
        task = PenaltyValidation(**vars(self.validation), alphas=alphas)
        return self._run(task, values, [{**values, PENALTY: alpha} for alpha in alphas])

    def _run(
        self, task: Validation, values: dict[str, Any], each: list[dict[str, Any]]
    ) -> list[Candidate]:
        try:
            tried = self.job.with_settings(values)
        except InputError as error:  # each value is valid, but not this combination
            return [Candidate(own, math.inf, "failed", str(error)) for own in each]
        tried = replace(tried, task=task, subject=tried.subject._replace(probe=Probe()))
        losses, declared = [], self.job.task.declared
        for repeat in self.repeats:
            trial = tried.run_trial(FIRST_TRIAL + repeat)
            if trial.status != "ok":
                return [Candidate(own, math.inf, trial.status, trial.reason) for own in each]
            for name in self.job.task.objectives:
                scores = np.ravel(trial.metrics.get(name, trial.arrays.get(name, math.nan)))
                losses.append([_loss(declared[name], score) for score in scores])
        return [
            Candidate(own, float(loss), "ok")
            if math.isfinite(loss)
            else Candidate(own, math.inf, "diverged", "a score is not finite")
            for own, loss in zip(each, np.mean(losses, axis=0), strict=True)
        ]


def _loss(metric: Metric, value: float) -> float:
    """An error that ends at 0 counts by its logarithm, so that small and large ones weigh alike."""
    if metric.better == "higher":
        return -value
    return math.log(max(value, 1e-300)) if metric.perfect == 0 else value


def best_settings(job: Job, store: Store) -> list[dict[str, Any]]:
    """The winner of each finished search. If every candidate was lost, the job's own settings."""
    candidates, tune = store.read_candidates(job.folder), job.config["tune"]
    if len(candidates) < tune["budget"] * tune["searches"]:
        raise RuntimeError(f"the search of {job.folder} is not finished")
    return [winner(own).settings for own in by_search(candidates, tune)]


def _write_config(job: Job, store: Store) -> None:
    """An experiment file with the best of the winners, which needs no search."""
    config = search_space.apply(job.config, winner(store.read_candidates(job.folder)).settings)
    defaults = [*({f"override /{group}": job.groups[group]} for group in GROUPS), "_self_"]
    body = {"defaults": defaults, **config, "trials": job.trials}
    del body["tune"]
    header = (
        "# @package _global_\n"
        f"# Run with: plastica --config-dir <this run's folder>/tuned experiment={job.folder}\n"
    )
    text = yaml.safe_dump(body, sort_keys=False, allow_unicode=True).replace("${", "\\${")
    files.write_text(store.out / "tuned" / "experiment" / f"{job.folder}.yaml", header + text)
