"""Models written for other programs, read into quakesweep's own model."""
