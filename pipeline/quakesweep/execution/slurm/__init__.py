"""Runs a study through Slurm.

`submission` holds the files that the login node and the jobs share. In the batch job, `supervisor` runs the
coordinator and requeues the job before its wall time. The coordinator's `executor` keeps jobs or steps of `worker`
running.
"""
