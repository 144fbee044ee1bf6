"""The files of a study on disk: the journal of finished runs, and the Zarr store of results that is built from it."""
