"""Options that several commands share."""

from typing import Annotated

from cyclopts import Parameter, validators

# Windows allows a process pool no more than 61.
Workers = Annotated[int | None, Parameter(validator=validators.Number(gte=1, lte=60))]
