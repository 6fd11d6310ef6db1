"""What the regressor and the classifier share: parameters, training and prediction."""

from typing import Any, Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils.validation import check_is_fitted, validate_data

from plastica import models
from plastica.core.settings import InputError, Whole, at_most, check
from plastica.core.streams import Streams
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.estimators import parameters
from plastica.estimators.inputs import sequences_of
from plastica.predictor import Blueprint, Predictor, Schema
from plastica.readouts import Block, FittedReadout, Ridge, RidgeCV
from plastica.reservoir import Activation, Reservoir
from plastica.rules import NoPlasticity
from plastica.rules.base import Adapts
from plastica.simulation import Pooling, Simulation, default_washout, pooled


class BaseESN(BaseEstimator):
    """``X`` is one series of shape (time, features), or a list of such sequences.

    For a list, ``y`` has one entry for each sequence, or one array of entries for each. Every
    sequence, and every call of ``predict``, starts from the zero state. Inputs are scaled to
    [0, 1] on the training data, and the readout sees them too.

    Args:
        units: The number of neurons.
        rule: Any object with an ``adapt`` method, or None.
        model: ``"esn"`` is signed and sparse. ``"excitatory"`` is the network of the HADSP paper.
        density: The share of connections at the start. None is 0.1 for ``"esn"``, else 0.
        spectral_radius: Of the initial weights.
        input_scaling: Multiplies the input weights.
        leak: The share of the state that each step renews.
        activation: ``"tanh"`` or ``"sigmoid"``.
        alpha: The ridge penalty. None picks it on the last fifth of the training rows.
        washout: Steps of each sequence that are not fitted. None is a tenth, up to 100.
        pooling: Whether a whole sequence is judged by its ``"mean"`` state or its ``"last"``.
        random_state: An integer for results that repeat.

    Attributes:
        reservoir_: The adapted reservoir.
        predictor_: The reservoir with its scaler and readout.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        """Show the parameters in each estimator's own ``help()``."""
        super().__init_subclass__(**options)
        cls.__doc__ = f"{cls.__doc__ or ''}\n\n    {BaseESN.__doc__}"

    def __init__(
        self,
        units: int = 200,
        rule: Adapts | None = None,
        *,
        model: Literal["esn", "excitatory"] = "esn",
        density: float | None = None,
        spectral_radius: float = 0.9,
        input_scaling: float = 1.0,
        leak: float = 1.0,
        activation: Activation = "tanh",
        alpha: float | None = None,
        washout: int | None = None,
        pooling: Pooling = "mean",
        random_state: Any = None,
    ) -> None:
        self.units = units
        self.rule = rule
        self.model = model
        self.density = density
        self.spectral_radius = spectral_radius
        self.input_scaling = input_scaling
        self.leak = leak
        self.activation = activation
        self.alpha = alpha
        self.washout = washout
        self.pooling = pooling
        self.random_state = random_state

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters, with the rule's as ``rule__<name>`` if ``deep``."""
        inner = parameters.parameters(self.rule) if deep and isinstance(self.rule, Adapts) else {}
        return super().get_params(deep=False) | {f"rule__{k}": v for k, v in inner.items()}

    def set_params(self, **params: Any) -> Self:
        """Set parameters. ``rule__<name>`` replaces the rule by a changed copy."""
        inner = {key[6:]: params.pop(key) for key in list(params) if key.startswith("rule__")}
        super().set_params(**params)
        if inner:
            self.rule = parameters.with_parameters(self.rule, inner)
        return self

    @property
    def reservoir_(self) -> Reservoir:
        return self.predictor_.reservoir

    def _train(
        self, sequences: list[np.ndarray], targets: np.ndarray, whole: bool, **schema: Any
    ) -> Self:
        check("rule", self.rule, Adapts | None)
        check("washout", self.washout, Whole | None)
        check("pooling", self.pooling, Pooling)
        if len(targets) < 2:
            raise InputError("1 sample is too few to fit")
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = int.from_bytes((seed or np.random.default_rng()).bytes(8))
        streams, features = Streams(int(seed)), Features(Scaler.unit_range(np.vstack(sequences)))
        inputs = [features.apply(sequence) for sequence in sequences]
        if whole:  # sorted classes would leave some out of the rows that choose the penalty
            order = streams("data").permutation(len(inputs))
            inputs, targets = [inputs[index] for index in order], targets[order]

        initial = self._model().build(self.n_features_in_, streams)
        rule = self.rule or NoPlasticity()
        reservoir = rule.adapt(initial, np.vstack(inputs), streams("rule")).reservoir
        readout = self._fit_readout(reservoir, inputs, targets, whole)

        numbered = [str(index + 1) for index in range(self.n_features_in_)]
        names = list(getattr(self, "feature_names_in_", numbered))
        described = Schema(inputs=names, pooling=self.pooling if whole else None, **schema)
        self.predictor_ = Predictor(Blueprint(described, features), reservoir, readout)
        return self

    def _model(self) -> models.RateModel:
        check("model", self.model, Literal["esn", "excitatory"])
        shared = ("units", "spectral_radius", "input_scaling", "leak", "activation")
        settings = {name: getattr(self, name) for name in shared}
        if self.model == "excitatory":
            return models.Excitatory(density=self.density or 0.0, **settings)
        density = 0.1 if self.density is None else self.density
        return models.Signed(density=density, constant_input=1.0, **settings)

    def _fit_readout(
        self, reservoir: Reservoir, inputs: list[np.ndarray], targets: np.ndarray, whole: bool
    ) -> FittedReadout:
        readout = (RidgeCV() if self.alpha is None else Ridge(alpha=self.alpha)).seeing_inputs()
        if whole:
            states, means = pooled(reservoir, inputs, self.pooling)
            return readout.fit(states, targets, means)
        lengths = [len(sequence) for sequence in inputs]
        washout = default_washout(min(lengths)) if self.washout is None else self.washout
        at_most("washout", washout, min(lengths) - 1, "to leave a step in every sequence")
        blocks = (
            Block(states, sequence[at], own[at])
            for sequence, own in zip(
                inputs, np.split(targets, np.cumsum(lengths)[:-1]), strict=True
            )
            for at, states in Simulation(reservoir, sequence).states_at(
                np.arange(washout, len(own))
            )
        )
        return readout.fit_blocks(blocks, sum(lengths) - washout * len(lengths))

    def _apply(self, X: Any, finish: Any) -> Any:
        """``finish`` of the outputs: one array, or a list with one for each sequence's steps."""
        check_is_fitted(self)
        sequences, many = sequences_of(self, X, fitting=False)
        outputs = [self.predictor_.predict(sequence) for sequence in sequences]
        if many and not self.predictor_.schema.pooling:
            return [finish(own) for own in outputs]
        return finish(np.vstack(outputs))

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def predict(self, X: Any) -> Any:
        """The target at each step, or of each sequence. It has no effect on later calls."""
        return self._apply(X, self._finish)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy for a classifier and R² for a regressor, over all steps or sequences."""
        predicted = self.predict(X)
        if isinstance(predicted, list):
            predicted, y = np.concatenate(predicted), np.concatenate(list(y))
        metric = accuracy_score if isinstance(self, ClassifierMixin) else r2_score
        return float(metric(y, predicted, sample_weight=sample_weight))

    def stream(self) -> "Stream":
        """A reader of one long series that keeps the state from one piece to the next."""
        check_is_fitted(self)
        if self.predictor_.schema.pooling:
            raise InputError("this model judges whole sequences, so it has no stream to continue")
        return Stream(self)


class Stream:
    """Predictions for consecutive pieces of a series, as if it had come in one call."""

    def __init__(self, estimator: BaseESN) -> None:
        self._estimator, self.state = estimator, np.zeros(1)

    def predict(self, X: Any) -> np.ndarray:
        """Take in the next steps, and return their targets."""
        values = validate_data(self._estimator, X, dtype=float, reset=False)
        outputs, self.state = self._estimator.predictor_.advance(values, self.state)
        return self._estimator._finish(outputs)
