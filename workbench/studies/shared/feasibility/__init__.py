"""The parts of the feasibility study."""
