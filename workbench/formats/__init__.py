"""Readers, writers and bundled data. Private: see docs/python.md for the public interface."""
