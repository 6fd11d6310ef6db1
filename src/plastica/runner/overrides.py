"""From the command line and an experiment's sweep to one list of changes for each job."""

import itertools
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.errors import HydraException

from plastica.config.changes import Change, parse_line
from plastica.core.settings import InputError
from plastica.runner.text_values import protected
from plastica.study.limits import require_few_jobs

_HYDRAS_NAMES_FOR_OUT = ("hydra.run.dir", "hydra.sweep.dir")


@dataclass(frozen=True)
class Axis:
    """What one argument asks for: a value for a key, or several that each make a job.

    Attributes:
        line: How the command line spells it.
        changes: One for each value.
        is_sweep: Whether it was given as a sweep, even of one value.
    """

    line: str
    changes: tuple[Change, ...]
    is_sweep: bool = False

    @classmethod
    def of(cls, key: str, *values: object) -> "Axis":
        """From Python's values for the dotted ``key``."""
        changes = tuple(Change.of(key, value) for value in values)
        line = f"{key}={','.join(change.text for change in changes)}"
        return cls(line, tuple(dict.fromkeys(changes)), is_sweep=len(values) > 1)

    @property
    def key(self) -> str:
        """Its dotted key or its group."""
        return self.changes[0].key

    @property
    def root(self) -> str:
        """The first part of that."""
        return self.changes[0].root


def parse(argument: str) -> Axis:
    """Parse one override. A path or a name that Hydra's grammar would trip over is quoted."""
    key, equals, text = argument.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"{argument}: expected key=value or a command. See plastica --help")
    if key in _HYDRAS_NAMES_FOR_OUT:
        return parse(f"out={text}")
    line = f"{key}{equals}{protected(key, text)}"
    try:
        override = parse_line(line)
    except HydraException:
        raise InputError(
            f"{argument}: cannot be parsed. Quote text that has special characters, as in "
            f"\"{key}='some (text)'\" or \"{key}=['a (b)','c']\""
        ) from None

    if not override.is_sweep_override():
        return Axis(line, (Change(line),))
    if not override.is_discrete_sweep():
        raise InputError(f"{line}: a sweep must be a list or a range")
    require_few_jobs(_size(override), [line])
    changes = (Change(f"{key}={value}") for value in override.sweep_string_iterator())
    return Axis(line, tuple(dict.fromkeys(changes)), is_sweep=True)


def parse_all(arguments: Iterable[str | Axis]) -> list[Axis]:
    """:func:`parse` each argument that is text."""
    return [parse(argument) if isinstance(argument, str) else argument for argument in arguments]


def _size(sweep: Override) -> int:
    """The number of a sweep's values, without listing those of a range. It must have some."""
    value = sweep.value()
    hint = ""
    if isinstance(value, RangeSweep):
        span = (value.stop or 0) - (value.start or 0)
        if not value.step or not math.isfinite(span / value.step):
            raise InputError(f"{sweep.input_line}: the range has no end. Check its step")
        count = max(0, math.ceil(span / value.step))
    else:
        if isinstance(value, Glob):
            sweep.config_loader = GlobalHydra.instance().config_loader()
            if options := sweep.config_loader.get_group_options(sweep.key_or_group):
                hint = f". Valid here: {', '.join(options)}"
        count = len(list(sweep.sweep_iterator()))
    if not count:
        raise InputError(f"{sweep.input_line}: the sweep has no values{hint}")
    return count


def expand(axes: Sequence[Axis]) -> list[list[Change]]:
    """Every combination of the values of ``axes``. A later axis replaces one of the same key."""
    latest = {axis.key: axis for axis in axes}.values()
    count = math.prod(len(axis.changes) for axis in latest)
    require_few_jobs(count, [axis.line for axis in latest if axis.is_sweep])
    return [list(job) for job in itertools.product(*(axis.changes for axis in latest))]


def revise(
    jobs: Sequence[Sequence[Change]], given: Sequence[Axis], groups: Collection[str]
) -> list[list[Change]]:
    """Apply the command line to an experiment's jobs. Each of its values replaces that axis.

    A choice from one of ``groups`` that some of the jobs already make selects those jobs. Any
    other choice applies to all jobs, less the settings that were meant for the choice it replaces.
    """
    combinations = expand(given)
    revised = []
    for wanted in combinations:
        chosen = [list(job) for job in jobs]
        for change in wanted:
            is_choice = change.key in groups
            matching = [job for job in chosen if change in job]
            if is_choice and matching:
                chosen = matching
            else:
                chosen = [_with_change(job, change, is_choice) for job in chosen]
        require_few_jobs(len(distinct(chosen)) * len(combinations), ["the sweep"])
        revised += chosen
    return distinct(revised)


def _with_change(job: list[Change], change: Change, is_choice: bool) -> list[Change]:
    if all(old.key != change.key for old in job):
        return [*job, change]
    if is_choice:
        job = [old for old in job if not old.key.startswith(f"{change.key}.")]
    return [change if old.key == change.key else old for old in job]


def distinct(jobs: Iterable[Sequence[Change]]) -> list[list[Change]]:
    """``jobs`` in their order, without repeats."""
    return [list(job) for job in dict.fromkeys(map(tuple, jobs))]
