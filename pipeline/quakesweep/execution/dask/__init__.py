"""Execution on a Dask cluster: a local one, or one that already exists."""
