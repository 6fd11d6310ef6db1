"""Bringing a run record that an earlier release stored up to the present format."""

import re
from pathlib import Path
from typing import Any

from plastica.core.settings import InputError
from plastica.study.references import Control

CONTROLS_BEFORE_FORMAT_3 = {
    "random": Control("hadsp"),
    "random_notebook": Control("hadsp_notebook", matched=False),
}
"""Formats 1 and 2 declared no references. These are the controls that their reports knew."""

_OUR_CHECK = "Our check: "


def require_known_format(path: Path, version: int, newest: int) -> None:
    """Refuse a file that a later release wrote."""
    if version > newest:
        raise InputError(f"{path} has format {version}, newer than {newest}: upgrade plastica")


def from_format_1(record: dict[str, Any]) -> dict[str, Any]:
    """Format 1 said by names and prefixes what format 2 says in fields."""
    report = record["report"]
    if published := report["published"]:
        claims = [_claim(claim) for claim in published.get("claims", [])]
        report = {**report, "published": {**published, "claims": claims}}
    return {**record, "report": report, "jobs": [_job(job) for job in record["jobs"]]}


def _claim(claim: dict[str, Any]) -> dict[str, Any]:
    if not claim["text"].startswith(_OUR_CHECK):
        return claim
    return {**claim, "text": claim["text"].removeprefix(_OUR_CHECK), "ours": True}


def _job(job: dict[str, Any]) -> dict[str, Any]:
    """The job with its metrics declared. It is ranked by its furthest horizon, if it has any."""
    headline = job["headline"]
    other_horizons = job["config"].get("task", {}).get("other_horizons") or []
    names = [*headline, *(f"nrmse_h{horizon}" for horizon in other_horizons)]
    by_horizon = [name for name in headline if name.startswith("nrmse_h")]
    return {
        **job,
        "metrics": {name: _metric(name) for name in names},
        "ranked_by": by_horizon[-1] if by_horizon else headline[0],
    }


def _metric(name: str) -> dict[str, Any]:
    """The fields of a metric, from the words in its name."""
    metric: dict[str, Any] = {
        "name": name,
        "label": name,
        "better": "lower",
        "perfect": None,
        "horizon": None,
    }
    words = set(name.split("_"))
    if words & {"accuracy", "fpp", "mc", "ipc"} and not words & {"rmse", "nrmse"}:
        metric["better"] = "higher"
        if name.endswith("accuracy"):
            metric["perfect"] = 1.0
    if ahead := re.fullmatch(r"nrmse_h(\d+)", name):
        metric["horizon"] = int(ahead[1])
    return metric
