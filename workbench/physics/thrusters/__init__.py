"""Thruster models. Private: see docs/python.md for the public interface."""
