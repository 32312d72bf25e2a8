"""The main window and its docks. Private: see docs/python.md for the public interface."""
