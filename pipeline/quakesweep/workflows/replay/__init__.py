"""One stored run, run again with its full histories."""
