"""EP Workbench."""
