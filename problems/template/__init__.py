"""A template's TOML: its schema, the checks that it is sound, and an exam's changes to it."""
