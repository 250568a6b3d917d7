"""How a given is to vary, as it is typed into the fields of a form."""

import re
from collections.abc import Mapping

from grader.authoring.exam_editing.typed_values import as_number
from grader.authoring.workbook.formula_text import number_text
from grader.authoring.workbook.saved_choices import Choice, Varying
from grader.authoring.workbook.varying.ranges import SPREADS, Draw
from problems.errors import KeelmarkError

_MOST_OPTIONS = 100
_MOST_PERCENT = 90


def fields_of(choice: Choice | None, draw: Draw | None) -> dict[str, str]:
    """As the given varies now. `draw` is missing where the import failed."""
    own = choice if isinstance(choice, Varying) else Varying()
    ends, step, options = own.range, own.step, own.options
    if draw and not draw.anchor:
        ends, step, options = draw.ends, draw.ends and draw.step, draw.options
    is_fixed = not draw.varies if draw else choice == "fixed"
    how = "range" if ends else "options" if options else "percent"
    return {
        "how": "fixed" if is_fixed else "percent" if own.percent else how,
        "low": number_text(ends[0]) if ends else "",
        "high": number_text(ends[1]) if ends else "",
        "step": number_text(step) if step else "",
        "options": "; ".join(map(number_text, options)),
        "percent": number_text(own.percent or 100 * _spread_of(draw)),
    }


def read_fields(typed: Mapping[str, str]) -> Choice:
    """An error names the field that is at fault."""
    match typed.get("how"):
        case "range":
            return _range(typed)
        case "options":
            texts = re.split(r";|,?\s+", typed.get("options", "").strip())
            options = tuple(dict.fromkeys(_number(text, "options") for text in texts if text))
            if not 2 <= len(options) <= _MOST_OPTIONS:
                message = f"Type from 2 to {_MOST_OPTIONS} numbers, as 12; 16; 20."
                raise _fault(message, "options")
            return Varying(options=options)
        case "percent":
            percent = _number(typed.get("percent", "").rstrip(" %"), "percent")
            if not 0 < percent <= _MOST_PERCENT:
                raise _fault(f"Type a number above 0, up to {_MOST_PERCENT}.", "percent")
            return Varying(percent=percent)
    return "fixed"


def _range(typed: Mapping[str, str]) -> Varying:
    low, high = (_number(typed.get(name, ""), name) for name in ("low", "high"))
    if low >= high:
        raise _fault("This must be above the lowest value.", "high")
    step = _number(typed["step"], "step") if typed.get("step", "").strip() else None
    if step is not None and not 0 < step <= (high - low) * (1 + 1e-9):
        raise _fault("The step must be above 0, and no larger than the range.", "step")
    return Varying(range=(low, high), step=step)


def _number(text: str, field: str) -> float:
    if isinstance(number := as_number(text), int | float):
        return number
    if re.fullmatch(r"[-−]?[0-9]{1,3},[0-9]{3}", text := text.strip()):
        plain, decimal = text.replace(",", ""), text.replace(",", ".")
        raise _fault(f"This can be read in two ways. Type {plain} or {decimal}.", field)
    raise _fault("Type a number without its unit, as 2.5.", field)


def _spread_of(draw: Draw | None) -> float:
    return (max(draw.together, draw.share) if draw else 0) or SPREADS[0]


def _fault(message: str, field: str) -> KeelmarkError:
    return KeelmarkError(message).in_a_form(message, field)
