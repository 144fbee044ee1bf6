"""The reference engine, which runs OpenSeesPy in a subprocess."""
