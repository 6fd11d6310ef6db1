"""Which results depend on a setting or a reading that was picked by its outcome."""

from collections.abc import Mapping
from typing import Any

from plastica.study.results import JobResult


def picked_settings(published: Mapping[str, Any], job: JobResult, metric: str) -> list[str]:
    """The names of the paper's ``calibrated`` settings that a job's score depends on."""
    declared = published.get("calibrated") or {}  # the runs of earlier releases have none
    return [
        name
        for name, selector in declared.items()
        if job.matches(selector) and selector.get("metric", metric) == metric
    ]
