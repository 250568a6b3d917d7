"""Handing an assignment out and back: its papers, its mail, and files for other platforms."""
