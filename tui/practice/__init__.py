"""Practice: the bank, checks, hints, solutions and the student's history."""
