"""Marking one variant from its worksheet graph. Nothing here knows a particular problem."""
