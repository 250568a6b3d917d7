"""The rules of practice, for the terminal and the web page: scores, hints, mastery and review."""
