"""Solvers for the rest of a first course."""
