"""The method of a run in one paragraph. Every statement in it comes from the run's record."""

from collections import Counter
from collections.abc import Iterator, Sequence

from plastica.report.methods.parts import described, in_words, joined, open_keys, settings
from plastica.report.methods.sources import cite
from plastica.report.naming import name_by, shown
from plastica.report.sentences import Wording, coverage_note, sameness
from plastica.report.values import Phrase
from plastica.report.words import counted, listed, span
from plastica.study.differences import Difference
from plastica.study.record import RunRecord
from plastica.study.results import JobResult, differing_keys
from plastica.study.statistics import SIGNIFICANCE

Sentences = Iterator[Phrase | str]

_MOST_NAMED = 8
_MOST_KEYS = 12
# Each searcher's name and source, under the name of its package.
_SEARCHERS = {
    "cmaes": ("CMA-ES", "nomura2026"),
    "optuna": ("Optuna's TPE sampler", "akiba2019"),
}
_PACKAGES = {"python": "Python", "numpy": "NumPy", "scipy": "SciPy", "numba": "Numba"}
_WITHOUT_A_READOUT = ("Growth", "Assembly", "BandExamples", "Stimulation", "Dynamics", "Capacity")
_REFERENCES = {
    "fixed": "the fixed networks",
    "remedy": "the remedy that did best on validation data",
    "online": "an online readout with no rule",
    "off": "the same network with the rule switched off",
}


def paragraph(
    run: RunRecord, jobs: Sequence[JobResult], differences: Sequence[Difference], of_source: str
) -> Phrase:
    """What was run, how it was tuned and compared, and with which versions.

    Args:
        of_source: How the results were held against a paper, if they were.
    """
    ran = [job for job in jobs if job.was_run]
    sentences: list[Phrase | str] = ["No trial has run."]
    if ran:
        sentences = [
            *_what_was_run(ran),
            *_when_the_rules_acted(ran),
            *_changes(ran),
            *_choices(ran),
            *_tuning(run, ran),
            *_trials(ran),
            *_statistics(run, ran, differences),
            of_source,
        ]
    return Phrase.joining(*sentences, _versions(run, ran))


def _naming(noun: str, plural: str, phrases: Sequence[Phrase]) -> Sentences:
    if len(phrases) == 1:
        yield Phrase(f"The {noun} was {{}}.", phrases[0])
    elif phrases:
        yield Phrase(f"The {plural} were: {{}}.", joined(phrases, "; "))


def _with_a_rule(jobs: Sequence[JobResult]) -> list[JobResult]:
    """Less the remedies, and the controls that a run makes from its rules."""
    return [
        job
        for job in jobs
        if job.has_rule and not (job.record.is_remedy or job.settings.get("matched_control"))
    ]


def _fits_a_readout(job: JobResult) -> bool:
    return not str(job.settings.get("task._target_")).endswith(_WITHOUT_A_READOUT)


def _what_was_run(jobs: Sequence[JobResult]) -> Sentences:
    yield from _naming("task", "tasks", described(jobs, "task"))
    yield from _naming("network", "networks", described(jobs, "model"))
    yield from _naming("rule", "rules", described(_with_a_rule(jobs), "rule"))
    remedies = described([job for job in jobs if job.record.is_remedy], "rule")
    yield from _naming("remedy without plasticity", "remedies without plasticity", remedies)
    readouts = described([job for job in jobs if _fits_a_readout(job)], "readout")
    yield from _naming("readout", "readouts", readouts)
    labelled = {job.record.label: job for job in jobs if job.record.label}
    arms = [
        Phrase("{} ({})", shown(job, label), _what_sets_apart(job, jobs))
        for label, job in labelled.items()
    ]
    yield from _naming("named arm", "named arms", arms)


def _what_sets_apart(job: JobResult, jobs: Sequence[JobResult]) -> str:
    """Its rule, and the keys in which it differs from others but not from its namesakes."""
    namesakes = [other for other in jobs if other.record.label == job.record.label]
    varied = dict.fromkeys([*differing_keys(jobs), *job.record.swept])
    keys = [key for key in varied if key not in ("rule", *differing_keys(namesakes))]
    return str(name_by(job, keys, stem=job.settings["rule"]))


def _rules(jobs: Sequence[JobResult]) -> str:
    return listed(list(dict.fromkeys(shown(job, job.settings["rule"]) for job in jobs)))


def _when_the_rules_acted(jobs: Sequence[JobResult]) -> Sentences:
    adapted = [job for job in _with_a_rule(jobs) if _fits_a_readout(job)]
    staying = [job for job in adapted if job.settings.get("stays_on")]
    frozen = [job for job in adapted if job not in staying]
    if frozen:
        subject = "Each network" if not staying else "Without stays_on, a network"
        yield f"{subject} was frozen once it had adapted, before its readout was fitted."
    if staying:
        subject = "Each rule" if not frozen else f"With stays_on, {_rules(staying)}"
        yield f"{subject} went on acting, without targets, while the readout was fitted and tested."

    supervised = [job for job in adapted if job.record.is_supervised]
    if supervised:
        yield (
            f"The training targets were also given to {_rules(supervised)}, whose adaptation is "
            "therefore supervised. No rule saw a validation or test target."
        )
    elsewhere = [job for job in adapted if job.record.config.get("adapt_on")]
    if elsewhere:
        sources = {str(job.record.config["adapt_on"]): job for job in elsewhere}.values()
        tasks = [in_words(job.record.config["adapt_on"]) for job in sources]
        which = "The networks" if elsewhere == adapted else "Some networks"
        yield Phrase(f"{which} adapted on the input of another task: {{}}.", joined(tasks, "; "))
    if any(job.learnt_online for job in jobs):
        yield "An online readout went on learning in the test, from the targets known by then."


def _changes(jobs: Sequence[JobResult]) -> Sentences:
    by_class: dict[str, list[JobResult]] = {}
    for job in jobs:
        if "scenario._target_" in job.settings:
            by_class.setdefault(job.settings["scenario._target_"], []).append(job)
    changes = [
        Phrase.joining(in_words(alike[0].record.config["scenario"]), settings(alike, "scenario"))
        for alike in by_class.values()
    ]
    if changes:
        yield Phrase(
            "In the test span the networks met {}, where the start and end are shares of the span. "
            "All arms of a trial met the same change.",
            joined(changes, ", or "),
        )


def _keys(jobs: Sequence[JobResult]) -> str:
    keys = dict.fromkeys(shown(job, key) for job in jobs for key in open_keys(job))
    return listed(list(keys), most=_MOST_KEYS)


def _searcher(job: JobResult) -> str:
    return job.settings.get("tune.method", "optuna")  # earlier runs had no other


def _choices(jobs: Sequence[JobResult]) -> Sentences:
    """What a trial settles for itself, with no search."""
    simulating = [job for job in jobs if "choose" in job.settings]
    if simulating:
        choosing = [job for job in simulating if job.settings["choose"]]
        keys = f"{_keys(choosing)}, and " if choosing else ""
        yield f"Free simulation of held-out training data chose {keys}any setting that is auto."
    if any(_chooses_its_penalty(job) for job in jobs):
        yield "Where no alpha is given, the readout chose that penalty on held-out training data."


def _chooses_its_penalty(job: JobResult) -> bool:
    is_open = job.settings.get("readout.alpha", 0) is None and "readout.alpha" not in open_keys(job)
    return is_open and _fits_a_readout(job)


def _tuning(run: RunRecord, jobs: Sequence[JobResult]) -> Sentences:
    borrowing = [job for job in jobs if job.record.has_plain_winners]
    tuned = [job for job in jobs if job.searches and job not in borrowing]
    if not tuned:
        return
    methods = [_SEARCHERS[method] for method in dict.fromkeys(map(_searcher, tuned))]
    yield Phrase(
        "{} tuned on validation data only, by {}, in {} of {}. The searches covered {}.",
        "Each arm was" if tuned == jobs else f"{len(tuned)} of the {len(jobs)} arms were",
        joined([Phrase("{} {}", name, cite(source)) for name, source in methods], " or "),
        span([len(job.searches) for job in tuned], "search", "searches"),
        span([len(each) for job in tuned for each in job.searches], "candidate", "candidates"),
        _keys(tuned),
    )
    if borrowing:
        yield f"For {_rules(borrowing)}, the settings were those found for the plain network."
    if run.stopping:
        yield (
            f"From {run.stopping.least} searches on, more were added until the main interval was "
            f"within ± {100 * run.stopping.half_width:g}%, the data allowed no narrower one, or "
            f"there were {run.stopping.most}. That decision did not see the verdict."
        )


def _trials(jobs: Sequence[JobResult]) -> Sentences:
    trials = span([len(job.trials) for job in jobs], "trial", "trials")
    seeds = listed(list(dict.fromkeys(str(job.settings["seed"]) for job in jobs)))
    if len(jobs) == 1:
        yield f"The run had {trials} (seed {seeds})."
    else:
        yield f"Each arm had {trials} (seed {seeds}), paired by their random numbers across arms."

    statuses = Counter(trial.status for job in jobs for trial in job.trials)
    lost = [f"{count} {status}" for status, count in statuses.items() if status != "ok"]
    if lost:
        total = counted(statuses.total(), "trial")
        yield f"Of {total}, the means leave out those that were lost: {listed(lost)}."


def _statistics(
    run: RunRecord, jobs: Sequence[JobResult], differences: Sequence[Difference]
) -> Sentences:
    scores = dict.fromkeys(job.main_metric.label for job in jobs if job.record.ranked_by)
    if scores:
        yield f"The main score was the {listed(list(scores), 'or', most=_MOST_NAMED)}."
    compared = [difference for difference in differences if difference.pairs]
    if not compared:
        return
    yield from _references(compared, Wording(jobs))

    level = f"p < {SIGNIFICANCE:g} after Holm's correction"
    if any(difference.logs for difference in compared):
        yield (
            "An effect is the geometric mean of the paired ratios of the errors, with a 95% "
            f"Student's t interval. It counts as decided at {level}, and as "
            f"{sameness(compared[0].margin)} if its interval lies that close to 1."
        )
    else:
        yield (
            "An effect is the mean of the paired differences, with a 95% Student's t interval. "
            f"It counts as decided at {level}."
        )
    if any(difference.units_are_searches for difference in compared):
        yield "The unit of evidence was a pair of searches."
    yield coverage_note(compared)
    if run.report["leaderboard"]:
        yield Phrase("Networks were also ranked over the datasets {}.", cite("demsar2006"))


def _references(differences: Sequence[Difference], wording: Wording) -> Sentences:
    main = [difference for difference in differences if difference.is_main]
    baselines = [found for found in differences if found.reference.kind == "baseline"]
    of_main = _names(main, wording)
    of_baselines = _names(baselines, wording)
    others = [name for name in _names(differences, wording) if name not in of_main + of_baselines]
    if of_main:
        yield f"The main comparison was with {listed(of_main, 'or', most=_MOST_NAMED)}."
    if others:
        which = "Further comparisons" if of_main else "The comparisons"
        yield f"{which} were with {listed(others, most=_MOST_NAMED)}."
    if of_baselines:
        yield f"The baselines were {listed(of_baselines)}."


def _names(differences: Sequence[Difference], wording: Wording) -> list[str]:
    return list(dict.fromkeys(_reference(difference, wording) for difference in differences))


def _reference(difference: Difference, wording: Wording) -> str:
    reference = difference.reference
    if reference.kind == "fixed" and reference.job.searches:
        return "the fixed network that did best on validation data"
    if reference.kind == "control" and reference.declared.matched:
        return "a matched random control"
    if reference.kind == "other" and not difference.is_main:
        return "the other arms"
    return _REFERENCES.get(reference.kind) or wording.reference(reference)


def _versions(run: RunRecord, jobs: Sequence[JobResult]) -> str:
    packages = _PACKAGES | {_searcher(job): _searcher(job) for job in jobs if job.searches}
    known = {"plastica": "plastica"} | packages
    versions = [
        f"{name} {run.provenance[key]}" for key, name in known.items() if key in run.provenance
    ]
    return f"The software was {listed(versions)}." if versions else ""
