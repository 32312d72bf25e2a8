"""Imports only as much of PySide6 and pyqtgraph as the window uses. In full they would take half as long again."""

import builtins
import importlib
import importlib.util
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets

_USED = ("AxisItem", "GraphicsView", "TargetItem", "ViewBox")  # as `pyqtgraph.NAME`; import others from their modules
_NEVER_USED = ("ColorMapMenu", "GroupBox", "RemoteGraphicsView")  # pyqtgraph imports these three by name


def load_qt() -> None:
    # PySide's hook reads the source of every later import in search of `__feature__`, which nothing here uses.
    if builtins.__import__.__name__ == "__feature_import__" and hasattr(builtins, "__orig_import__"):
        builtins.__import__ = builtins.__orig_import__
    if "pyqtgraph" not in sys.modules:
        with _qt_on_demand(), _items_on_demand():
            importlib.import_module("pyqtgraph")


def _stand_in(name: str, **contents: object) -> ModuleType:
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(contents)
    return module


@contextmanager
def _qt_on_demand() -> Iterator[None]:
    """pyqtgraph copies all of Qt into modules of its own, which makes PySide build 600 enums that it had put off.

    It gets modules that fetch each name on first use instead, and for a moment finds nothing to copy.
    """

    def fetch(module: ModuleType, mirror: str, name: str) -> object:
        setattr(sys.modules[mirror], name, value := getattr(module, name))
        return value

    listings = {module: module.__dir__ for module in (QtCore, QtGui, QtWidgets) if "__dir__" in vars(module)}
    for module in listings:
        mirror = module.__name__.replace("PySide6", "pyqtgraph.Qt")
        _stand_in(mirror, __getattr__=partial(fetch, module, mirror))
        vars(module)["__dir__"] = list
    try:
        yield
    finally:
        for module, listing in listings.items():
            vars(module)["__dir__"] = listing


@contextmanager
def _items_on_demand() -> Iterator[None]:
    """pyqtgraph imports * from each of its 80 items and widgets. Meanwhile they are empty until asked for a name."""

    def withdraw(module: str) -> None:
        if sys.modules.get(module) is stand_ins[module]:
            del sys.modules[module]

    def fetch(module: str, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in _NEVER_USED:
            return None
        withdraw(module)
        return getattr(importlib.import_module(module), name)

    spec, modules = importlib.util.find_spec("pyqtgraph"), ["pyqtgraph.imageview"]
    folders = spec and spec.submodule_search_locations
    for package in ("graphicsItems", "widgets"):
        found = pkgutil.iter_modules([str(Path(folder, package)) for folder in folders or ()])
        modules += [f"pyqtgraph.{package}.{each.name}" for each in found if each.name not in _USED]
    stand_ins = {module: _stand_in(module, __all__=[], __getattr__=partial(fetch, module)) for module in modules}
    try:
        yield
    finally:
        for module in modules:
            withdraw(module)
