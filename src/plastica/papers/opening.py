"""What the overview opens with: each paper's findings in words, and one picture."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from plastica.papers.assessment import Assessment
from plastica.papers.headlines import HEADLINES
from plastica.papers.readings import DEPENDS
from plastica.papers.scoreboard import PAPERS, Runs, Tally
from plastica.report.sentences import Wording
from plastica.report.words import listed
from plastica.report.write import read_captions
from plastica.study.results import select


class _Subject(NamedTuple):
    """What a paper proposes, what its headline is scored on, and the stem of that one's picture."""

    proposal: str
    scored_on: str
    figure: str


_SUBJECTS = {
    "cazalets": _Subject(
        "HADSP adds and removes connections to keep each neuron's activity within a band. The "
        "paper finds that this beats random wiring on band-filtered input.",
        "On the band-filtered Mackey-Glass series, with equal input scaling",
        "predictions_mg17_band",
    ),
    "morales": _Subject(
        "The paper finds that anti-Hebbian rules and intrinsic plasticity (ip) each help a network "
        "to continue a chaotic series, and that the two together help most.",
        "In a free run on the Mackey-Glass series",
        "scores_mg17_free",
    ),
    "wang": _Subject(
        "The synergistic rule changes weights and gains in the same step. The paper finds that it "
        "beats either part alone, and five other networks, on four benchmarks.",
        "On NARMA-10",
        "scores_narma10",
    ),
    "nikitin": _Subject(
        "A spiking neuron pays for the growth of its weights from a reserve. The paper finds that "
        "a predictive controller (ppd) of that reserve holds the firing rate and filters noise.",
        "Under correlated input",
        "scores_correlated",
    ),
    "arena": _Subject(
        "Every rule and every fixed network gets the same tasks and the same tuning.", "", "ranks"
    ),
}
_CLAIMS = {
    "supported": "supported",
    DEPENDS: "supported only under another reading of the paper",
    "not supported": "not supported",
    "contradicted": "contradicted",
    "inconclusive": "inconclusive",
    "not run": "not run",
}


class Opening(NamedTuple):
    """Some paragraphs, and a picture with its caption if that was drawn."""

    paragraphs: list[str]
    figure: dict[Path, str]

    @classmethod
    def of(cls, runs: Runs, part: str) -> "Opening":
        """For a paper or the arena. Apart from what was proposed, all comes from ``runs``."""
        subject = _SUBJECTS[part]
        said = list(_counts(Tally.of(runs, part))) if part in PAPERS else []
        figure = {}
        run = runs.get(HEADLINES[part].experiment)
        if run is not None:
            said += _headline(run, part) if part in PAPERS else run.analysis.answer
            drawn = read_captions(run.store.out)
            figure = {path: drawn[path] for path in drawn if path.stem == subject.figure}
        return cls([subject.proposal, " ".join(said)], figure)


def _counts(tally: Tally) -> Iterator[str]:
    clauses = []
    for verdict, words in _CLAIMS.items():
        count = tally.claims[verdict]
        if count:
            verb = "is" if count == 1 else "are"
            clauses.append(f"{count} {verb} {words}")
    if clauses:
        yield f"Of its claims, {listed(clauses)}."
    metrics = tally.metrics
    if metrics["scores"]:
        matched, printed = metrics["scores_matched"], metrics["scores"]
        yield f"Our scores match {matched} of the {printed} that need no calibration."
    if calibrated := len(tally.cells["calibrated values"]):
        yield (
            f"Of the {calibrated} printed values that depend on a setting which we picked by its "
            f"outcome, we match {metrics['calibrated_matched']}."
        )


def _headline(run: Assessment, part: str) -> list[str]:
    """The sentence on a paper's central comparison, if the run has it."""
    headline = HEADLINES[part]
    jobs = run.analysis.jobs
    rules = select(jobs, headline.sides["rule"])
    references = select(jobs, headline.sides["reference"])
    for difference in run.analysis.differences:
        reference = difference.reference
        is_the_pair = difference.job in rules and reference.job in references
        if is_the_pair and not reference.prefix and difference.metric.name == headline.metric:
            said = Wording(jobs).sentence(difference)
            return [f"{_SUBJECTS[part].scored_on}, {said[0].lower()}{said[1:]}"]
    return []
