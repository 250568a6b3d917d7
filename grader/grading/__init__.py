"""Grading a class: what is new is marked, and the results folder is brought up to date."""
