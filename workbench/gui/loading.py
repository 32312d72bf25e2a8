"""Imports PySide6 and pyqtgraph without two costs that together take a third of a start."""

import builtins
import importlib
import sys
from functools import partial
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets


def _drop_the_feature_hook() -> None:
    """PySide reads the source of every later import in search of `__feature__`, which nothing here uses."""
    if builtins.__import__.__name__ == "__feature_import__" and hasattr(builtins, "__orig_import__"):
        builtins.__import__ = builtins.__orig_import__


def _import_pyqtgraph() -> None:
    """pyqtgraph copies all of Qt into modules of its own, so PySide builds some 600 classes and enums it would put off.

    It gets modules that fetch each name on first use instead, and for a moment finds nothing to copy.
    """
    listings = {module: vars(module).get("__dir__") for module in (QtCore, QtGui, QtWidgets)}
    if "pyqtgraph" in sys.modules or None in listings.values():
        return
    try:
        for module in listings:
            mirror = ModuleType(module.__name__.replace("PySide6", "pyqtgraph.Qt"))
            vars(mirror)["__getattr__"] = partial(_fetch, module, mirror)
            sys.modules[mirror.__name__] = mirror
            vars(module)["__dir__"] = list
        importlib.import_module("pyqtgraph")
    finally:
        for module, listing in listings.items():
            vars(module)["__dir__"] = listing


def _fetch(module: ModuleType, mirror: ModuleType, name: str) -> object:
    setattr(mirror, name, value := getattr(module, name))
    return value


def load_qt() -> None:
    _drop_the_feature_hook()
    _import_pyqtgraph()
