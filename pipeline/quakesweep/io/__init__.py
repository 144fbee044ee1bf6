"""Readers for the files that users write: text in any encoding, tables, and YAML that is checked against a schema."""
