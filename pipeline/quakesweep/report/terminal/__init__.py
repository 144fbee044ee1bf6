"""The terminal output of the commands. Nothing is imported here, so that `status` starts quickly."""
