"""One view per kind of study. Private: see docs/python.md for the public interface."""
