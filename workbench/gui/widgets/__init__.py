"""Forms, plots and tables. Private: see docs/python.md for the public interface."""
