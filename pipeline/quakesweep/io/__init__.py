"""Reading what users write: text in any encoding, tables as people save them, and YAML checked against a schema."""
