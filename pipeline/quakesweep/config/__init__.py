"""The schemas of the files that users write, their size limits, and their JSON Schema."""
