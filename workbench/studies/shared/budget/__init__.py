"""The parts of the mission study."""
