"""Marked sheets, their records, and the folder that keeps them."""
