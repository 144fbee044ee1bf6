# Workers are jobs of their own, and the study goes on with as many as the queue lets in. See docs/how-to/clusters.md.
mode: elastic
jobs: 8
cores: 16
memory: 32 GB
wall_time: 4 h

# What your site needs, if anything:
# partition: my-partition
# account: my-account
# modules: [my-python-module]
# interface: ib0
# scratch: $TMPDIR
