"""A course: its class, its assignments, and the gradebook of the term."""
