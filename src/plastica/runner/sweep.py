"""The loader of a run, with the parts of Hydra's own command line that we offer.

Hydra's sweeper is not used. It would start work before the last job is known to be valid, and would
try ``rule.epochs=5`` on the default rule even in a sweep over other rules.
"""

import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from hydra._internal.hydra import Hydra
from hydra.core.global_hydra import GlobalHydra

from plastica.config.loader import Loader
from plastica.core.settings import InputError


class Sweeper(Loader):
    """A run's loader. The user's modules become importable, and Hydra's global state is ours."""

    def __init__(
        self,
        config_dir: str | None = None,
        rules_in_memory: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        super().__init__(config_dir, rules_in_memory)
        sys.path += [folder for folder in self.import_path if folder not in sys.path]
        GlobalHydra.instance().clear()
        self._hydra = Hydra("plastica", self._loader)
        GlobalHydra.instance().initialize(self._hydra)

    def show_info(self, kind: str, overrides: Sequence[str]) -> None:
        """Hydra's ``--info`` for one job."""
        self.compose(overrides)  # for our wording of any error
        self._hydra.show_info(kind, "config", list(overrides))

    def complete(self, words: Sequence[str]) -> None:
        """Hydra's ``--shell-completion``."""
        if len(words) != 1 or not re.fullmatch(r"((un)?install|query)=(bash|zsh|fish)", words[0]):
            raise InputError("--shell-completion needs install= or uninstall= bash, zsh or fish")
        self._hydra.shell_completion("config", list(words))
