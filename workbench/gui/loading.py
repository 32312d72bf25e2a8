"""Imports PySide6 and pyqtgraph without three costs that together make a start half as long again."""

import builtins
import importlib
import sys
from functools import partial
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets

# These bring in pyqtgraph's parameter trees and its multiprocessing.
_UNUSED_WIDGETS = ("ColorMapWidget", "DataFilterWidget", "RemoteGraphicsView", "ScatterPlotWidget")


def load_qt() -> None:
    # PySide's hook reads the source of every later import in search of `__feature__`, which nothing here uses.
    if builtins.__import__.__name__ == "__feature_import__" and hasattr(builtins, "__orig_import__"):
        builtins.__import__ = builtins.__orig_import__
    if "pyqtgraph" not in sys.modules:
        _import_pyqtgraph()


def _stand_in(name: str, **contents: object) -> None:
    vars(sys.modules.setdefault(name, ModuleType(name))).update(contents)


def _fetch(module: ModuleType, mirror: str, name: str) -> object:
    setattr(sys.modules[mirror], name, value := getattr(module, name))
    return value


def _import_pyqtgraph() -> None:
    """pyqtgraph copies all of Qt into modules of its own, which makes PySide build 600 enums that it had put off.

    It gets modules that fetch each name on first use instead, and for a moment finds nothing to copy.
    """
    listings = {module: module.__dir__ for module in (QtCore, QtGui, QtWidgets) if "__dir__" in vars(module)}
    for name in _UNUSED_WIDGETS:
        _stand_in(f"pyqtgraph.widgets.{name}", **{name: None})
    try:
        for module in listings:
            mirror = module.__name__.replace("PySide6", "pyqtgraph.Qt")
            _stand_in(mirror, __getattr__=partial(_fetch, module, mirror))
            vars(module)["__dir__"] = list
        importlib.import_module("pyqtgraph")
    finally:
        for module, listing in listings.items():
            vars(module)["__dir__"] = listing
