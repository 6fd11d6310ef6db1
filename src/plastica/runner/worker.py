"""What Hydra's launcher calls, in this process or another. It writes result files and no more."""

import os
import sys
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig
from threadpoolctl import threadpool_limits

from plastica.results import Store
from plastica.runner import tuning
from plastica.runner.job import Job
from plastica.runner.reuse import Shelf


def run_trials(config: DictConfig) -> None:
    """Run this launch's share of a job's trials that have no result yet."""
    job, store = _open(config)
    folder, (share, shares) = job.folder, config.share
    if job.config["tune"]:
        job = job.with_settings(tuning.best_settings(job, store))
    shelf = Shelf(Path(config.reuse), job) if config.reuse and not job.subject.probe.timed else job
    with threadpool_limits(1):  # sums in BLAS depend on the number of threads
        for number in range(share, job.trials, shares):
            stored, model = store.read_trial(folder, number), store.model_path(folder, number)
            lacks_model = stored.status == "ok" and not model.exists()
            if config.save_model and (stored.needs_running or lacks_model):
                store.write_trial(folder, job.run_trial(number, model))
            elif stored.needs_running:
                store.write_trial(folder, shelf.run_trial(number))


def run_tuning(config: DictConfig) -> None:
    """Finish a job's search."""
    with threadpool_limits(1):
        tuning.search(*_open(config))


def _open(config: DictConfig) -> tuple[Job, Store]:
    sys.path += [path for path in config.import_path.split(os.pathsep) if path not in sys.path]
    return Job.from_config(config, HydraConfig.get()), Store(Path(config.out))
