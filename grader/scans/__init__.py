"""Handwritten scripts: from a pile of scans to answers, and back to the student."""
