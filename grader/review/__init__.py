"""Taking the instructor through whatever needs a person, on a local page."""
