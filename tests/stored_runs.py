"""Runs with made-up scores, for the tests of reports."""

from pathlib import Path

from plastica.measures.metrics import NRMSE
from plastica.study.record import JobRecord, RunRecord, Store, Trial

PUBLISHED = {
    "source": "A test",
    "citation": "None.",
    "table": "Table 1",
    "title": "errors",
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
    store.begin(RunRecord([], jobs, report, {}))
    return store
