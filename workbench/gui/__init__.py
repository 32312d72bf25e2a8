"""The window. Private: see docs/python.md for the public interface."""

from workbench.gui.loading import load_qt

load_qt()
