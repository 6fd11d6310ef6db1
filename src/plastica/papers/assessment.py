"""A stored run held against its paper, if it has one, and the report that comes of that."""

from collections.abc import Sequence
from dataclasses import dataclass

from plastica.config.build import no_such
from plastica.core.settings import SettingError
from plastica.papers import calibration, figures, ratios, readings, schema, verdicts
from plastica.papers.claims import Claim, claim_tables, judge_claims
from plastica.papers.figures.readings import forest
from plastica.report import figures as general_figures
from plastica.report.analysis import Analysis, Source
from plastica.report.figures.style import Plot
from plastica.report.jobs import load_jobs
from plastica.report.write import write_report
from plastica.study.record import RunRecord, Store

FIGURES = general_figures.FIGURES | figures.FIGURES


def check_report(run: RunRecord) -> None:
    """Raise an ``InputError`` if a run that is still to start could not be reported."""
    schema.check_run(run)
    if unknown := [name for name in run.report["figures"] if name not in FIGURES]:
        raise SettingError("report.figures", unknown[0], no_such(unknown[0], FIGURES, "figure"))


def _in_words(cells: Sequence[verdicts.Cell], claims: Sequence[Claim]) -> str:
    """How many of the paper's claims and numbers the run bears out."""
    tested = [claim.verdict for claim in claims if not claim.ours and claim.is_complete]
    judged = [cell.verdict for cell in cells if cell.verdict not in ("", "not run")]
    return " ".join(
        f"Of the {len(own)} {what}, these trials {verb} {own.count(word)}."
        for own, what, verb, word in [
            (
                tested,
                f"claim{'s' * (len(tested) > 1)} of the paper tested here",
                "support",
                "supported",
            ),
            (judged, f"published number{'s' * (len(judged) > 1)}", "match", "matches"),
        ]
        if own
    )


@dataclass(frozen=True, eq=False)
class Assessment:
    """A run's analysis, with what it found about a paper. Other runs have only the analysis.

    Attributes:
        cells: The cells that have a place in the paper's table.
        claims: The claims that the run tests.
        readings: The readings that it varies.
    """

    store: Store
    analysis: Analysis
    cells: list[verdicts.Cell]
    claims: list[Claim]
    readings: list[readings.Reading]

    @classmethod
    def of(cls, store: Store) -> "Assessment":
        """Read a stored run and judge it."""
        run = store.read_run()
        jobs = load_jobs(store, run.jobs)
        published, study = run.report["published"] or {}, run.report.get("readings", {})
        judged = list(verdicts.published_tables(published, jobs))
        cells = [cell for _, own in judged for cell in own]
        claims = judge_claims(published, jobs, cells)
        varied = readings.judge_readings(study, jobs) if study else []
        source = Source(
            citation=(published or study).get("citation", ""),
            tables=[
                *(table for table, _ in judged),
                *ratios.ratio_tables(published, jobs),
                *calibration.calibration_tables(published, jobs),
                *claim_tables(published, claims),
                *(readings.tables(study, varied) if study else ()),
            ],
            verdicts={
                (cell.job, cell.metric): (cell.published.mean, cell.verdict)
                for cell in cells
                if cell.job and cell.published
            },
            comparable=not study,
            answer=_in_words(cells, claims),
        )
        return cls(store, Analysis.of(run, jobs, source, store.out), cells, claims, varied)

    def write(self) -> Analysis:
        """Write the report into the run's folder. Undrawn figures add warnings."""
        report = self.analysis.run.report
        wanted = {name: FIGURES[name] for name in report["figures"] if name in FIGURES}
        if self.readings:
            wanted["readings"] = Plot(lambda _: forest(report["readings"], self.readings), list)
        return write_report(self.analysis, self.store.out, wanted)
