"""Solvers for a second course."""
