"""Repeats one stored run, and records its full time histories."""
