"""What people see of a variant: its question, its figures and its worked solution."""
