"""Running a study through Slurm.

`control` is the login node's side. In the batch job, `supervisor` watches the clock over `coordinator`, which keeps
jobs or steps of `worker` alive.
"""
