"""Loads numba's compiler library while other threads run. numba's own loading holds the GIL for up to 0.1 s."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path


def preload() -> None:
    """On Windows, ctypes already gives up the GIL while it loads. A failure is left for numba to report."""
    spec = importlib.util.find_spec("llvmlite")
    if sys.platform != "win32" and spec is not None and spec.origin is not None:
        for library in Path(spec.origin).parent.glob("binding/libllvmlite.*"):
            ctypes.CDLL(None).dlopen(bytes(library), os.RTLD_NOW)
