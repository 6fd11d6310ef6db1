"""A check, for a rule's author, that the rule keeps the contract."""

import copy
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.models import Signed
from plastica.networks.reservoir import Conditions, DivergenceError, Reservoir
from plastica.rules import base

_STEPS = 400


def check_rule(
    rule: base.Adapts, reservoir: Reservoir | None = None, inputs: ArrayLike | None = None
) -> str:
    """Try ``rule`` out. Raises an ``InputError`` that lists all it does wrong, else says so.

    The rule must give the same result for the same ``rng``, leave its arguments alone, stay
    finite, and end its ``stages`` where ``adapt`` ends.

    Args:
        rule: Any object with an ``adapt`` method.
        reservoir: What to try it on. None is 30 signed units, tanh or else sigmoid.
        inputs: Of shape (time, channels). None is 400 steps, uniform on [0, 1].

    >>> from plastica import rules
    >>> check_rule(rules.AntiOja())
    'AntiOja is deterministic, leaves its arguments alone and stays finite.'
    """
    if isinstance(rule, type) or not isinstance(rule, base.Adapts):
        raise InputError(
            f"{rule!r} is not a rule: pass an object with an adapt method, as MyRule()"
        )
    reservoir = reservoir or _suitable_reservoir(rule, () if inputs is None else np.shape(inputs))
    if inputs is None:
        inputs = np.random.default_rng(0).random((_STEPS, reservoir.channels))
    name = type(rule).__name__
    try:
        problems = list(_problems(rule, reservoir, reservoir.as_inputs(inputs)))
    except DivergenceError as error:
        problems = [f"It does not stay finite: {error}"]
    except ValueError as error:
        if not (problem := _explained(error)):
            raise
        problems = [problem]
    if problems:
        raise InputError("\n- ".join([f"{name} breaks the contract of a rule.", *problems]))
    return f"{name} is deterministic, leaves its arguments alone and stays finite."


def _explained(error: ValueError) -> str:
    """Two faults are stopped by the reservoir itself, before the checks here can see them."""
    if "read-only" in str(error):
        return "It writes into the reservoir that it was given. Make a new one with replace"
    return f"It does not stay finite: {error}" if "NaN or infinite" in str(error) else ""


def _suitable_reservoir(rule: base.Adapts, shape: tuple[int, ...]) -> Reservoir:
    settings = {"spectral_radius": 0.9, "input_scaling": 1.0, "constant_input": 1.0, "leak": 1.0}
    model = Signed(units=30, density=0.2, activation="tanh", **settings)
    reservoir = model.build(shape[1] if len(shape) > 1 else 1, Streams(0))
    try:
        base.check(rule, Conditions("tanh", True, shape[0] if shape else _STEPS, model.units))
    except InputError:
        return reservoir.replace(activation="sigmoid")
    return reservoir


def _problems(rule: base.Adapts, reservoir: Reservoir, inputs: np.ndarray) -> Iterator[str]:
    def arguments() -> tuple[Reservoir, np.ndarray, np.random.Generator]:
        return reservoir.replace(), inputs.copy(), np.random.default_rng(0)

    given, fed, rng = arguments()
    result = rule.adapt(given, fed, rng)
    if not isinstance(result, base.Adaptation) or not isinstance(result.reservoir, Reservoir):
        yield f"adapt must return rules.Adaptation(reservoir), not {result!r:.80}"
        return
    first = copy.deepcopy(_numbers(result))
    if not np.array_equal(fed, inputs):
        yield "It changes the inputs that it was given. Work on a copy"
    if not _same(given.to_arrays(), reservoir.to_arrays()):
        yield "It changes the reservoir that it was given. Make a new one with replace"
    if broken := [
        key
        for key, values in first.items()
        if values.dtype.kind == "f" and not np.isfinite(values).all()
    ]:
        yield f"It does not stay finite in: {', '.join(broken)}"
    if result.reservoir.channels != reservoir.channels:
        yield "It changes the number of input channels"
    else:
        result.reservoir.run(inputs)

    if not _same(_numbers(rule.adapt(*arguments())), first):
        fix = "Draw only from np.random.default_rng(rng), and keep nothing between calls"
        yield f"It is not deterministic: the same rng gave two results. {fix}"
        return
    for_curves = list(base.stages(rule, *arguments()))
    if for_curves and not _same(for_curves[-1].reservoir.to_arrays(), result.reservoir.to_arrays()):
        yield "The last of its stages is not what adapt returns"


def _numbers(result: base.Adaptation) -> dict[str, np.ndarray]:
    parts = {**result.history, **result.metrics}
    return result.reservoir.to_arrays() | {name: np.asarray(own) for name, own in parts.items()}


def _same(ours: Mapping[str, np.ndarray], theirs: Mapping[str, np.ndarray]) -> bool:
    return ours.keys() == theirs.keys() and all(
        np.array_equal(own, theirs[key], equal_nan=own.dtype.kind == "f")
        for key, own in ours.items()
    )
