"""Figures that the views of several kinds have in common."""
