"""Runs users' own OpenSeesPy models."""
