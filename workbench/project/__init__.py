"""The project document. Private: see docs/python.md for the public interface."""
