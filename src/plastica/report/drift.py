"""What a run under a change found. It holds two contests apart: without labels, and with them."""

from collections.abc import Iterator, Sequence

from plastica.evaluation.drifting import OVER_TIME, PARTS
from plastica.measures.metrics import CALM, LABELS_ARE_FREE, SHIFTED
from plastica.report import no_reservoir
from plastica.report.naming import names, problem_titles
from plastica.report.sentences import Wording, coverage_note, size_with_interval
from plastica.report.tables import Table
from plastica.report.values import Phrase, RatioCell, Rounded
from plastica.report.words import listed
from plastica.study.differences import Difference
from plastica.study.references import learns_online
from plastica.study.results import JobResult
from plastica.study.rivals import Rival

_CONDITIONS = {CALM: "when nothing changes", SHIFTED: "when the input shifts for a real reason"}


def followed_in_time(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that recorded their error over time."""
    return [job for job in jobs if job.good and f"{OVER_TIME}errors" in job.good[0].arrays]


def each_problem(jobs: Sequence[JobResult]) -> Iterator[tuple[str, str, list[JobResult]]]:
    """For each task under each scenario: the end of its files' names, its title, and its jobs."""
    by_problem: dict[str, list[JobResult]] = {}
    for job in jobs:
        by_problem.setdefault(job.problem, []).append(job)
    groups = list(by_problem.values())
    for number, title in enumerate(problem_titles(groups), start=1):
        suffix = f"_{number}" if len(groups) > 1 else ""
        yield suffix, title, groups[number - 1]


def paragraphs(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """The answer of ``experiment=drift``. Any other run gets none here."""
    probed = [job for job in jobs if job.settings.get("probe.drift")]
    if not followed_in_time(probed):
        return []
    said = []
    for suffix, title, group in each_problem(probed):
        contests = _Contests(group, differences)
        findings = [contests.without_labels(), contests.with_labels(), contests.costs()]
        findings = [finding for finding in findings if finding]
        if suffix and findings:
            findings[0] = f"Task {title}. {findings[0]}"
        said += findings
    return said


def tables(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> Iterator[Table]:
    """For each problem: the scores in each part of the test span, and the two contests."""
    if not followed_in_time(jobs):
        return
    for suffix, title, group in each_problem(jobs):
        if followed_in_time(group):
            yield _score_table(group, f"drift_scores{suffix}", title)
        if group[0].settings.get("probe.drift"):
            yield from _Contests(group, differences).table(f"drift_contests{suffix}", title)


def _score_table(jobs: Sequence[JobResult], name: str, title: str) -> Table:
    metric = jobs[0].main_metric
    columns = {"scored": metric.name}
    for prefix in (*PARTS, CALM, SHIFTED):
        if any(f"{prefix}_{metric.name}" in job.metrics for job in jobs):
            columns[prefix] = f"{prefix}_{metric.name}"

    named = names(jobs)
    rows = []
    for job in sorted(jobs, key=lambda job: learns_online(job.record)):
        count = len(job.good)
        trials = Phrase("{} ({})", count, job.losses) if job.losses else count
        rows.append([named[job], trials, *(job.summary(each).median for each in columns.values())])
    note = "Medians over trials."
    if len(columns) > 1:
        note += " Arms are tuned and compared on the scored steps, which begin with the change."
    if CALM in columns:
        note += " In calm nothing changes, and in shifted the input shifts for a real reason."
    return Table(name, f"Task {title}: {metric.label}", ["arm", "n", *columns], rows, note)


class _Wording(Wording):
    """Speaks of an arm by its rule and by the labels that its readout is given."""

    def __init__(self, jobs: Sequence[JobResult]) -> None:
        super().__init__(jobs)
        self._by_readout = {
            job: Wording([other for other in jobs if _readout(other) == _readout(job)])
            for job in jobs
        }

    def job(self, job: JobResult) -> str:
        name = self._by_readout[job].job(job)
        if not learns_online(job.record):
            return name if job.has_rule else "the frozen network"
        readout = job.settings["readout._target_"].rpartition(".")[2]
        labels = "every label" if _label_every(job) == 1 else f"one label in {_label_every(job)}"
        if job.has_rule:
            return f"{name} together with {readout} on {labels}"
        return f"{readout} on {labels}"

    def reference(self, reference: Rival) -> str:
        if reference.kind == "off":
            return "itself, switched off"
        if reference.kind in ("baseline", "remedy", "best_of"):
            return super().reference(reference)
        return self.job(reference.job)


def _readout(job: JobResult) -> str:
    return job.settings["readout"]


def _label_every(job: JobResult) -> int:
    return job.settings.get("readout.label_every", 1)


class _Contests:
    """The comparisons of the rules on one problem."""

    def __init__(self, jobs: Sequence[JobResult], differences: Sequence[Difference]) -> None:
        self._jobs = jobs
        self._wording = _Wording(jobs)
        self._all = [found for found in differences if found.job in jobs]
        rules = [job for job in jobs if job.has_rule and not job.record.is_remedy]
        self._alone = [job for job in rules if not learns_online(job.record)]
        self._with_readout = [job for job in rules if learns_online(job.record)]

    def _against(self, jobs: Sequence[JobResult], *kinds: str) -> list[Difference]:
        """The ``jobs`` against their references of those ``kinds``, on the metric that ranks."""
        return [
            found
            for found in self._all
            if found.job in jobs and found.reference.kind in kinds and found.is_on_main_metric
        ]

    def _costs(self) -> list[Difference]:
        return [
            found
            for found in self._all
            if found.job in self._alone and found.reference.kind == "off" and found.pairs
        ]

    def without_labels(self) -> str:
        """Each rule against the best remedy and the frozen network."""
        said = []
        for job in self._alone:
            contests = self._against([job], "remedy", "plain")
            said += map(self._wording.sentence, contests)
            verdicts = {found.reference.kind: found.verdict for found in contests}
            if "remedy" not in verdicts or verdicts.get("plain") != "better":
                continue
            if verdicts["remedy"] == "better":
                said.append("So where no labels come, this is a gain that no remedy gave.")
            else:
                said.append("So it helps, but was not shown to give more than a simple remedy.")
        return " ".join(["Without labels:", *said]) if said else ""

    def with_labels(self) -> str:
        """Each rule against the online readouts, and what it adds to them."""
        in_their_place = self._against(self._alone, "online")
        said = list(
            map(self._wording.sentence, in_their_place + self._against(self._with_readout, "plain"))
        )
        if not said:
            return ""
        if in_their_place and any(LABELS_ARE_FREE in job.metrics for job in self._jobs):
            said.append(self._in_a_forecast(in_their_place))
        if unbeaten := no_reservoir.unbeaten_baseline(self._all):
            said.append(no_reservoir.in_words(unbeaten, self._wording))
        return " ".join(["With labels:", *said])

    def _in_a_forecast(self, contests: Sequence[Difference]) -> str:
        best_informed = min((found.reference.job for found in contests), key=_label_every)
        winners = [
            self._wording.job(found.job)
            for found in contests
            if found.reference.job is best_informed and found.verdict == "better"
        ]
        outcome = f"{listed(winners)} beat it" if winners else "no rule alone was shown to do so"
        rival = self._wording.job(best_informed)
        return f"In a forecast the labels come free, so {rival} is the rival to beat: {outcome}."

    def costs(self) -> str:
        """Each rule against itself switched off, without the scenario."""
        said = []
        for job in self._alone:
            clauses = [
                f"{_condition(found)}, {size_with_interval(found)}"
                for found in self._costs()
                if found.job is job
            ]
            if clauses:
                name = self._wording.job(job)
                said.append(f"The cost of leaving {name} on, against switching it off: ")
                said[-1] += f"{'; '.join(clauses)}."
        return " ".join(said)

    def table(self, name: str, title: str) -> Iterator[Table]:
        """A row for each comparison that the answer speaks of, if there is any."""
        online = self._against(self._alone, "online") + self._against(self._with_readout, "plain")
        shown = [
            ("without labels", found) for found in self._against(self._alone, "remedy", "plain")
        ]
        shown += [("with labels", found) for found in online]
        shown += [(found.metric.name.partition("_")[0], found) for found in self._costs()]
        rows = [
            [
                contest,
                self._wording.job(found.job),
                self._wording.reference(found.reference),
                RatioCell(*found.ratio),
                Rounded(found.p_value, 2),
                found.verdict,
            ]
            for contest, found in shown
        ]
        if not rows:
            return
        header = ["contest", "rule", "against", "ratio [95% CI]", "p (Holm)", "verdict"]
        note = "A ratio is the rule's error over its rival's, so below 1 is better. "
        note += coverage_note([found for _, found in shown])
        yield Table(name, f"Task {title}: the rules against their rivals", header, rows, note)


def _condition(cost: Difference) -> str:
    ranked_by = cost.job.record.ranked_by
    by_metric = {f"{prefix}_{ranked_by}": words for prefix, words in _CONDITIONS.items()}
    return by_metric[cost.metric.name]
