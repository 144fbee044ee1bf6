"""Code that the readers of agencies' formats share: headers, fixed-width numbers, orientations and checks."""
