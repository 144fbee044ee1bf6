"""Builds the results tree from finished runs: demands, fragility, risk and code checks."""
