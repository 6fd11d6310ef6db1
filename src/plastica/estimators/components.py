"""From an estimator's parameters to the model, rule and readout of a trial."""

import inspect
from dataclasses import dataclass
from typing import Any

import numpy as np

from plastica import models
from plastica.core.settings import InputError, SettingError, check
from plastica.estimators.parameters import parameters, with_parameters
from plastica.models.given import GivenWeights
from plastica.networks.reservoir import Reservoir
from plastica.readouts import Readout, Ridge
from plastica.rules import HADSP, NoPlasticity
from plastica.rules.base import Adapts

GROUPS = ("model", "rule", "readout")
_SHORTHAND = ("units", "density", "spectral_radius", "input_scaling", "leak", "activation")
_DENSITY_OF_ESN = 0.1
_UNTIL_CHOSEN = {"spectral_radius": 0.95, "input_scaling": 1.0, "leak": 1.0}  # in place of "auto"


@dataclass(frozen=True, kw_only=True)
class GivenReservoir(GivenWeights):
    """The model that a ``Reservoir`` stands for. By default it builds that very network."""

    reservoir: Reservoir

    @property
    def given(self) -> Reservoir:
        return self.reservoir


def component(estimator: Any, group: str) -> Any:
    """The object that one of ``GROUPS`` stands for, whether it is given as such or by name."""
    makers = {"model": _model, "rule": _rule, "readout": _readout}
    return makers[group](estimator)


def _resolved(group: str, value: Any) -> Any:
    """``value`` itself, or the object of the config in ``group`` that it names."""
    if isinstance(value, type):
        raise SettingError(group, value.__name__, f"is a class. Pass {value.__name__}(...) instead")
    if not isinstance(value, str):
        return value
    from plastica.config.named import named  # loads Hydra, which objects do not need

    return named(group, value)


def _rule(estimator: Any) -> Adapts:
    if estimator.rule is None:
        return NoPlasticity()
    rule = _resolved("rule", estimator.rule)
    check("rule", rule, Adapts)
    return rule


def _readout(estimator: Any) -> Readout:
    if estimator.readout is None:
        return Ridge(alpha=estimator.alpha)
    readout = _resolved("readout", estimator.readout)
    check("readout", readout, Readout)
    if estimator.alpha not in (None, getattr(readout, "alpha", None)):
        problem = "is for the default readout. With another, set readout__alpha"
        raise SettingError("alpha", estimator.alpha, problem)
    return readout


def _model(estimator: Any) -> models.Model:
    shorthand: dict[str, Any] = {name: getattr(estimator, name) for name in _SHORTHAND}
    for name, value in _UNTIL_CHOSEN.items():
        if isinstance(shorthand[name], str) and shorthand[name] == _default(estimator, name):
            shorthand[name] = value
    if isinstance(estimator.input_scaling, np.ndarray):
        shorthand["input_scaling"] = estimator.input_scaling.tolist()
    choice = estimator.model if isinstance(estimator.model, str) else None
    if estimator.model is None:
        choice = "excitatory" if _grows_synapses(_rule(estimator)) else "esn"
    if choice == "excitatory":
        if estimator.density is None:
            shorthand["density"] = 0.0
        return models.Excitatory(**shorthand)
    if choice == "esn":
        if estimator.density is None:
            shorthand["density"] = _DENSITY_OF_ESN
        return models.Signed(constant_input=1.0, **shorthand)

    model = _resolved("model", estimator.model)
    if isinstance(model, Reservoir):
        model = GivenReservoir(reservoir=model, noise=model.noise)
    if not isinstance(model, models.Model):
        raise InputError(
            f"model={estimator.model!r:.80}: must be a plastica.models.Model, its name, or a "
            "plastica.Reservoir"
        )
    if isinstance(estimator.model, str) and hasattr(model, "units"):
        model = with_parameters(model, {"units": estimator.units})
    _require_no_ignored_shorthand(estimator, model)
    return model


def _default(estimator: Any, name: str) -> Any:
    """That of the estimator's parameter ``name``, or None if it has no such parameter."""
    parameter = inspect.signature(type(estimator)).parameters.get(name)
    return parameter and parameter.default


def _grows_synapses(rule: Adapts) -> bool:
    """Whether HADSP or a rule of its kind is a part of ``rule``.

    It adds excitation to raise a neuron's activity. With signed input weights that lowers the
    activity of some neurons, and the growth never ends.
    """
    return any(isinstance(part, HADSP) for part in (rule, *parameters(rule).values()))


def _require_no_ignored_shorthand(estimator: Any, model: models.Model) -> None:
    """Refuse a parameter that was set, and that ``model`` does not take from the estimator."""
    arguments = inspect.signature(type(estimator)).parameters
    for name in _SHORTHAND:
        if name not in arguments:  # a subclass may have fixed it
            continue
        value = getattr(estimator, name)
        is_default = np.array_equal(value, arguments[name].default)
        if not is_default and not np.array_equal(value, getattr(model, name, np.nan)):
            problem = f'is for model="esn" or "excitatory". With another, set model__{name}'
            raise SettingError(name, value, problem)
