"""Hydra's store of config files, made to parse each file once for all the jobs of a run."""

import pickle
from typing import Any, Self

from hydra._internal.config_repository import ConfigRepository
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.object_type import ObjectType
from hydra.plugins.config_source import ConfigResult, ConfigSource


class _Shared(dict[Any, bytes]):
    """Hydra copies its repository for each job. All copies keep the one dictionary."""

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class ParsedOnce(ConfigRepository):
    """Composing changes what it is given, so each call gets a copy. Unpickling is the fastest."""

    def __init__(self, search_path: ConfigSearchPath) -> None:
        super().__init__(search_path)
        self._parsed = _Shared()

    def load_config(self, config_path: str) -> ConfigResult | None:
        key = config_path, *(source.full_path() for source in self.sources)
        if key not in self._parsed:
            self._parsed[key] = pickle.dumps(super().load_config(config_path))
        return pickle.loads(self._parsed[key])

    def _find_object_source(
        self, config_path: str, object_type: ObjectType | None
    ) -> ConfigSource | None:
        """The root config is always ours. A user's folder may hold any file of that common name."""
        if config_path.removesuffix(".yaml") == "config":
            return next(source for source in self.sources if source.provider == "main")
        return super()._find_object_source(config_path, object_type)
