"""Checks a study's results against building codes."""
