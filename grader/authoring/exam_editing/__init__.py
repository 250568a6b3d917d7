"""Changing an exam file without a text editor, and seeing the paper that it makes."""
