"""A check, for a rule's author, that the rule keeps the contract."""

import copy
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.models import Signed
from plastica.networks.reservoir import Conditions, DivergenceError, Reservoir
from plastica.rules import base
from plastica.rules.carry import Carry
from plastica.rules.supervision import Supervision, needs_targets

_STEPS = 400
_CUTS = 6
_WASHOUT = 10
_ROUNDING = 1e-7  # by which a run in pieces may differ from a whole one
_MODEL = Signed(
    units=30,
    density=0.2,
    activation="tanh",
    spectral_radius=0.9,
    input_scaling=1.0,
    constant_input=1.0,
    leak=1.0,
)
_SAME_RNG = "Draw only from np.random.default_rng(rng), and keep nothing between calls"

Arrays = Mapping[str, np.ndarray]


def check_rule(
    rule: base.Adapts, reservoir: Reservoir | None = None, inputs: ArrayLike | None = None
) -> str:
    """Try ``rule`` out. Raises an ``InputError`` that lists all it does wrong, else says so.

    The rule must give the same result for the same ``rng``, leave its arguments alone, stay
    finite, and end its ``stages`` where ``adapt`` ends. A rule with ``init`` and ``advance`` must
    also give the same numbers when its input is cut into pieces, and its carry is stored between.
    A supervised rule is asked to recall the first input of the step before.

    Args:
        rule: Any object with an ``adapt`` method.
        reservoir: What to try it on. None is 30 signed units, tanh or else sigmoid.
        inputs: Of shape (time, channels). None is 400 steps, uniform on [0, 1].

    >>> from plastica import rules
    >>> print(check_rule(rules.AntiOja()))
    AntiOja is deterministic, leaves its arguments alone and stays finite.
    It can stop after any step, be stored, and go on to the same numbers.
    """
    if isinstance(rule, type) or not isinstance(rule, base.Adapts):
        raise InputError(
            f"{rule!r} is not a rule: pass an object with an adapt method, as MyRule(). "
            "A class with init and advance gets that method by deriving from rules.StatefulRule"
        )
    if reservoir is None:
        shape = (_STEPS,) if inputs is None else np.shape(inputs)
        reservoir = _suitable_reservoir(rule, shape)
    if inputs is None:
        inputs = np.random.default_rng(0).random((_STEPS, reservoir.channels))

    name = type(rule).__name__
    problems = _problems(rule, reservoir, reservoir.as_inputs(inputs))
    if problems:
        raise InputError("\n- ".join([f"{name} breaks the contract of a rule.", *problems]))
    verdict = f"{name} is deterministic, leaves its arguments alone and stays finite."
    if isinstance(rule, base.Advances):
        verdict += "\nIt can stop after any step, be stored, and go on to the same numbers."
    return verdict


def _suitable_reservoir(rule: base.Adapts, shape: tuple[int, ...]) -> Reservoir:
    """A small reservoir for inputs of this ``shape``, of a kind that the rule accepts."""
    steps = shape[0] if shape else _STEPS
    channels = shape[1] if len(shape) > 1 else 1
    reservoir = _MODEL.build(channels, Streams(0))
    try:
        base.check(rule, Conditions("tanh", connected=True, steps=steps, units=_MODEL.units))
    except InputError:
        return reservoir.replace(activation="sigmoid")
    return reservoir


def _targets_for(rule: base.Adapts, inputs: np.ndarray) -> np.ndarray | None:
    """For a supervised rule, the first input of the step before. A washout has none."""
    if not needs_targets(rule):
        return None
    targets = np.roll(inputs[:, :1], 1, axis=0)
    targets[:_WASHOUT] = np.nan
    return targets


def _advance(
    rule: base.Advances, carry: Carry, inputs: np.ndarray, steps: slice = slice(None)
) -> Any:
    """What ``advance`` makes of a copy of some ``steps``."""
    targets = _targets_for(rule, inputs)
    if targets is None:
        return rule.advance(carry, inputs[steps].copy())
    return rule.advance(carry, inputs[steps].copy(), targets[steps])


def _problems(rule: base.Adapts, reservoir: Reservoir, inputs: np.ndarray) -> list[str]:
    try:
        problems: list[str] = []
        if isinstance(rule, base.Advances):  # first, since its adapt is made of these methods
            problems += _problems_of_advance(rule, reservoir, inputs)
        return problems or list(_problems_of_adapt(rule, reservoir, inputs))
    except DivergenceError as error:
        return [f"It does not stay finite: {error}"]
    except ValueError as error:
        # Two faults are stopped by the reservoir or the carry, before a check here can see them.
        if "read-only" in str(error):
            return [
                "It writes into the reservoir or the carry that it was given. "
                "Make a new one with replace"
            ]
        if "NaN or infinite" in str(error):
            return [f"It does not stay finite: {error}"]
        raise


def _problems_of_adapt(
    rule: base.Adapts, reservoir: Reservoir, inputs: np.ndarray
) -> Iterator[str]:
    def arguments() -> tuple[Reservoir, np.ndarray, np.random.Generator, Supervision | None]:
        targets = _targets_for(rule, inputs)
        supervision = None if targets is None else Supervision(inputs, targets, model=_MODEL)
        return reservoir.replace(), inputs.copy(), np.random.default_rng(0), supervision

    given_reservoir, given_inputs, rng, supervision = arguments()
    result = base.adapt(rule, given_reservoir, given_inputs, rng, supervision)
    if not isinstance(result, base.Adaptation) or not isinstance(result.reservoir, Reservoir):
        yield f"adapt must return rules.Adaptation(reservoir), not {result!r:.80}"
        return
    numbers = copy.deepcopy(_numbers(result))  # a second call might overwrite them
    if not np.array_equal(given_inputs, inputs):
        yield "It changes the inputs that it was given. Work on a copy"
    if not _same(given_reservoir.to_arrays(), reservoir.to_arrays()):
        yield "It changes the reservoir that it was given. Make a new one with replace"
    not_finite = [name for name, values in numbers.items() if not _is_finite(values)]
    if not_finite:
        yield f"It does not stay finite in: {', '.join(not_finite)}"
    if result.reservoir.channels != reservoir.channels:
        yield "It changes the number of input channels"
    else:
        result.reservoir.run(inputs)  # raises if the states overflow

    if not _same(_numbers(base.adapt(rule, *arguments())), numbers):
        yield f"It is not deterministic: the same rng gave two results. {_SAME_RNG}"
        return
    stages = list(base.stages(rule, *arguments()))
    if stages and not _same(stages[-1].reservoir.to_arrays(), result.reservoir.to_arrays()):
        yield "The last of its stages is not what adapt returns"


def _problems_of_advance(
    rule: base.Advances, reservoir: Reservoir, inputs: np.ndarray
) -> Iterator[str]:
    start = rule.init(reservoir.replace(), np.random.default_rng(0))
    if not isinstance(start, Carry):
        yield f"init must return a rules.Carry, not {start!r:.80}"
        return
    if fault := _fault_in_storing(start):
        yield fault
        return
    start_arrays = copy.deepcopy(start.to_arrays())

    result = _advance(rule, start, inputs)
    if not isinstance(result, tuple) or len(result) != 2 or not isinstance(result[1], Carry):
        yield f"advance must return the features and a rules.Carry, not {result!r:.80}"
        return
    features, end = copy.deepcopy(result)
    shape = (len(inputs), reservoir.units)
    if np.shape(features) != shape:
        yield f"advance gave features of shape {np.shape(features)}: must be {shape}"
    elif fault := _fault_in_storing(end):
        yield fault
    elif not _same(start.to_arrays(), start_arrays):
        yield "It changes the carry that it was given. Make a new one with replace"
    elif not _same(_advance(rule, start, inputs)[1].to_arrays(), end.to_arrays()):
        yield "It is not deterministic: one carry gave two results. Keep all state in the carry"
    else:
        yield from _problems_of_cutting(rule, start, inputs, features, end)


def _fault_in_storing(carry: Carry) -> str | None:
    try:
        carry.to_arrays()
    except InputError:
        return (
            "Its carry cannot be stored. Make rule_state an array, a number, a tuple of those or "
            "a rules.RuleState, and keep a generator as a rules.GeneratorState"
        )
    return None


def _problems_of_cutting(
    rule: base.Advances, start: Carry, inputs: np.ndarray, features: np.ndarray, end: Carry
) -> Iterator[str]:
    """``features`` and ``end`` are what ``start`` gave on the whole of ``inputs``."""
    places = np.arange(1, len(inputs))
    cuts = np.sort(np.random.default_rng(0).permutation(places)[:_CUTS])
    carry = start
    pieces = []
    for first, last in itertools.pairwise([0, *cuts, len(inputs)]):
        stored = Carry.from_arrays(carry.to_arrays())
        if type(stored.rule_state) is tuple and type(carry.rule_state) is not tuple:
            kind = type(carry.rule_state).__name__
            yield f"Its {kind} would be stored as a plain tuple. Use one, or a rules.RuleState"
            return
        piece_features, carry = _advance(rule, stored, inputs, slice(first, last))
        pieces.append(piece_features)

    is_close = np.isclose(np.vstack(pieces), features, rtol=_ROUNDING, atol=_ROUNDING)
    wrong_steps = np.flatnonzero(~is_close.all(axis=1))
    advice = (
        "Go on from carry.state, and put into the new carry all that the next step needs, "
        "such as a running mean or an unfinished window"
    )
    if len(wrong_steps):
        yield f"Cutting its input changes its features, from step {wrong_steps[0]} on. {advice}"
    elif not _close(carry.reservoir, end.reservoir):
        yield f"Cutting its input changes the reservoir that it ends with. {advice}"


def _numbers(result: base.Adaptation) -> dict[str, np.ndarray]:
    reported = {**result.history, **result.metrics}
    arrays = {name: np.asarray(values) for name, values in reported.items()}
    return result.reservoir.to_arrays() | arrays


def _is_finite(values: np.ndarray) -> bool:
    return values.dtype.kind != "f" or bool(np.isfinite(values).all())


def _same(first: Arrays, second: Arrays) -> bool:
    if first.keys() != second.keys():
        return False
    return all(
        np.array_equal(values, second[name], equal_nan=values.dtype.kind == "f")
        for name, values in first.items()
    )


def _close(first: Reservoir, second: Reservoir) -> bool:
    """Whether two reservoirs agree to rounding in all that a rule can change."""
    if first.units != second.units or abs(first.weights - second.weights).max() > _ROUNDING:
        return False
    return all(
        np.allclose(getattr(first, name), getattr(second, name), rtol=_ROUNDING, atol=_ROUNDING)
        for name in ("input_weights", "gain", "bias", "input_bias", "leak")
    )
