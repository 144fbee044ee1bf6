"""Sequences of stages: check, run, audit, optimise, replay, and the Slurm job."""
