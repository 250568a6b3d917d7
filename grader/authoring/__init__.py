"""For people who write problems: a starter, a check over many seeds, and the files' schemas."""
