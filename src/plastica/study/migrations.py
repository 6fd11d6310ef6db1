"""Bringing a run record that an earlier release stored up to the present format."""

import re
from typing import Any

_OUR_CHECK = "Our check: "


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
    others = [
        f"nrmse_h{horizon}" for horizon in job["config"].get("task", {}).get("other_horizons") or []
    ]
    by_horizon = [name for name in job["headline"] if name.startswith("nrmse_h")]
    return {
        **job,
        "metrics": {name: _metric(name) for name in [*job["headline"], *others]},
        "ranked_by": by_horizon[-1] if by_horizon else job["headline"][0],
    }


def _metric(name: str) -> dict[str, Any]:
    words, ahead = set(name.split("_")), re.fullmatch(r"nrmse_h(\d+)", name)
    higher = words & {"accuracy", "fpp", "mc", "ipc"} and not words & {"rmse", "nrmse"}
    return {
        "name": name,
        "label": name,
        "better": "higher" if higher else "lower",
        "perfect": 1.0 if higher and name.endswith("accuracy") else None,
        "horizon": int(ahead[1]) if ahead else None,
    }
