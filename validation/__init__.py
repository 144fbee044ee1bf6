"""Compares quakesweep's results with published values.

Each module except `studies` and `targets` has a function `targets()`, which yields its comparisons. The package `table`
checks them and writes the table.
"""
