"""Export of a study's results to the formats of other programs."""
