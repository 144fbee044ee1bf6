"""Loading and checking a user's OpenSeesPy script."""
