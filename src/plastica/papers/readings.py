"""A paper's claims and its central effects under every plausible reading."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plastica.papers import ratios
from plastica.papers.claims import Claim, judge_claims, want_of_trials
from plastica.papers.verdicts import published_tables
from plastica.report.tables import Table
from plastica.study.results import JobResult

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
    """Judge each variation as the run of its own that it could have been. The main one is first.

    A variation is one experiment under one reading, so a reading may gather several.
    """
    by_folder = {job.record.folder: job for job in jobs}
    readings: dict[str, Reading] = {}
    for variation in record["variations"]:
        name = f"{variation['setting']}: {variation['value']}" if variation["setting"] else MAIN
        reading = readings.setdefault(name, Reading(name, [], {}))
        its_jobs = [by_folder[folder] for folder in dict.fromkeys(variation["jobs"])]
        published = variation["published"]

        cells = [cell for _, cells in published_tables(published, its_jobs) for cell in cells]
        claims = judge_claims(published, its_jobs, cells)
        reading.claims.extend(claim for claim in claims if claim.is_complete)
        for effect in record["effects"]:
            ratio = ratios.ratio(its_jobs, effect["subject"], effect["than"])
            if ratio is not None:
                reading.effects.setdefault(effect["label"], ratio)
    return list(readings.values())


@dataclass(frozen=True, eq=False)
class Standing:
    """A claim under the main reading, and its verdict ``under`` each reading that was run."""

    claim: Claim
    under: Mapping[str, str]

    @classmethod
    def of(cls, claim: Claim, readings: Iterable[Reading]) -> "Standing":
        """Find ``claim`` among the claims of ``readings``."""
        under = {
            reading.name: same.verdict
            for reading in readings
            for same in reading.claims
            if same.identity == claim.identity
        }
        return cls(claim, under)

    @property
    def others(self) -> dict[str, str]:
        """The verdicts under the other readings, where their trials could have decided it."""
        return {
            name: verdict
            for name, verdict in self.under.items()
            if name != MAIN and verdict != "inconclusive"
        }

    @property
    def verdict(self) -> str:
        """A paper's claim is contradicted only if other readings were run, and none supports it."""
        main = self.claim.verdict
        if main in ("supported", "inconclusive", "not run"):
            return main
        if self.claim.ours and not self.others:
            return main
        if self.under.get(MAIN) == "supported":  # it then depends on the seeds, not the reading
            return "not supported"
        if "supported" in self.others.values():
            return DEPENDS
        if main == "contradicted" and self.others:
            return "contradicted"
        return "not supported"

    @property
    def exceptions(self) -> str:
        """In words, the other readings that decide it otherwise than the main one does."""
        others = self.others
        if not others:
            return "inconclusive" if self.under.keys() - {MAIN} else "not varied"
        supporting = [name for name, verdict in others.items() if verdict == "supported"]
        if self.claim.verdict != "supported":
            if not supporting:
                return f"supported under none of {len(others)}"
            return f"supported under {len(supporting)} of {len(others)} ({'; '.join(supporting)})"
        failing = [name for name in others if name not in supporting]
        if not failing:
            return f"supported under all {len(others)}"
        return f"not supported under {len(failing)} of {len(others)} ({'; '.join(failing)})"


def standings(readings: Sequence[Reading]) -> list[Standing]:
    """Each claim of the main reading, under all ``readings``."""
    return [Standing.of(claim, readings) for claim in readings[0].claims]


def tables(record: Mapping[str, Any], readings: Sequence[Reading]) -> Iterator[Table]:
    """The claims, the effects, and then the readings themselves."""
    source = record["source"]
    yield _claim_table(source, readings)
    yield _effect_table(record, readings)

    yield from setting_tables(record)


def setting_tables(record: Mapping[str, Any]) -> Iterator[Table]:
    """The settings that the readings vary, and those that they do not. Neither needs a trial."""
    source = record["source"]
    calibrated = record.get("calibrated") or {}
    rows = []
    for setting in record["settings"]:
        mark = "main, calibrated" if setting["name"] in calibrated else "main"
        rows.append([setting["name"], f"{setting['main']} ({mark})", setting["evidence"]])
        rows += [["", other["value"], other["evidence"]] for other in setting["others"]]
    yield Table("open_settings", f"Open settings: {source}", ["setting", "value", "evidence"], rows)

    rows = []
    for where, text in record["fixed"].items():
        mark = " (calibrated)" if where in calibrated else ""
        rows.append([f"{where}{mark}", text])
    title = f"Readings that are not varied: {source}"
    yield Table("fixed_readings", title, ["where", "what we do"], rows)


def _claim_table(source: str, readings: Sequence[Reading]) -> Table:
    header = ["claim", "where", "verdict", MAIN, "other readings"]
    rows = []
    for standing in standings(readings):
        claim = standing.claim
        verdict = claim.shown(standing.verdict)
        rows.append([claim.text, claim.origin, verdict, claim.verdict, standing.exceptions])
    note = (
        "Each reading changes one setting. These trials have a seed that chose no reading. "
        f"{want_of_trials(readings[0].claims)}"
    )
    return Table("claims", f"Claims under every reading: {source}", header, rows, note.strip())


def _effect_table(record: Mapping[str, Any], readings: Sequence[Reading]) -> Table:
    labels = [effect["label"] for effect in record["effects"]]
    rows = [
        [reading.name, *(reading.effects.get(label, "") for label in labels)]
        for reading in readings
        if reading.effects
    ]
    title = f"{record['effect']}: {record['source']}"
    note = f"{ratios.NOTE} A blank was not run under that reading."
    return Table("effects", title, ["reading", *labels], rows, note)
