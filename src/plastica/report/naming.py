"""Names that tell a run's jobs, datasets and problems apart by the keys in which they differ."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from plastica.study.record import SUPERVISED, as_typed
from plastica.study.results import JobResult, by_dataset, differing_keys, select

_OF_THE_PROBLEM = ("task", "scenario", "seed")


class Name(NamedTuple):
    """A name, in parts, so that nothing need be read back out of its text.

    Attributes:
        stem: A rule or a task.
        tags: The keys that set it apart from others with that stem, each with its value.
        number: Its place among those that no key sets apart, from 1.
        aliases: Parts of it that a reader is shown under another name, each with that name.
        is_supervised: Whether its stem is a supervised rule, which a reader is always told.
    """

    stem: str
    tags: tuple[tuple[str, str], ...] = ()
    number: int = 1
    aliases: tuple[tuple[str, str], ...] = ()
    is_supervised: bool = False

    def without(self, key: str) -> "Name":
        """The same, less the tag ``key``."""
        return self._replace(tags=tuple(tag for tag in self.tags if tag[0] != key))

    def with_symbols(self, symbols: Mapping[str, str]) -> "Name":
        """The same, with a symbol in place of each key that has one."""
        return self._replace(tags=tuple((symbols.get(key, key), value) for key, value in self.tags))

    def shown(self, part: str) -> str:
        """What a reader is shown for its stem, or for a tag's key or value."""
        return dict(self.aliases).get(part, part)

    @property
    def typed(self) -> str:
        """It in the words of the command line, for files that programs read."""
        return str(Name(self.stem, self.tags, self.number))

    @property
    def details(self) -> str:
        """All of it but the stem."""
        words = [f"{self.shown(key)}={self.shown(value)}" for key, value in self.tags]
        if self.is_supervised:
            words.insert(0, SUPERVISED)
        if self.number > 1:
            words.append(f"({self.number})")
        return " ".join(words)

    def __str__(self) -> str:
        return f"{self.shown(self.stem)} {self.details}".strip()


def shown(job: JobResult, name: str) -> str:
    """What ``report.names`` calls a rule, model, task, key or value. By default, its own name."""
    return job.aliases.get(name, name)


def name_by(job: JobResult, keys: Iterable[str] = (), stem: str | None = None) -> Name:
    """The job's label or else its rule, or another ``stem``, with its values of ``keys``."""
    aliases = tuple(job.aliases.items())
    name = Name(stem or job.record.label or job.settings["rule"], tags(job, keys), aliases=aliases)
    return name._replace(is_supervised=job.record.is_supervised and stem is None)


def tags(job: JobResult, keys: Iterable[str]) -> tuple[tuple[str, str], ...]:
    """Those of ``keys`` that were chosen for the job, each with its value."""
    return tuple((key, job.choices[key]) for key in keys if key in job.choices)


def full_names(jobs: Sequence[JobResult], also: Sequence[str] = ()) -> dict[JobResult, Name]:
    """A different name for each job: the rule, then as many other keys as that takes.

    A key that any two jobs need is named for all, so that the rows of a table read alike. The keys
    in ``also`` are named if they differ at all.
    """
    differing = differing_keys(jobs)
    keys = [key for key in also if key in differing]
    while True:
        named = {job: name_by(job, keys) for job in jobs}
        needed = {key for alike in _namesakes(named) for key in differing_keys(alike)}
        if not needed:
            return _told_apart(named) | _by_label_alone(jobs)
        keys.append(next(key for key in differing if key in needed))


def _by_label_alone(jobs: Sequence[JobResult]) -> dict[JobResult, Name]:
    """A job that the user gave a name of its own needs no more."""
    uses = Counter(job.record.label for job in jobs)
    return {job: name_by(job) for job in jobs if job.record.label and uses[job.record.label] == 1}


def brief_names(jobs: Sequence[JobResult]) -> dict[JobResult, Name]:
    """:func:`full_names`, with the rule alone for a job that is the only one with its rule."""
    named = full_names(jobs)
    uses = Counter(name.stem for name in named.values())
    return {job: name if uses[name.stem] > 1 else name_by(job) for job, name in named.items()}


def names(jobs: Sequence[JobResult], also: Sequence[str] = ()) -> dict[JobResult, str]:
    """:func:`full_names` as text."""
    return {job: str(name) for job, name in full_names(jobs, also).items()}


def dataset_titles(jobs: Sequence[JobResult]) -> dict[str, str]:
    """For each key of ``by_dataset``: its task, and what sets it apart from the task's others."""
    datasets = by_dataset(jobs)
    named = {}
    for group in datasets.values():
        task = group[0].settings["task"]
        within = differing_keys(group)
        between = [key for key in differing_keys(select(jobs, {"task": task})) if key not in within]
        named[group[0]] = name_by(group[0], between, stem=task)
    named = _told_apart(named, _OF_THE_PROBLEM)
    return {dataset: str(named[group[0]]) for dataset, group in datasets.items()}


def problem_titles(problems: Sequence[Sequence[JobResult]]) -> list[str]:
    """For the jobs of each problem: its task, and what sets it apart from the task's others."""
    firsts = [group[0] for group in problems]
    named = {}
    for job in firsts:
        task = job.settings["task"]
        differing = differing_keys(select(firsts, {"task": task}))
        keys = [key for key in differing if key.startswith(_OF_THE_PROBLEM)]
        named[job] = name_by(job, keys, stem=task)
    return [str(name) for name in _told_apart(named, _OF_THE_PROBLEM).values()]


def _namesakes(named: Mapping[JobResult, Name]) -> list[list[JobResult]]:
    """Each set of two or more jobs whose names read the same."""
    by_text: dict[str, list[JobResult]] = {}
    for job, name in named.items():
        by_text.setdefault(name.typed, []).append(job)
    return [alike for alike in by_text.values() if len(alike) > 1]


def _told_apart(
    named: Mapping[JobResult, Name], prefixes: tuple[str, ...] = ("",)
) -> dict[JobResult, Name]:
    """Add to the names that are still alike, from the settings whose keys begin with ``prefixes``.

    Jobs can differ in a key that was swept for neither, or that one leaves at its default. If they
    differ in no setting, but in their data or their code, they are numbered.
    """
    distinct = dict(named)
    while groups := _namesakes(distinct):
        for alike in groups:
            key = _first_difference(alike, prefixes)
            for place, job in enumerate(alike):
                name = distinct[job]
                if key is None:
                    distinct[job] = name._replace(number=name.number + place)
                elif key in job.settings:
                    tag = (key, as_typed(job.settings[key]))
                    distinct[job] = name._replace(tags=(*name.tags, tag))
    return distinct


def _first_difference(jobs: Sequence[JobResult], prefixes: tuple[str, ...]) -> str | None:
    """A key whose setting differs among ``jobs``. Those that were typed come first."""
    typed = [key for job in jobs for key in job.choices]
    others = [key for job in jobs for key in job.settings]
    for key in dict.fromkeys([*typed, *others]):
        values = {as_typed(job.settings[key]) if key in job.settings else None for job in jobs}
        if key.startswith(prefixes) and len(values) > 1:
            return key
    return None
