"""Objects as named arrays, so that a file can hold them without pickle."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from plastica.core.settings import InputError

Arrays = Mapping[str, np.ndarray]

_KIND = "__kind__"
_LENGTH = "__length__"
_OBJECTS = "__objects__"
_KINDS: dict[str, type["Storable"]] = {}


class Storable:
    """Base of what a saved model can hold.

    A dataclass needs no code for it, if each field is an array, a number, text, None, another
    ``Storable`` or a tuple of those. Any other class writes both methods.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        _KINDS[_kind(cls)] = cls

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Everything about it, as plain arrays."""
        if not dataclasses.is_dataclass(self):
            fix = "make it a dataclass, or give it to_arrays and from_arrays"
            raise InputError(f"{type(self).__name__} cannot be saved: {fix}")
        arrays: dict[str, np.ndarray] = {}
        for field in dataclasses.fields(self):
            if field.init:
                arrays |= pack(field.name, getattr(self, field.name))
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        """The inverse of :meth:`to_arrays`."""
        fields = dataclasses.fields(cls)  # type: ignore[arg-type]
        return cls(**{field.name: unpack(field.name, arrays) for field in fields if field.init})


def _kind(cls: type) -> str:
    """Our own classes go by their bare name, so that they may move between modules."""
    if cls.__module__.startswith("plastica."):
        return cls.__qualname__
    return f"{cls.__module__}:{cls.__qualname__}"


def under(name: str, arrays: Arrays) -> dict[str, np.ndarray]:
    """The arrays whose keys begin with ``name/``, without that beginning."""
    prefix = f"{name}/"
    return {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}


def pack(name: str, value: Any) -> dict[str, np.ndarray]:
    """``value`` as arrays whose keys are ``name`` or begin with ``name/``."""
    if value is None:
        return {}
    if isinstance(value, Storable):
        parts = {_KIND: np.array(_kind(type(value))), **value.to_arrays()}
        return {f"{name}/{key}": array for key, array in parts.items()}
    if isinstance(value, tuple | list):
        arrays = {f"{name}/{_LENGTH}": np.array(len(value))}
        for index, item in enumerate(value):
            arrays |= pack(f"{name}/{index}", item)
        return arrays
    if isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1:
        return pack(f"{name}/{_OBJECTS}", tuple(value))  # the state of a network that adapts
    array = np.asarray(value)
    if array.dtype == object:
        fix = "Keep it as an array, or give its owner to_arrays and from_arrays"
        raise InputError(f"{name} is a {type(value).__name__}, which cannot be saved. {fix}")
    return {name: array}


def unpack(name: str, arrays: Arrays) -> Any:
    """The inverse of :func:`pack`. It imports nothing, so a file cannot choose code to run."""
    if name in arrays:
        return arrays[name] if arrays[name].ndim else arrays[name].item()
    parts = under(name, arrays)
    if _LENGTH in parts:
        return tuple(unpack(str(index), parts) for index in range(int(parts[_LENGTH])))
    if f"{_OBJECTS}/{_LENGTH}" in parts:
        return np.array(unpack(_OBJECTS, parts), dtype=object)
    if not parts:
        return None
    kind = str(parts.pop(_KIND))
    if kind not in _KINDS:
        module, _, title = kind.rpartition(":")
        raise InputError(
            f"the model holds a {title!r} from the module {module!r}. Import that module first, "
            "or give its file to plastica predict with --import"
        )
    return _KINDS[kind].from_arrays(parts)


class StorableArray(np.ndarray, Storable):
    """Base of a kind of array whose class and attributes last through a file or a copy."""

    def __array_finalize__(self, original: Any) -> None:
        if type(original) is type(self) and original.shape == self.shape:
            vars(self).update(vars(original))

    def to_arrays(self) -> dict[str, np.ndarray]:
        attributes = tuple(vars(self).items())
        return pack("values", np.asarray(self)) | pack("attributes", attributes)

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls._of(unpack("values", arrays), dict(unpack("attributes", arrays)))

    @classmethod
    def _of(cls, values: np.ndarray, attributes: Mapping[str, Any]) -> Self:
        array = values.view(cls)
        vars(array).update(attributes)
        return array

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (np.asarray(self), vars(self))
