"""Low-thrust transfers as optimal-control problems."""
