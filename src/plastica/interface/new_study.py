"""``plastica new``: a small study that runs as it is."""

from pathlib import Path

from plastica.core.provenance import CONF
from plastica.core.settings import InputError

TEMPLATE = CONF.parent / "template"

# As files of the template, git and DVC would take these for their own.
_FOR_GIT_AND_DVC = {
    ".gitignore": "/outputs/\n/datasets/\n/mlflow.db*\n/mlflow-artifacts/\n__pycache__/\n",
    ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
    ".dvc/config": "[core]\n    analytics = false\n    check_update = false\n",
    ".dvc/config.local": "[core]\n    no_scm = true\n",
}


def write_study(folder: Path) -> list[str]:
    """Write it into ``folder``, and return the names of its files.

    If any of them exists, nothing is written.
    """
    texts = dict(_FOR_GIT_AND_DVC)
    for path in sorted(TEMPLATE.rglob("*")):
        if path.suffix in (".py", ".yaml", ".md"):
            texts[path.relative_to(TEMPLATE).as_posix()] = path.read_text(encoding="utf-8")

    for name in texts:
        if obstacle := _obstacle(folder / name):
            fix = "Choose another folder, as plastica new overwrites nothing"
            raise InputError(f"{obstacle} exists already. {fix}")
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("x", encoding="utf-8") as file:
            file.write(text)
    return [name for name in texts if name not in _FOR_GIT_AND_DVC]


def _obstacle(file: Path) -> Path | None:
    """What stands where ``file`` or one of its folders must be. A link to nothing does too."""
    for path in (file, *file.parents):
        if path.exists() or path.is_symlink():
            return None if path != file and path.is_dir() else path
    return None
