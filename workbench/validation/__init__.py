"""Published figures beside ours. Private: see docs/python.md for the public interface."""
