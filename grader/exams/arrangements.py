"""What one student is allowed beyond the rest of the class."""

from problems.source.document import Model


class Arrangement(Model):
    """As read from a roster, only the fields that its columns speak of are set."""

    large_print: bool = False
    extra_minutes: int = 0
    extra_percent: float = 0
    """Of the exam's duration. A student has this or minutes, not both."""

    @property
    def extra_time(self) -> str:
        """As a roster may have it. Empty for none."""
        if self.extra_percent:
            return f"{self.extra_percent:g}%"
        return f"{self.extra_minutes} min" if self.extra_minutes else ""

    @property
    def summary(self) -> str:
        """For the instructor. Empty for none."""
        allowed = ["large print"] if self.large_print else []
        if self.extra_time:
            allowed.append(f"{self.extra_time} extra time")
        return ", ".join(allowed)

    def over(self, earlier: "Arrangement") -> "Arrangement":
        """A roster without the column, as a platform's fresh export is, takes nothing away."""
        return earlier.model_copy(update=self.model_dump(exclude_unset=True))

    def together_with(self, other: "Arrangement") -> "Arrangement":
        """Of two columns or worksheets. Raises ValueError where their extra times differ."""
        if self.extra_time and other.extra_time and self.extra_time != other.extra_time:
            raise ValueError(
                f"the extra time is given as {self.extra_time} and as {other.extra_time}. Keep one."
            )
        return other.over(self).model_copy(update=self.model_dump(exclude_defaults=True))
