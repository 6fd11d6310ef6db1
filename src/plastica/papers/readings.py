"""A paper's claims and its central effects under every plausible reading."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plastica.papers import ratios
from plastica.papers.claims import Claim, judge_claims
from plastica.papers.verdicts import published_tables
from plastica.report.jobs import JobResult
from plastica.report.tables import Table
from plastica.report.values import Judged

MAIN = "main reading"
DEPENDS = "depends on the reading"


@dataclass(frozen=True, eq=False)
class Reading:
    """What was found with one open setting changed, or with none.

    Attributes:
        claims: Those whose cases were all run.
        effects: The paper's central effects, by label, where they were run.
    """

    name: str
    claims: list[Claim]
    effects: dict[str, ratios.Ratio]


def judge_readings(record: Mapping[str, Any], jobs: Sequence[JobResult]) -> list[Reading]:
    """Judge each variation as the run of its own that it could have been. The main one is first."""
    by_folder = {job.record.folder: job for job in jobs}
    readings: dict[str, Reading] = {}
    for variation in record["variations"]:
        name = f"{variation['setting']}: {variation['value']}" if variation["setting"] else MAIN
        reading = readings.setdefault(name, Reading(name, [], {}))
        own = [by_folder[folder] for folder in dict.fromkeys(variation["jobs"])]
        published = variation["published"]
        cells = [cell for _, cells in published_tables(published, own) for cell in cells]
        reading.claims.extend(c for c in judge_claims(published, own, cells) if c.is_complete)
        for effect in record["effects"]:
            if found := ratios.ratio(own, effect["subject"], effect["than"]):
                reading.effects.setdefault(effect["label"], found)
    return list(readings.values())


@dataclass(frozen=True, eq=False)
class Standing:
    """A claim under the main reading, and its verdict under each reading that tested it."""

    claim: Claim
    under: Mapping[str, str]

    @classmethod
    def of(cls, claim: Claim, readings: Iterable[Reading]) -> "Standing":
        """Find ``claim`` among the claims of ``readings``."""
        found = ((r.name, c) for r in readings for c in r.claims if c.identity == claim.identity)
        return cls(claim, {name: same.verdict for name, same in found})

    @property
    def others(self) -> dict[str, str]:
        """The verdicts under the readings other than the main one."""
        return {name: verdict for name, verdict in self.under.items() if name != MAIN}

    @property
    def verdict(self) -> str:
        """A paper's claim is contradicted only if other readings were run, and none supports it."""
        main = self.claim.verdict
        if main in ("supported", "not run") or (self.claim.ours and not self.others):
            return main
        if self.under.get(MAIN) == "supported":  # it then depends on the seeds, not the reading
            return "not supported"
        if "supported" in self.others.values():
            return DEPENDS
        return "contradicted" if main == "contradicted" and self.others else "not supported"

    @property
    def exceptions(self) -> str:
        """In words, the other readings that decide it otherwise than the main one does."""
        if not self.others:
            return "not varied"
        holds = self.claim.verdict == "supported"
        odd = [name for name, verdict in self.others.items() if (verdict == "supported") != holds]
        if not odd:
            return f"supported under {'all' if holds else 'none of'} {len(self.others)}"
        count = f"{len(odd)} of {len(self.others)}"
        return f"{'not ' if holds else ''}supported under {count} ({'; '.join(odd)})"


def tables(record: Mapping[str, Any], readings: Sequence[Reading]) -> Iterator[Table]:
    """The claims, the effects, and then the readings themselves."""
    source = record["source"]
    standings = [Standing.of(claim, readings) for claim in readings[0].claims]
    yield Table(
        "claims",
        f"Claims under every reading: {source}",
        ["claim", "where", "verdict", MAIN, "other readings"],
        [
            [s.claim.text, s.claim.origin, Judged(s.verdict), s.claim.verdict, s.exceptions]
            for s in standings
        ],
        "Each reading changes one setting. These trials have a seed that chose no reading.",
    )
    labels = [effect["label"] for effect in record["effects"]]
    yield Table(
        "effects",
        f"{record['effect']}: {source}",
        ["reading", *labels],
        [
            [reading.name, *(reading.effects.get(label, "") for label in labels)]
            for reading in readings
            if reading.effects
        ],
        f"{ratios.NOTE} A blank was not run under that reading.",
    )
    yield Table(
        "open_settings",
        f"Open settings: {source}",
        ["setting", "value", "evidence"],
        [row for setting in record["settings"] for row in _setting_rows(setting)],
    )
    yield Table(
        "fixed_readings",
        f"Readings that are not varied: {source}",
        ["where", "what we do"],
        [[str(where), text] for where, text in record["fixed"].items()],
    )


def _setting_rows(setting: Mapping[str, Any]) -> Iterator[list[str]]:
    yield [setting["name"], f"{setting['main']} (main)", setting["evidence"]]
    yield from (["", other["value"], other["evidence"]] for other in setting["others"])
