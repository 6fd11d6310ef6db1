"""Search spaces, which config files list under ``_search_`` beside the keys that they vary."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np

from plastica.config.build import build, locate, no_such
from plastica.core.settings import (
    InputError,
    Interval,
    SettingError,
    Settings,
    at_most,
    limits,
    number_types,
)
from plastica.runner.limits import Trials
from plastica.study.record import flatten

_TUNABLE = ("model", "rule", "readout")
_BEYOND = 0.15


@dataclass(frozen=True, kw_only=True)
class Range(Settings):
    """The values to try for one key: whole or real numbers, as the key takes.

    Args:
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
        at_most("low", self.low, self.high, "the high end")
        if self.log and self.low <= 0:
            raise SettingError("low", self.low, "must be above 0 on a log scale")

    @property
    def widened(self) -> "Range":
        """With room beyond each final end. Draws from there are clipped, so the end gets tried."""
        if isinstance(self.low, int):
            return self
        scale, back = (np.log, np.exp) if self.log else (float, float)
        low, high, final = scale(self.low), scale(self.high), self.final or ()
        room = _BEYOND * (high - low)
        return Range(
            low=float(back(low - room)) if "low" in final else self.low,
            high=float(back(high + room)) if "high" in final else self.high,
            log=self.log,
        )

    def clip(self, value: float) -> float:
        """The nearest value within it."""
        return min(max(value, self.low), self.high)

    def grid(self, count: int) -> list[float]:
        """``count`` values that are evenly spread over it, to six digits."""
        values = (np.geomspace if self.log else np.linspace)(self.low, self.high, count)
        return [self.clip(float(f"{value:.6g}")) for value in values]


@dataclass(frozen=True, kw_only=True)
class Tuning(Settings):
    """How a job's settings are searched.

    Args:
        budget: The number of candidates. The first is the job's own settings.
        repeats: Networks that each candidate is scored on.
        searches: How many times the whole search is made. The trials take turns among the winners.
        only: Search only these keys. None searches all that have a range.
        space: The ranges under their dotted keys.
    """

    budget: Trials
    repeats: Trials
    only: Sequence[str] | None
    space: dict
    searches: Annotated[int, Interval(1, 100)] = 1

    @property
    def ranges(self) -> dict[str, Range]:
        """The checked ranges."""
        target = {"_target_": f"{__name__}.Range"}
        return {key: build(target | spec, f"tune.space.{key}") for key, spec in self.space.items()}


def gather(settings: dict[str, Any], fixed: Sequence[str]) -> None:
    """Move all ranges out of the groups in ``settings``, and into ``tune.space`` if tuning is on.

    Ranges given under ``tune.space`` win. A key that an override in ``fixed`` sets is not searched.
    """
    space = {key: spec for group in _TUNABLE for key, spec in _take(settings[group], group)}
    if not settings["tune"]:
        return
    tuning = build({"_target_": f"{__name__}.Tuning", **settings["tune"]}, "tune")
    set_keys = {override.lstrip("+").partition("=")[0] for override in fixed}
    if settings["readout"].get("alpha", 0) is None and not tuning.only:  # it chooses its own
        set_keys.add("readout.alpha")
    space = {key: spec for key, spec in space.items() if key not in set_keys}
    space |= dict(_ranges(tuning.space, ""))

    known = flatten({group: settings[group] for group in _TUNABLE})
    for key in [*space, *(tuning.only or [])]:
        if key not in known:
            raise InputError(f"tune: {key}: {no_such(key, known)}")
    chosen = [key for key in space if key in (tuning.only or space)]
    settings["tune"]["space"] = {key: _typed(key, space[key], known) for key in chosen}
    if not settings["tune"]["space"]:
        raise InputError(
            "tune: no key has a range. Add one, as in '+tune.space.model.leak={low:0.1,high:1.0}'"
        )


def _typed(key: str, spec: dict[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """The range with ends of the key's own type: by its annotation, or else by its value."""
    parent, _, name = key.rpartition(".")
    target = known.get(f"{parent}._target_")
    kinds = number_types(locate(target), name) if target else set()
    ends = {end: spec[end] for end in ("low", "high") if type(spec.get(end)) in (int, float)}
    if not kinds and type(known[key]) not in (int, float, type(None)):
        raise SettingError(f"tune.space.{key}", spec, "only a key that takes numbers has a range")
    is_whole = all(float(end).is_integer() for end in ends.values())
    if kinds == {int} and not is_whole:
        raise SettingError(f"tune.space.{key}", spec, "its ends must be whole, as the key is")
    as_given = isinstance(known[key], int) and all(type(end) is int for end in ends.values())
    kind = int if kinds == {int} or (not kinds and as_given) else float
    valid = limits(locate(target), name) if target else ()
    if final := [end for end, value in ends.items() if value in valid]:
        spec = spec | {"final": sorted({*final, *(spec.get("final") or ())})}
    return spec | {end: kind(value) for end, value in ends.items()}


def _take(node: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict):
        yield from _ranges(node.pop("_search_", {}), f"{key}.")
        for name, child in node.items():
            yield from _take(child, f"{key}.{name}")


def _ranges(node: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, spec in node.items():
        if not isinstance(spec, dict):
            raise SettingError(f"{prefix}{name}", spec, "a range must be {low: ..., high: ...}")
        leaf = "low" in spec or "high" in spec
        yield from [(f"{prefix}{name}", spec)] if leaf else _ranges(spec, f"{prefix}{name}.")


def apply(config: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of ``config`` with ``values`` under their dotted keys."""
    changed = copy.deepcopy(dict(config))
    for key, value in values.items():
        *parents, name = key.split(".")
        node = changed
        for parent in parents:
            node = node[parent]
        node[name] = value
    return changed
