"""Runs with made-up scores, for the tests of reports."""

from dataclasses import replace
from pathlib import Path

from plastica.measures.metrics import NRMSE
from plastica.report.analysis import Analysis
from plastica.study.record import JobRecord, RunRecord, Store, Trial
from plastica.study.references import Control, main_comparisons, with_references
from plastica.study.results import JobResult
from plastica.study.search_log import Candidate

CONTROLS = {"random": Control("hadsp")}
PUBLISHED = {
    "source": "A test",
    "citation": "None.",
    "table": "Table 1",
    "title": "errors",
    "calibrated": {},
    "row_header": ["score"],
    "columns": [{"label": "A", "rule": "a"}, {"label": "plain", "rule": "none"}],
    "rows": [{"label": ["error"], "metric": "nrmse", "values": ["1.0", "4.0"]}],
    "claims": [
        {
            "text": "A helps",
            "subject": {"rule": "a"},
            "is": "lower",
            "than": {"rule": "none"},
            "cases": "rows",
        }
    ],
}


def made_up_run(scores, out="out", quick=False, published=PUBLISHED, metric=NRMSE):
    """A store with the given scores for each (rule, size). None is a diverged trial.

    Text in place of the scores is the reason why that job was skipped.
    """
    store, jobs = Store(Path(out)), []
    for (rule, size), given in scores.items():
        skipped, values = (given, []) if isinstance(given, str) else ("", given)
        groups = {"experiment": "e", "model": "m", "rule": rule, "task": "t", "readout": "r"}
        jobs.append(
            JobRecord(
                f"{rule}{size}",
                groups,
                {"size": str(size)},
                {"seed": 0},
                len(values) or 12,
                ["nrmse"],
                "",
                skipped,
                {"nrmse": metric},
                "nrmse",
            )
        )
        for number, value in enumerate(values):
            trial = (
                Trial(number, "diverged")
                if value is None
                else Trial(number, "ok", {"nrmse": value})
            )
            store.write_trial(jobs[-1].folder, trial)
    report = {
        "title": None,
        "figures": [],
        "published": published,
        "quick": quick,
        "leaderboard": False,
    }
    jobs = with_references(jobs, CONTROLS)
    store.begin(RunRecord([], jobs, report, {}, main_comparisons(jobs)))
    return store


def made_up_job(
    rule, scores, *, task="t", model="m", cautions=(), metric=NRMSE, loss=None, **baselines
):
    """A job that is stored nowhere. None among its ``scores`` is a diverged trial.

    ``cautions`` has those of each of its first trials. With a validation ``loss``, it was tuned.
    ``baselines`` has scores by their prefix.
    """
    trials = []
    for number, score in enumerate(scores):
        if score is None:
            trials.append(Trial(number, "diverged", message="the readout blew up"))
            continue
        metrics = {f"{prefix}_{metric.name}": row[number] for prefix, row in baselines.items()}
        raised = tuple(cautions[number]) if number < len(cautions) else ()
        trials.append(Trial(number, "ok", {metric.name: score, **metrics}, cautions=raised))
    record = JobRecord(
        folder=f"{task}-{model}-{rule}",
        groups={"experiment": "e", "model": model, "rule": rule, "task": task, "readout": "r"},
        swept={},
        config={"seed": 0, "tune": {"space": {}}},
        trials=len(trials),
        headline=[metric.name],
        dataset_hash="",
        metrics={metric.name: metric},
        ranked_by=metric.name,
    )
    searches = [] if loss is None else [[Candidate({}, loss, "ok")]]
    return JobResult(record, trials, searches)


def declared(jobs):
    """``jobs`` with the references that a run of them would declare."""
    records = with_references([job.record for job in jobs], CONTROLS)
    return [replace(job, record=record) for job, record in zip(jobs, records, strict=True)]


def analysis_of(*jobs, **report):
    """What the report says of made-up jobs."""
    jobs = declared(jobs)
    records = [job.record for job in jobs]
    settings = {"title": None, "figures": [], "quick": False, "leaderboard": False, **report}
    return Analysis.of(RunRecord([], records, settings, {}, main_comparisons(records)), jobs)
