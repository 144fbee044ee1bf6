"""Importers that read models written for other programs into quakesweep's own model."""
