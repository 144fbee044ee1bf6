"""From finished runs to the results tree: demands, fragility, risk and code checks."""
