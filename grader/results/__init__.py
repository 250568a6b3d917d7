"""Marking a class against its manifest, and the results that come of it."""
