# One job holds all the nodes, for sites that favour large jobs or forbid sbatch on compute nodes. See docs/how-to/clusters.md.
mode: allocation
nodes: 4
cores: 32
memory: 64 GB
wall_time: 12:00:00

# What your site needs, if anything:
# qos: my-qos
# sbatch_options: [--exclusive]
# setup:
#   - export QUAKESWEEP_CACHE="$HOME/quakesweep-cache"
