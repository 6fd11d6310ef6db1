"""What the regressor and the classifier share: parameters, training and prediction."""

from typing import Any, Self, cast

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from plastica.core.settings import InputError, SettingError, Whole, check
from plastica.core.streams import Streams
from plastica.data.features import Features
from plastica.data.scaling import Scaler, Scaling
from plastica.estimators import parameters
from plastica.estimators.components import GROUPS, component
from plastica.estimators.inputs import Targets, like_sequences, sequences_of, step_targets
from plastica.estimators.stream import Stream
from plastica.evaluation.subject import Subject
from plastica.evaluation.training import TrainingOnly
from plastica.evaluation.trial import check_subject, solve
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.networks.reservoir import Activation
from plastica.prediction.pooling import SequencePooling
from plastica.prediction.predictor import Blueprint, Predictor, Schema
from plastica.readouts import Readout
from plastica.rules.base import Adapts


class BaseESN(BaseEstimator):
    """``X`` is one series of shape (time, features), or a list of such sequences.

    Sequences may also come as an array of objects, or as a 3-D array that is padded with NaN.
    ``y`` then has one entry for each sequence, or one array of entries for each. Every sequence,
    and every call of ``predict``, starts from the network's initial state. Its first steps have
    readouts of their own, so no transient reaches the outputs. Inputs are scaled on the training
    data, by default to [0, 1], and the readout sees them too.

    Args:
        units: The number of neurons.
        rule: Any object with an ``adapt`` method, the name of a rule's config, or None.
        model: A :class:`~plastica.models.Model`, or the name of a model's config. ``"esn"`` is
            signed and sparse, and ``"excitatory"`` is the network of the HADSP paper. These two
            take the next five parameters. Any other name takes only ``units``, and an object
            none of them: reach their settings as ``model__<name>``.
        density: The share of connections at the start. None is 0.1 for ``"esn"``, else 0.
        spectral_radius: Of the initial weights.
        input_scaling: Multiplies the input weights.
        leak: The share of the state that each step renews.
        activation: ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        readout: A :class:`~plastica.readouts.Readout`, or the name of its config. None is ridge.
        alpha: That default readout's penalty. None picks it on rows that a fit has not seen.
        scaling: How inputs are scaled: ``"unit_range"``, ``"well_covered"`` or ``"robust"``.
        washout: Steps of each sequence that are not fitted. None is a tenth, up to 100.
        pooling: How a whole sequence is judged: by several statistics over several time
            ``"scales"``, by its ``"mean"`` state or by its ``"last"``.
        random_state: An integer for results that repeat. None draws from NumPy's global state.
        targets: Whether ``y`` is for each ``"sequence"`` or each ``"step"``, if it could be either.

    Attributes:
        reservoir_: The adapted network.
        predictor_: The network with its scaler and readout.
    """

    # For estimators that were pickled with version 0.1.0, which had none of these.
    readout: Readout | str | None = None
    scaling: Scaling = "unit_range"
    targets: Targets = "auto"

    def __init_subclass__(cls, **options: Any) -> None:
        """Show the parameters in each estimator's own ``help()``."""
        super().__init_subclass__(**options)
        cls.__doc__ = f"{cls.__doc__ or ''}\n\n    {BaseESN.__doc__}"

    def __init__(
        self,
        units: int = 200,
        rule: Adapts | str | None = None,
        *,
        model: Model | str = "esn",
        density: float | None = None,
        spectral_radius: float = 0.9,
        input_scaling: float = 1.0,
        leak: float = 1.0,
        activation: Activation = "tanh",
        readout: Readout | str | None = None,
        alpha: float | None = None,
        scaling: Scaling = "unit_range",
        washout: int | None = None,
        pooling: SequencePooling = "scales",
        random_state: Any = None,
        targets: Targets = "auto",
    ) -> None:
        self.units = units
        self.rule = rule
        self.model = model
        self.density = density
        self.spectral_radius = spectral_radius
        self.input_scaling = input_scaling
        self.leak = leak
        self.activation = activation
        self.readout = readout
        self.alpha = alpha
        self.scaling = scaling
        self.washout = washout
        self.pooling = pooling
        self.random_state = random_state
        self.targets = targets

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters. If ``deep``, also those of objects among them, as ``rule__<name>``."""
        params = super().get_params(deep=False)
        for group in GROUPS if deep else ():
            if parameters.has_parameters(params[group]):
                inner = parameters.parameters(params[group])
                params |= {f"{group}__{name}": value for name, value in inner.items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters. ``rule__<name>`` and the like replace the component by a changed copy."""
        prefixes = tuple(f"{group}__" for group in GROUPS)
        super().set_params(
            **{k: value for k, value in params.items() if not k.startswith(prefixes)}
        )
        for group in GROUPS:
            if inner := parameters.nested(group, params):
                setattr(self, group, parameters.with_parameters(component(self, group), inner))
        return self

    @property
    def reservoir_(self) -> Network:
        return self.predictor_.reservoir

    def _train(
        self, sequences: list[np.ndarray], targets: np.ndarray, whole: bool, **schema: Any
    ) -> Self:
        """Run the trial that the tasks run, on a problem with no test span."""
        model, rule, readout = (component(self, group) for group in GROUPS)
        subject = Subject(model, rule, readout.seeing_inputs())
        check("washout", self.washout, Whole | None)
        check("pooling", self.pooling, SequencePooling)
        check("targets", self.targets, Targets)
        check("scaling", self.scaling, Scaling)
        if len(targets) < 2:
            raise InputError("1 sample is too few to fit")
        streams, values = Streams(self._seed()), np.vstack(sequences)

        numbered = [str(index + 1) for index in range(self.n_features_in_)]
        names = list(getattr(self, "feature_names_in_", numbered))
        described = Schema(inputs=names, pooling=self.pooling if whole else None, **schema)
        blueprint = Blueprint(described, Features(Scaler.fit(self.scaling, values)))
        problem = TrainingOnly.pose(sequences, targets, blueprint, self.washout, streams)
        check_subject(subject, self.n_features_in_, len(values))
        self.predictor_ = cast(Predictor, solve(problem, subject, streams).predictor)
        return self

    def _seed(self) -> int:
        seed = self.random_state
        if seed is None or isinstance(seed, np.random.RandomState | np.random.Generator):
            return int.from_bytes((seed or check_random_state(None)).bytes(8))
        if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
            problem = "must be a whole number from 0 up, a NumPy generator or None"
            raise SettingError("random_state", seed, problem)
        return int(seed)

    def _apply(self, X: Any, finish: Any) -> Any:
        """``finish`` of the outputs: a row for each step, each sequence, or each step of each."""
        check_is_fitted(self)
        sequences, many = sequences_of(self, X, fitting=False)
        if self.predictor_.schema.pooling:
            return finish(self.predictor_.predict_each(sequences))
        outputs = [finish(self.predictor_.predict(sequence)) for sequence in sequences]
        return like_sequences(outputs, X) if many else outputs[0]

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _as_targets(self, y: Any) -> np.ndarray:
        """What the readout should give for ``y``, as (rows, outputs)."""
        raise NotImplementedError

    def predict(self, X: Any) -> Any:
        """The target at each step, or of each sequence. It has no effect on later calls."""
        return self._apply(X, self._finish)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy for a classifier and R² for a regressor, over all steps or sequences."""
        predicted, (sequences, many) = self.predict(X), sequences_of(self, X, fitting=False)
        if many and not self.predictor_.schema.pooling:
            predicted, y = np.concatenate(list(predicted)), step_targets(sequences, y)
        metric = accuracy_score if isinstance(self, ClassifierMixin) else r2_score
        return float(metric(y, predicted, sample_weight=sample_weight))

    def stream(self) -> Stream:
        """A reader of one long series that keeps the state from one piece to the next."""
        check_is_fitted(self)
        if self.predictor_.schema.pooling:
            raise InputError("this model judges whole sequences, so it has no stream to continue")
        return Stream(self)
