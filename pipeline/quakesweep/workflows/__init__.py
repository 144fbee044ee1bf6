"""The sequence of stages behind each command: check, run, audit, optimise, replay, and the Slurm job."""
