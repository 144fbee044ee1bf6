"""The compiled engine: a linear frame, with piecewise-linear springs that are followed from event to event."""
