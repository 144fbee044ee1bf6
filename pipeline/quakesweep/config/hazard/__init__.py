"""The `hazard` block of a study, and the readers of hazard curve files."""
