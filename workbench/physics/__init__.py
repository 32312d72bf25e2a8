"""Arrays in, arrays out; no Qt and no files. Private: see docs/python.md for the public interface."""
