"""What one student is allowed beyond the rest of the class."""

from problems.source.document import Model


class Arrangement(Model):
    large_print: bool = False
    extra_minutes: int = 0
    extra_percent: float = 0
    """Of the exam's duration. A student has this or minutes, not both."""
