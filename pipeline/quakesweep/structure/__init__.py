"""Descriptions of buildings, and their assembly into the `Structure` that every engine analyses."""
