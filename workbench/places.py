"""Where the application keeps files of its own."""

import os
from pathlib import Path

import platformdirs

_APP = "ep-workbench"


def _folder(usual: Path, name: str) -> Path:
    home = os.environ.get("WORKBENCH_HOME")
    return (Path(home) if home else usual) / name


def cache_folder(name: str) -> Path:
    """A folder for what can be computed again. It may not exist yet."""
    return _folder(platformdirs.user_cache_path(_APP, appauthor=False), name)


def data_folder(name: str) -> Path:
    """A folder for what must be kept: settings, recovery copies, logs. It may not exist yet."""
    return _folder(platformdirs.user_data_path(_APP, appauthor=False), name)


def kernel_folder() -> Path:
    """Where compiled kernels are kept."""
    chosen = os.environ.get("WORKBENCH_KERNELS")
    return Path(chosen) if chosen else platformdirs.user_cache_path(_APP, appauthor=False) / "kernels"
