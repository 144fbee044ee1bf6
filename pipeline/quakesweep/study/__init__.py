"""The loading of a study from its files, and its expansion into variants, models and series of runs."""
