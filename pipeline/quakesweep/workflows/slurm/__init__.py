"""The processes that a Slurm job runs on compute nodes."""
