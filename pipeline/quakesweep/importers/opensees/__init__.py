"""Loads and checks a user's OpenSeesPy script."""
