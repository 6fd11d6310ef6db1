"""What Hydra's launcher calls, in this process or another. It writes result files and no more."""

import contextlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig
from threadpoolctl import threadpool_limits

from plastica.core import files
from plastica.runner import tuning
from plastica.runner.job import Job, forget_data
from plastica.runner.reuse import Shelf
from plastica.study.record import Store


def run_trials(config: DictConfig) -> None:
    """Run this launch's share of a job's trials that have no result yet."""
    job, store = _open(config)
    folder, (share, shares) = job.folder, config.share
    jobs = (
        list(map(job.with_settings, tuning.best_settings(job, store)))
        if job.config["tune"]
        else [job]
    )
    shelves: Sequence[Job | Shelf] = jobs
    if config.reuse and not job.subject.probe.timed:
        shelves = [
            Shelf(Path(config.planned.cwd, Path(config.reuse).expanduser()), own) for own in jobs
        ]
    with threadpool_limits(1):  # sums in BLAS depend on the number of threads
        for number in range(share, job.trials, shares):
            stored, model = store.read_trial(folder, number), store.model_path(folder, number)
            lacks_model = config.save_model and stored.status == "ok" and not _is_whole(model)
            if lacks_model or (config.save_model and stored.needs_running):
                store.write_trial(folder, jobs[number % len(jobs)].run_trial(number, model))
            elif stored.needs_running:
                store.write_trial(folder, shelves[number % len(jobs)].run_trial(number))


def run_tuning(config: DictConfig) -> None:
    """Finish a job's search."""
    with threadpool_limits(1):
        tuning.search(*_open(config))


def _open(config: DictConfig) -> tuple[Job, Store]:
    """The job as it was planned. Its paths are relative to where the command was given."""
    planned = config.planned
    sys.path += [path for path in planned.import_path.split(os.pathsep) if path not in sys.path]
    with contextlib.chdir(planned.cwd):
        job = Job.from_config(config, HydraConfig.get())
        if job.folder != planned.folder:  # a worker may still hold the data of an earlier run
            forget_data()
            job = Job.from_config(config, HydraConfig.get())
    if job.folder != planned.folder:
        path = job.config["task"].get("path")
        data = f"the data in {path}" if path else "the data"
        changed = data if job.dataset_hash != planned.dataset_hash else "the code or a config"
        raise RuntimeError(f"{changed} changed after the run began, so its trials would not match")
    return job, Store(Path(config.out))


def _is_whole(model: Path) -> bool:
    try:
        files.read_arrays(model)
    except OSError:
        return False
    return True
