"""The gradebook of the term. It reads the results of each assignment, and never changes them."""
