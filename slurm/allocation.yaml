# A Slurm profile in which one job holds all the nodes. Use it at sites that favour large jobs, or that forbid sbatch on
# compute nodes. See docs/how-to/clusters.md.
mode: allocation
nodes: 4
cores: 32
memory: 64 GB
wall_time: 12:00:00

# Uncomment and edit any of these that your site needs:
# qos: my-qos
# sbatch_options: [--exclusive]
# setup:
#   - export QUAKESWEEP_CACHE="$HOME/quakesweep-cache"
