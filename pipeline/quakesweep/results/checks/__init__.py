"""Code checks on a study's results."""
