"""Networks and models that are given to ``plastica.compare`` as objects, as keys of a config."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from plastica.config.named import named_with_class
from plastica.core.settings import InputError
from plastica.data.cache import fingerprint
from plastica.io import model_file
from plastica.models import Model
from plastica.networks.reservoir import Reservoir


def keys_of_model(model: Any, folder: Path) -> dict[str, Any]:
    """The choice of ``model``, and the keys under it, that stand for an object.

    A reservoir or a matrix of recurrent weights is written into ``folder``, for ``model=file``.
    """
    if isinstance(model, str):
        return {"model": model}
    if isinstance(model, np.ndarray) or sparse.issparse(model):
        model = Reservoir(model, input_weights=np.zeros(model.shape[:1]))
    if type(model) is Reservoir:
        path = folder / f"network-{fingerprint(model.to_arrays())}.npz"
        model_file.write_network(path, model)
        keys = {"model": "file", "model.path": path}
        return keys | {"model.noise": model.noise} if model.noise else keys

    option = named_with_class("model", type(model)) if isinstance(model, Model) else None
    if option is None or not _has_plain_settings(model):
        raise InputError(
            f"model={model!r:.60}: must be a model's name, a Reservoir, a matrix of recurrent "
            "weights, or a built-in model with no parts. Give any other a config in config_dir"
        )
    name, defaults = option
    keys = {"model": name}
    for key, default in defaults.items():
        # A setting that is as in the config is searched. The size is, or a comparison would set it.
        if getattr(model, key) != default or key == "units":
            keys[f"model.{key}"] = getattr(model, key)
    return keys


def _has_plain_settings(model: Any) -> bool:
    values = [getattr(model, field.name) for field in dataclasses.fields(model)]
    return not any(map(dataclasses.is_dataclass, values))
