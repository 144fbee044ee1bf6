"""Statistics of a study's runs: fragility curves, demands, comparisons and risk, returned as xarray datasets."""
