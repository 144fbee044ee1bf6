"""The public functions, one module for each command. The package `quakesweep` exports them."""
