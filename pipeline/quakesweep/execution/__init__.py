"""Schedules a study's runs and computes them: in the calling process, on a Dask cluster, or through Slurm."""
