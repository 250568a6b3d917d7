"""The rules of practice that every front end shares: hints, mastery and review."""
