"""What several kinds of study have in common. Private: see docs/python.md for the public interface."""
