"""The event-to-event solver, for linear frames with nonlinear springs."""
