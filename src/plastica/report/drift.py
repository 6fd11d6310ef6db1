"""What a run under a change found. It holds two contests apart: without labels, and with them."""

from collections.abc import Iterator, Sequence

from plastica.evaluation.drifting import OVER_TIME, PARTS
from plastica.measures.metrics import CALM, LABELS_ARE_FREE, SHIFTED
from plastica.report import no_reservoir
from plastica.report.naming import names, problem_titles
from plastica.report.sentences import Wording, coverage_note, sameness, size_with_interval
from plastica.report.tables import Table
from plastica.report.values import Judged, Phrase, RatioCell, Rounded, ShortAnswer
from plastica.report.words import opening
from plastica.study.differences import Difference
from plastica.study.references import learns_online
from plastica.study.results import JobResult
from plastica.study.rivals import Rival

_CONDITIONS = {CALM: "When nothing changes", SHIFTED: "When the input shifts for a real reason"}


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


def _each_contest(
    jobs: Sequence[JobResult], differences: Sequence[Difference]
) -> Iterator[tuple[str, "_Contests"]]:
    """For each problem of ``experiment=drift``: what opens its paragraphs, and its contests."""
    probed = [job for job in jobs if job.settings.get("probe.drift")]
    if followed_in_time(probed):
        for suffix, title, group in each_problem(probed):
            yield f"Task {title}. " if suffix else "", _Contests(group, differences)


def short_answers(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """The verdicts of ``experiment=drift`` without their figures. Any other run gets none here."""
    return [
        ShortAnswer(heading + verdicts)
        for heading, contests in _each_contest(jobs, differences)
        if (verdicts := contests.in_short())
    ]


def paragraphs(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """The findings of ``experiment=drift``. Any other run gets none here."""
    return [
        heading + finding
        for heading, contests in _each_contest(jobs, differences)
        for finding in contests.in_full()
    ]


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
        note += " Arms are compared on the scored steps, which by default begin with the change."
    if CALM in columns:
        note += " In calm nothing changes, and in shifted the input shifts for a real reason."
    return Table(name, f"Task {title}: {metric.label}", ["arm", "n", *columns], rows, note)


class ArmWording(Wording):
    """Speaks of an arm by its rule and by the labels that its readout is given."""

    def __init__(self, jobs: Sequence[JobResult]) -> None:
        super().__init__(jobs)
        self._by_readout = {
            job: [other for other in jobs if _readout(other) == _readout(job)] for job in jobs
        }

    def job(self, job: JobResult) -> str:
        alike = self._by_readout[job]
        name = Wording(alike).job(job)
        is_the_only_plain = [other for other in alike if not other.has_rule] == [job]
        if not learns_online(job.record):
            return "the frozen network" if is_the_only_plain else name
        readout = job.settings["readout._target_"].rpartition(".")[2]
        labels = "every label" if _label_every(job) == 1 else f"one label in {_label_every(job)}"
        if is_the_only_plain:
            return f"{readout} on {labels}"
        return f"{name} together with {readout} on {labels}"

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
    """The comparisons of the rules on one problem, on the metric that ranks."""

    def __init__(self, jobs: Sequence[JobResult], differences: Sequence[Difference]) -> None:
        self._wording = ArmWording(jobs)
        self._labels_are_free = any(LABELS_ARE_FREE in job.metrics for job in jobs)
        on_the_problem = [found for found in differences if found.job in jobs]
        self._unbeaten_baseline = no_reservoir.unbeaten_baseline(on_the_problem)

        self._without_labels: list[Difference] = []
        self._with_labels: list[Difference] = []
        self._costs: list[Difference] = []
        for found in on_the_problem:
            if not found.job.has_rule or found.job.record.is_remedy:
                continue
            kind = found.reference.kind
            has_labels = learns_online(found.reference.job.record)
            if kind == "off" and found.pairs and not has_labels:
                self._costs.append(found)
            elif kind in ("remedy", "plain", "online") and found.is_on_main_metric:
                contest = self._with_labels if has_labels else self._without_labels
                contest.append(found)

    def in_short(self) -> str:
        """Each rule against the best remedy, and against the readout that has the most labels."""
        main = [found for found in self._without_labels if found.is_main]
        said = [f"Without labels, {self._verdict(found)}." for found in main]

        online = [found for found in self._with_labels if found.reference.kind == "online"]
        if online:
            rival = min((found.reference.job for found in online), key=_label_every)
            closest = [found for found in online if found.reference.job is rival]
            said += [f"With labels, {self._verdict(found)}." for found in closest]
            if self._labels_are_free:
                name = self._wording.job(rival)
                said.append(f"In a forecast the labels come free, so {name} is the rival to beat.")
        for found in self._with_labels:
            if found.is_main and found.verdict == "better":
                said.append(opening(f"{self._verdict(found)}."))
        if said and self._unbeaten_baseline and self._unbeaten_baseline.is_on_main_metric:
            baseline = self._wording.reference(self._unbeaten_baseline.reference)
            said.append(f"No network clearly beat {baseline}.")
        return " ".join(said)

    def _verdict(self, found: Difference) -> str:
        job = self._wording.job(found.job)
        rival = self._wording.reference(found.reference)
        if found.verdict == "better":
            return f"{job} beats {rival}"
        if found.verdict == "worse":
            return f"{job} loses to {rival}"
        if found.is_within_margin:
            return f"{job} and {rival} are {sameness(found.margin)}"
        return f"there is no verdict on {job} against {rival}"

    def in_full(self) -> Iterator[str]:
        """A paragraph for each contest, and one for each rule's cost."""
        contests = {"Without labels:": self._without_labels, "With labels:": self._with_labels}
        for heading, contest in contests.items():
            if contest:
                yield " ".join([heading, *map(self._wording.sentence, contest)])
        for job in dict.fromkeys(cost.job for cost in self._costs):
            said = [f"The cost of leaving {self._wording.job(job)} on, against switching it off."]
            for cost in self._costs:
                if cost.job is job:
                    said.append(f"{_CONDITIONS[_condition(cost)]}, {size_with_interval(cost)}.")
            yield " ".join(said)
        if self._unbeaten_baseline and (self._without_labels or self._with_labels):
            yield no_reservoir.in_words(self._unbeaten_baseline, self._wording)

    def table(self, name: str, title: str) -> Iterator[Table]:
        """A row for each comparison that the answer speaks of, if there is any."""
        shown = [("without labels", found) for found in self._without_labels]
        shown += [("with labels", found) for found in self._with_labels]
        shown += [(_condition(found), found) for found in self._costs]
        rows = [
            [
                contest,
                self._wording.job(found.job),
                self._wording.reference(found.reference),
                RatioCell(*found.ratio),
                Rounded(found.p_value, 2),
                Judged(found.verdict),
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
    """Which of the ``_CONDITIONS`` a cost was measured in."""
    ranked_by = cost.job.record.ranked_by
    return next(prefix for prefix in _CONDITIONS if cost.metric.name == f"{prefix}_{ranked_by}")
