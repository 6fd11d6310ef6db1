"""The winner of each job's searches, as an experiment file that needs no search."""

import yaml

from plastica.config.build import with_values, without
from plastica.config.resolving import literal
from plastica.core import files
from plastica.study.record import GROUPS, JobRecord, RunRecord, Store
from plastica.study.rule_object import MARK
from plastica.study.search_log import winner


def write_tuned_config(store: Store, run: RunRecord, job: JobRecord) -> None:
    """Write the best winner to ``tuned/experiment/``, if the job's searches are finished."""
    if job.config.get("matched_control"):  # nobody would want to train it, and it has no file
        return
    logs = store.search_logs(job)
    candidates = [candidate for log in logs for candidate in log.read()]
    if not logs or len(candidates) < sum(log.budget for log in logs):
        return

    best = winner(candidates)
    if best.status != "ok":  # every candidate was lost
        return

    config = with_values(job.config, best.settings)
    del config["tune"]
    config.pop("trials_per_search", None)
    defaults = [{f"override /{group}": job.groups[group]} for group in GROUPS]
    body = {"defaults": [*defaults, "_self_"], **without(config, [MARK]), "trials": job.trials}
    header = f"# @package _global_\n# Run with: {run.tuned_command(store.out, job)}\n"
    text = yaml.safe_dump(literal(body), sort_keys=False, allow_unicode=True)
    files.write_text(store.out / "tuned" / "experiment" / f"{job.folder}.yaml", header + text)
