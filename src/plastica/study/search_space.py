"""Search spaces, which config files list under ``_search_`` beside the keys that they vary."""

import functools
import math
import numbers
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np

from plastica.config.build import build_as, locate, no_such
from plastica.core.settings import (
    InputError,
    Interval,
    SettingError,
    Settings,
    limits,
    number_types,
)
from plastica.study.limits import Trials
from plastica.study.record import flatten

_TUNABLE = ("model", "rule", "readout")
_ROOM_BEYOND_A_FINAL_END = 0.15  # as a share of the range


@dataclass(frozen=True, kw_only=True)
class Range(Settings):
    """The values to try for one key: whole or real numbers, as the key takes.

    Args:
        low: The least value.
        high: The greatest.
        log: Draw the logarithm uniformly.
        final: The ends beyond which nothing is to be gained. A winner there is no reason to widen
            the range. An end at the limit of the key's valid values is always final.
    """

    low: float
    high: float
    log: bool = False
    final: Sequence[Literal["low", "high"]] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low > self.high:
            problem = f"is above the high end, {self.high}, so the range is empty. Swap the ends"
            raise SettingError("low", self.low, problem)
        if self.log and self.low <= 0:
            raise SettingError("low", self.low, "must be above 0 on a log scale")

    def __contains__(self, value: Any) -> bool:
        return isinstance(value, numbers.Real) and self.low <= float(value) <= self.high

    @functools.cached_property
    def widened(self) -> "Range":
        """With room beyond each final end. Draws from there are clipped, so the end gets tried."""
        if isinstance(self.low, int) or not self.final:
            return self
        if self.log:
            room = _ROOM_BEYOND_A_FINAL_END * (np.log(self.high) - np.log(self.low))
            lower = float(np.exp(np.log(self.low) - room))
            higher = float(np.exp(np.log(self.high) + room))
        else:
            room = _ROOM_BEYOND_A_FINAL_END * (self.high - self.low)
            lower = self.low - room
            higher = self.high + room
        return Range(
            low=lower if "low" in self.final else self.low,
            high=higher if "high" in self.final else self.high,
            log=self.log,
        )

    def clip(self, value: float) -> float:
        """The nearest value within it."""
        return min(max(value, self.low), self.high)

    def at(self, share: float) -> float:
        """The value that lies this ``share`` of the way through it, from 0 to 1, to six digits.

        The way leads through the room beyond its final ends. Of whole numbers, the two at the ends
        get as much of it as the others.
        """
        is_whole = isinstance(self.low, int) and isinstance(self.high, int)
        if is_whole:
            low, high = self.low - 0.5, self.high + 0.5
        else:
            low, high = self.widened.low, self.widened.high
        if self.log:
            value = math.exp(math.log(low) + share * (math.log(high) - math.log(low)))
        else:
            value = low + share * (high - low)
        return self.clip(round(value) if is_whole else float(f"{value:.6g}"))

    def grid(self, count: int) -> list[float]:
        """``count`` values that are evenly spread over it, to six digits."""
        spread = np.geomspace if self.log else np.linspace
        return [self.clip(float(f"{value:.6g}")) for value in spread(self.low, self.high, count)]


@dataclass(frozen=True, kw_only=True)
class Tuning(Settings):
    """How a job's settings are searched, and when the searching stops.

    Args:
        budget: The number of candidates in a search.
        repeats: Networks that each candidate is scored on.
        only: Search only these keys. None searches all that have a range.
        space: The ranges under their dotted keys.
        searches: How many times the whole search is made. The trials take turns among the winners.
        method: What proposes the candidates, among ``searchers.METHODS``.
        from_plain: Whether a rule takes the winners of its network without a rule, and has no
            search of its own. None does so for a rule that fits readouts and has no ranges.
    """

    budget: Trials
    repeats: Trials
    only: Sequence[str] | None
    space: dict
    searches: Annotated[int, Interval(1, 100)] = 1
    method: Literal["optuna", "cmaes"] = "optuna"
    from_plain: bool | None = None

    @property
    def ranges(self) -> dict[str, Range]:
        """The checked ranges."""
        return {key: build_as(Range, ends, f"tune.space.{key}") for key, ends in self.space.items()}


def gather(settings: dict[str, Any], fixed_keys: Collection[str]) -> None:
    """Move the ranges of a tuned job out of the groups in ``settings``, and into ``tune.space``.

    The dotted ``fixed_keys`` are not searched, unless ``tune.space`` itself gives them a range.
    """
    listed: dict[str, Any] = {}
    for group in _TUNABLE:
        listed.update(_take_ranges(settings[group], group))
    tuning = build_as(Tuning, settings["tune"], "tune")

    chooses_its_penalty = settings["readout"].get("alpha", 0) is None
    if chooses_its_penalty and not tuning.only:
        listed.pop("readout.alpha", None)
    space = {key: ends for key, ends in listed.items() if key not in fixed_keys}
    space.update(_ranges_in(tuning.space, ""))
    if tuning.from_plain:
        space = {key: ends for key, ends in space.items() if not key.startswith("rule.")}
    elif tuning.from_plain is None:  # the settings of a job that leaves it open do not name it
        settings["tune"].pop("from_plain", None)

    known = flatten({group: settings[group] for group in _TUNABLE})
    for key in [*space, *(tuning.only or [])]:
        if key not in known:
            raise InputError(f"tune: {key}: {no_such(key, known)}")
    if tuning.only:
        space = {key: ends for key, ends in space.items() if key in tuning.only}
    if not space:
        example = "'+tune.space.model.leak={low:0.1,high:1.0}'"
        raise InputError(f"tune: no key has a range. Add one, as in {example}")
    settings["tune"]["space"] = {key: _fitted_to(key, ends, known) for key, ends in space.items()}


def _fitted_to(key: str, fields: dict[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """The ``fields`` of a range, with ends of the key's own type, and final at its limits."""
    parent, _, name = key.rpartition(".")
    annotated: set[type] = set()
    valid_ends: set[float] = set()
    if target := known.get(f"{parent}._target_"):
        annotated = number_types(locate(target), name)
        valid_ends = limits(locate(target), name)
    ends = {end: fields[end] for end in ("low", "high") if type(fields.get(end)) in (int, float)}

    if annotated:
        is_whole = annotated == {int}
    elif type(known[key]) in (int, float, type(None)):  # then its value and the ends decide
        is_whole = all(type(number) is int for number in (known[key], *ends.values()))
    else:
        raise SettingError(f"tune.space.{key}", fields, "only a key that takes numbers has a range")
    if is_whole and not all(float(number).is_integer() for number in ends.values()):
        raise SettingError(f"tune.space.{key}", fields, "its ends must be whole, as the key is")

    fitted = dict(fields)
    at_a_limit = {end for end, number in ends.items() if number in valid_ends}
    if at_a_limit:
        fitted["final"] = sorted(at_a_limit.union(fields.get("final") or ()))
    for end, number in ends.items():
        fitted[end] = int(number) if is_whole else float(number)
    return fitted


def _take_ranges(node: Any, key: str) -> Iterator[tuple[str, Any]]:
    """Remove each ``_search_`` from ``node``, at any depth, and yield its ranges by dotted key."""
    if isinstance(node, dict):
        yield from _ranges_in(node.pop("_search_", {}), f"{key}.")
        for name, child in node.items():
            yield from _take_ranges(child, f"{key}.{name}")


def _ranges_in(node: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, child in node.items():
        if child == {}:
            problem = "the range is empty. Give it its ends, as in {low: 0.1, high: 1.0}"
            raise SettingError(f"{prefix}{name}", child, problem)
        if not isinstance(child, dict):
            raise SettingError(f"{prefix}{name}", child, "a range must be {low: ..., high: ...}")
        if "low" in child or "high" in child:
            yield f"{prefix}{name}", child
        else:
            yield from _ranges_in(child, f"{prefix}{name}.")
