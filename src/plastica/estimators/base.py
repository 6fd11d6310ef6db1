"""What the regressor and the classifier share: parameters, training and prediction."""

import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from plastica.core.settings import InputError, SettingError, Whole, at_most, check
from plastica.core.streams import Streams
from plastica.data.features import Features
from plastica.data.scaling import Scaler, Scaling
from plastica.estimators import parameters
from plastica.estimators.components import GROUPS, component
from plastica.estimators.inputs import Inputs, check_times, like_sequences, read_inputs
from plastica.estimators.stream import Stream
from plastica.estimators.targets import (
    Targets,
    read_targets,
    read_weights,
    step_targets,
    without_gaps,
    without_washout,
)
from plastica.evaluation.splits import default_washout
from plastica.evaluation.subject import Subject
from plastica.evaluation.supervision import Teacher
from plastica.evaluation.training import TrainingOnly
from plastica.evaluation.trial import check_subject, solve
from plastica.evaluation.weights import ClassWeight, usable_weights
from plastica.io.time_steps import common_step
from plastica.models import Model
from plastica.models.inputs import InputScaling
from plastica.networks.contract import Network
from plastica.networks.reservoir import Activation, Reservoir
from plastica.prediction.blueprint import Blueprint, Schema
from plastica.prediction.checking import Checked
from plastica.prediction.pooling import SequencePooling
from plastica.prediction.recent_inputs import WithRecentInputs, bare
from plastica.prediction.sequences import SequencePredictor
from plastica.readouts import Readout
from plastica.rules.base import Adapts

_SEED_BYTES = 8


class CautionWarning(UserWarning):
    """The estimator was fitted, but its network is unlikely to be what was meant."""


class Assembled(BaseEstimator):
    """An estimator that is made of a model, a rule and a readout, and has a ``random_state``."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters. If ``deep``, also those of objects among them, as ``rule__<name>``."""
        params = super().get_params(deep=False)
        if not deep:
            return params
        for group in GROUPS:
            if parameters.has_parameters(params[group]):
                for name, value in parameters.parameters(params[group]).items():
                    params[f"{group}__{name}"] = value
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters. ``rule__<name>`` and the like replace the component by a changed copy."""
        prefixes = tuple(f"{group}__" for group in GROUPS)
        plain = {name: value for name, value in params.items() if not name.startswith(prefixes)}
        super().set_params(**plain)
        for group in GROUPS:
            changes = parameters.nested(group, params)
            if changes:
                setattr(self, group, parameters.with_parameters(component(self, group), changes))
        return self

    @property
    def reservoir_(self) -> Network:
        return bare(self.predictor_.reservoir)

    def _seed(self) -> int:
        seed = self.random_state
        if seed is None:
            seed = check_random_state(None)
        if isinstance(seed, np.random.RandomState | np.random.Generator):
            return int.from_bytes(seed.bytes(_SEED_BYTES))
        if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
            problem = "must be a whole number from 0 up, a NumPy generator or None"
            raise SettingError("random_state", seed, problem)
        return int(seed)


class BaseESN(Assembled):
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
            none of them: reach their settings as ``model__<name>``. None is ``"excitatory"`` for a
            rule that grows synapses, such as HADSP, and otherwise ``"esn"``. A
            :class:`~plastica.Reservoir` is used as it is.
        density: The share of connections at the start. None is 0.1 for ``"esn"``, else 0.
        spectral_radius: Of the initial weights.
        input_scaling: Multiplies the input weights. A list has one number for each column of X.
        leak: The share of the state that each step renews.
        activation: ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        readout: A :class:`~plastica.readouts.Readout`, or the name of its config. None is ridge.
        alpha: That default readout's penalty. None picks it on rows that a fit has not seen, and
            blends a classifier of steps with a linear model as far as those rows advise.
        scaling: How inputs are scaled: ``"unit_range"``, ``"well_covered"`` or ``"robust"``.
            None leaves them as they are.
        washout: The first steps of each sequence, whose targets are ignored and may be missing.
            None is a tenth of the shortest, up to 100. A target for a whole sequence has none.
        pooling: How a whole sequence is judged: by several statistics over several time
            ``"scales"``, by its ``"mean"`` state or by its ``"last"``.
        random_state: An integer for results that repeat. None draws from NumPy's global state.
        targets: Whether ``y`` is for each ``"sequence"`` or each ``"step"``, if it could be either.
        class_weight: For a classifier: how much each class counts in the fit. ``"balanced"`` gives
            rare classes as much weight as common ones, and a dict gives weights by label.
        stays_on: Whether the rule goes on acting while the readout is fitted, in each call of
            ``predict``, and through a stream. Each sequence starts from the adapted network.

    Attributes:
        reservoir_: The adapted network.
        predictor_: The network with its scaler and readout.
    """

    # For estimators that were pickled with version 0.1.0, which had none of these.
    readout: Readout | str | None = None
    scaling: Scaling | None = "unit_range"
    targets: Targets = "auto"
    class_weight: ClassWeight = None
    stays_on: bool = False

    def __init_subclass__(cls, **options: Any) -> None:
        """Show the parameters in each estimator's own ``help()``."""
        super().__init_subclass__(**options)
        cls.__doc__ = f"{cls.__doc__ or ''}\n\n    {BaseESN.__doc__}"

    def __init__(
        self,
        units: int = 200,
        rule: Adapts | str | None = None,
        *,
        model: Model | Reservoir | str | None = None,
        density: float | None = None,
        spectral_radius: float = 0.9,
        input_scaling: InputScaling = 1.0,
        leak: float = 1.0,
        activation: Activation = "tanh",
        readout: Readout | str | None = None,
        alpha: float | None = None,
        scaling: Scaling | None = "unit_range",
        washout: int | None = None,
        pooling: SequencePooling = "scales",
        random_state: Any = None,
        targets: Targets = "auto",
        class_weight: ClassWeight = None,
        stays_on: bool = False,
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
        self.class_weight = class_weight
        self.stays_on = stays_on

    def _fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Run the trial that the tasks run, on a problem with no test span."""
        subject = self._subject()
        if y is None:
            raise InputError(
                f"{type(self).__name__} requires y to be passed, but the target y is None"
            )
        inputs = read_inputs(self, X, fitting=True)
        y, per_sequence = read_targets(self, X, inputs, y)
        if len(y) < 2:
            raise InputError("1 sample is too few to fit")
        timelines = check_times(inputs.indexes, trained=None, ties=per_sequence)

        washout = 0
        if not per_sequence:
            lengths = [len(sequence) for sequence in inputs.sequences]
            washout = self._washout_for(min(lengths))
            y = without_washout(y, lengths, washout)
        targets, output_names = self._learn_targets(without_gaps(y))
        weights = self._weights(inputs, per_sequence, washout, targets, sample_weight)
        if weights is not None:
            subject.readout.require_weights()

        numbered = [str(column + 1) for column in range(self.n_features_in_)]
        schema = Schema(
            kind="classes" if isinstance(self, ClassifierMixin) else "regression",
            inputs=list(getattr(self, "feature_names_in_", numbered)),
            outputs=output_names,
            pooling=self.pooling if per_sequence else None,
            time_step=common_step(timelines),
        )
        all_values = np.vstack(inputs.sequences)
        scaler = Scaler.identity(self.n_features_in_)
        if self.scaling:
            scaler = Scaler.fit(self.scaling, all_values)
        blueprint = Blueprint(schema, Features(scaler))
        streams = Streams(self._seed())
        problem = TrainingOnly.pose(inputs.sequences, targets, blueprint, washout, streams, weights)
        teacher = Teacher(problem, subject, objectives={})
        check_subject(subject, self.n_features_in_, len(all_values), teacher)

        outcome = solve(problem, subject, streams)
        assert outcome.predictor is not None
        self.predictor_ = outcome.predictor
        for caution in outcome.cautions:
            warnings.warn(caution.text, CautionWarning, stacklevel=3)
        return self

    def _weights(
        self,
        inputs: Inputs,
        per_sequence: bool,
        washout: int,
        targets: np.ndarray,
        sample_weight: Any,
    ) -> np.ndarray | None:
        """How much each row of ``targets`` counts in the fit. None if all count once."""
        weights = read_weights(inputs, per_sequence, sample_weight)
        is_fitted = np.ones(len(weights), bool)
        if not per_sequence:
            is_fitted = np.concatenate([np.arange(len(one)) >= washout for one in inputs.sequences])
        weights *= self._class_weights(targets, is_fitted)
        if (weights[is_fitted] == 1).all():
            return None
        return usable_weights(weights, is_fitted, "sample_weight")

    def _class_weights(self, targets: np.ndarray, is_fitted: np.ndarray) -> np.ndarray | float:
        """What multiplies the weight of each row of ``targets``."""
        if self.class_weight is not None:
            problem = "is for a classifier. Give fit a sample_weight"
            raise SettingError("class_weight", self.class_weight, problem)
        return 1.0

    def _subject(self) -> Subject:
        """The model, rule and readout, once all parameters have been checked."""
        model = component(self, "model")
        rule = component(self, "rule")
        readout = component(self, "readout")
        check("washout", self.washout, Whole | None)
        check("pooling", self.pooling, SequencePooling)
        check("targets", self.targets, Targets)
        check("scaling", self.scaling, Scaling | None)
        return Subject(model, rule, readout.seeing_inputs(), stays_on=self.stays_on)

    def _washout_for(self, shortest: int) -> int:
        if self.washout is None:
            return default_washout(shortest)
        at_most("washout", self.washout, shortest - 1, "to leave a step in every sequence")
        return self.washout

    def _learn_targets(self, y: Any) -> tuple[np.ndarray, list[str]]:
        """Note the form of the training targets. Returns :meth:`_as_targets`, and their names."""
        raise NotImplementedError

    def _like_fitted(self, y: Any) -> Any:
        """Later targets, checked and arranged as those of training were."""
        return without_gaps(y)

    def _as_targets(self, y: Any) -> np.ndarray:
        """What the readout should give for ``y``, as (rows, outputs)."""
        raise NotImplementedError

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        """The predictions for the readout's ``outputs``: the inverse of :meth:`_as_targets`."""
        raise NotImplementedError

    def _read(self, X: Any) -> Inputs:
        """``X``, checked against what the estimator was fitted on."""
        check_is_fitted(self)
        schema = self.predictor_.schema
        inputs = read_inputs(self, X, fitting=False)
        check_times(inputs.indexes, schema.time_step, ties=bool(schema.pooling))
        return inputs

    def _outputs(self, inputs: Inputs) -> list[np.ndarray]:
        """The readout's outputs: an array for each sequence, or one with a row for each."""
        sequences = [Checked.whole(sequence) for sequence in inputs.sequences]
        if self.predictor_.schema.pooling:
            return [self.predictor_.predict_each(sequences)]
        return [self.predictor_.predict(sequence) for sequence in sequences]

    def _apply(self, X: Any, finish: Callable[[np.ndarray], np.ndarray]) -> Any:
        """``finish`` of the outputs: a row for each step, each sequence, or each step of each."""
        inputs = self._read(X)
        results = [finish(outputs) for outputs in self._outputs(inputs)]
        if inputs.are_many and not self.predictor_.schema.pooling:
            return like_sequences(results, X)
        return results[0]

    def predict(self, X: Any) -> Any:
        """The target at each step, or of each sequence. It has no effect on later calls."""
        return self._apply(X, self._finish)

    def states(self, X: Any) -> Any:
        """The network's states, which the readout sees beside the scaled inputs.

        They are laid out as :meth:`predict` lays out its results, with a column for each unit. A
        model of whole sequences has one row of pooled features for each sequence.
        """
        inputs = self._read(X)
        predictor = self.predictor_
        scaled = [predictor.blueprint.features.apply(sequence) for sequence in inputs.sequences]
        if isinstance(predictor, SequencePredictor):
            states, _ = predictor.rows(scaled)
            return states
        network = predictor.reservoir
        if isinstance(network, WithRecentInputs):
            network = network.network
        by_sequence = network.run_each(scaled)
        return like_sequences(by_sequence, X) if inputs.are_many else by_sequence[0]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy for a classifier and R² for a regressor, over all steps or sequences."""
        inputs = self._read(X)
        predicted = self._finish(np.vstack(self._outputs(inputs)))
        if inputs.are_many and not self.predictor_.schema.pooling:
            y = step_targets(inputs.sequences, y)
        metric = accuracy_score if isinstance(self, ClassifierMixin) else r2_score
        return float(metric(self._like_fitted(y), predicted, sample_weight=sample_weight))

    def stream(self) -> Stream:
        """A reader of one long series that keeps the state from one piece to the next."""
        check_is_fitted(self)
        if self.predictor_.schema.pooling:
            raise InputError("this model judges whole sequences, so it has no stream to continue")
        return Stream(self)
