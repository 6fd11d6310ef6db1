"""A stored run held against its paper, if it has one, and the report that comes of that."""

from collections.abc import Sequence
from dataclasses import dataclass

from plastica.config.build import no_such
from plastica.core.settings import SettingError
from plastica.papers import calibration, figures, origins, ratios, readings, schema, tuned, verdicts
from plastica.papers.claims import Claim, claim_tables, judge_claims, want_of_trials
from plastica.papers.figures.readings import forest
from plastica.papers.readings import Reading
from plastica.report import figures as general_figures
from plastica.report.analysis import Analysis, Source
from plastica.report.figures.style import Plot
from plastica.report.options import check_options
from plastica.report.words import counted
from plastica.report.write import write_report
from plastica.study.record import RunRecord, Store
from plastica.study.results import load_jobs

FIGURES = general_figures.FIGURES | figures.FIGURES
_CLAIMS_METHOD = (
    "The paper's claims were tested on paired trials by Wilcoxon's signed-rank test, with Holm's "
    "correction."
)
_CALIBRATION_UNKNOWN = (
    "Any match may be calibrated, as report.published.calibrated does not say which settings were "
    "picked by their outcome. Name them, as in {epochs: {rule: ip}}, or write {} if there are none."
)


def check_report(run: RunRecord) -> None:
    """Raise an ``InputError`` if a run that is still to start could not be reported."""
    schema.check_run(run)
    check_options(run)
    for name in run.report["figures"]:
        if name not in FIGURES:
            raise SettingError("report.figures", name, no_such(name, FIGURES, "figure"))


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
    readings: list[Reading]

    @classmethod
    def of(cls, store: Store) -> "Assessment":
        """Read a stored run and judge it."""
        run = store.read_run()
        jobs = load_jobs(store, run.jobs, run.report.get("names"))
        published = run.report["published"] or {}

        tables, cells = [], []
        for table, its_cells in verdicts.published_tables(published, jobs):
            tables.append(table)
            cells += its_cells
        claims = judge_claims(published, jobs, cells)
        tables += ratios.ratio_tables(published, jobs)
        tables += calibration.calibration_tables(published, jobs)
        tables += origins.origin_tables(published, jobs)
        tables += tuned.tuned_tables(published, jobs)
        tables += claim_tables(published, claims)
        sentences = [_of_claims(claims), want_of_trials(claims), _of_cells(cells)]
        if cells and published.get("calibrated") is None:
            sentences.append(_CALIBRATION_UNKNOWN)

        open_settings = run.report.get("readings", {})
        varied = []
        if open_settings:
            varied = readings.judge_readings(open_settings, jobs)
            tables += readings.tables(open_settings, varied)
            sentences += [_of_readings(varied), want_of_trials(varied[0].claims)]

        source = Source(
            citation=(published or open_settings).get("citation", ""),
            tables=tables,
            verdicts={
                (cell.job, cell.metric): (cell.published.mean, cell.verdict)
                for cell in cells
                if cell.job and cell.published
            },
            comparable=not open_settings,  # their jobs belong to different experiments
            answer=" ".join(filter(None, sentences)),
            method=_CLAIMS_METHOD if claims or varied else "",
        )
        return cls(store, Analysis.of(run, jobs, source, store.out), cells, claims, varied)

    def write(self) -> Analysis:
        """Write the report into the run's folder. Undrawn figures add warnings."""
        report = self.analysis.run.report
        wanted = {name: FIGURES[name] for name in report["figures"] if name in FIGURES}
        if self.readings:
            wanted["readings"] = Plot(
                paint=lambda jobs: forest(report["readings"], self.readings), select=list
            )
        return write_report(self.analysis, self.store.out, wanted)


def _of_claims(claims: Sequence[Claim]) -> str:
    """How many of the paper's claims the run bears out, among those that it could have."""
    tested = [
        claim.verdict
        for claim in claims
        if not claim.ours and claim.is_complete and claim.verdict != "inconclusive"
    ]
    if not tested:
        return ""
    return (
        f"Of the {counted(len(tested), 'claim')} of the paper tested here, these trials support "
        f"{tested.count('supported')}."
    )


def _of_cells(cells: Sequence[verdicts.Cell]) -> str:
    judged = [cell.verdict for cell in cells if cell.verdict not in ("", "not run")]
    if not judged:
        return ""
    numbers = counted(len(judged), "published number")
    return f"Of the {numbers}, these trials match {judged.count('matches')}."


def _of_readings(varied: Sequence[Reading]) -> str:
    others = counted(len(varied) - 1, "other")
    ran = f"This run holds the main reading of the paper against {others}."
    tested = [
        standing.verdict
        for standing in readings.standings(varied)
        if not standing.claim.ours and standing.verdict != "inconclusive"
    ]
    if not tested:
        return ran
    return (
        f"{ran} Of the {counted(len(tested), 'claim')} tested here, the main reading supports "
        f"{tested.count('supported')}, and other readings {tested.count(readings.DEPENDS)} more."
    )
