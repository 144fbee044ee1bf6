# A Slurm profile in which the workers run as separate jobs. The study uses as many of them as the queue has started. See
# docs/how-to/clusters.md.
mode: elastic
jobs: 8
cores: 16
memory: 32 GB
wall_time: 4 h

# Uncomment and edit any of these that your site needs:
# partition: my-partition
# account: my-account
# modules: [my-python-module]
# interface: ib0
# scratch: $TMPDIR
