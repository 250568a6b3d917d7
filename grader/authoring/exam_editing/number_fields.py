"""A problem's numbers: as its template draws them, fixed, in a range, or from an earlier answer."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from grader.authoring.exam_editing.problem_in_hand import ProblemInHand
from grader.authoring.exam_editing.problem_list import links_in
from grader.authoring.exam_editing.sample import Sample
from grader.authoring.exam_editing.typed_values import (
    Fields,
    as_number,
    as_numbers,
    as_typed,
    is_number,
)
from grader.exams.schema import FORMAT
from grader.render.numbering import printed_number
from problems.compose.givens_text import positive_words
from problems.numbers import magnitude, round_to_figures, round_to_step, show_unit
from problems.template.imperial import feet_and_inches
from problems.turning.names import quantity_named
from problems.units import imperial_unit, metric_size

_SPREAD = 0.1
"""Of a range that is offered to start from, on each side of the sample's value."""
_BOXES = ("value", "options", "from", "to", "step")


class Number(NamedTuple):
    name: str
    label: str
    unit: str
    """Of a fixed value."""
    range_unit: str
    """Ranges are metric, even on a paper in feet. One that holds a single value is fixed."""
    metric_unit: str
    example: Any
    note: str
    modes: list[tuple[str, str]]

    @property
    def is_list(self) -> bool:
        return isinstance(self.example, list)


def numbers_of(problem: ProblemInHand, sample: Sample) -> list[Number]:
    stated = (name for name in problem.names("give") if "." not in name)
    changed = [*problem.entry.get("given", ()), *problem.entry.get("carry", ())]
    names = dict.fromkeys((*sample.givens, *stated, *changed))
    return [_number(problem, sample, name) for name in names]


def _number(problem: ProblemInHand, sample: Sample, name: str) -> Number:
    metric, given = sample.metric_unit(name), sample.template.file.given.get(name)
    example = sample.givens.get(name)
    if example is None and name in sample.variant.key:
        example = round_to_figures(sample.variant.key[name], 3)
    if sample.units == "imperial" and not _pins_in_feet(problem, sample):
        example = _scaled(example, metric_size(metric))
    quantity = quantity_named(sample.template, name)
    notes = [positive_words(quantity.positive)] if quantity and quantity.positive else []
    notes += (f"{as_typed(n)} is {word}" for word, n in (given.words if given else {}).items())
    unit = imperial_unit(metric) if _pins_in_feet(problem, sample) else metric
    range_unit = unit if _has_one_value(problem, name) else metric
    is_list = isinstance(example, tuple | list)
    can_vary = not is_list or bool(given and given.count)
    return Number(
        name,
        sample.label(name) or name,
        _shown(unit),
        _shown(range_unit),
        _shown(metric),
        list(example) if is_list and example is not None else example,
        ", ".join(notes),
        list(_modes(problem, name, can_vary)),
    )


def _shown(unit: str) -> str:
    return "" if unit == "1" else show_unit(unit)


def _has_one_value(problem: ProblemInHand, name: str) -> bool:
    values = problem.draft.get(*problem.path, "given", name, _mode(problem, name))
    return isinstance(values, list) and bool(values) and values.count(values[0]) == len(values)


def _modes(problem: ProblemInHand, name: str, can_vary: bool) -> Iterator[tuple[str, str]]:
    mode = _mode(problem, name)
    yield "own", "Drawn as usual"
    yield "fixed", "Fixed"
    if can_vary or mode in ("range", "options"):
        yield "range", "In a range"
        yield "options", "One of a few"
    if mode == "carried":
        links = (link for link in links_in(problem.draft, problem.index) if link.given == name)
        source = next((printed_number(link.number) for link in links), "?")
        yield mode, f"From problem {source}"
    if mode == "written":
        yield mode, "As the exam file says"


def _mode(problem: ProblemInHand, name: str) -> str:
    source = problem.entry.get("given", {}).get(name)
    if name in problem.entry.get("carry", ()):
        return "carried"
    if not isinstance(source, dict):
        return "own" if source is None else "fixed"
    return next((key for key in ("range", "options") if key in source), "written")


def number_fields(problem: ProblemInHand, sample: Sample) -> Fields:
    """The boxes of the modes that are not in use hold values to start from."""
    return {
        f"number:{number.name}:{box}": typed
        for number in numbers_of(problem, sample)
        for box, typed in _boxes(problem, sample, number).items()
    }


def _boxes(problem: ProblemInHand, sample: Sample, number: Number) -> Fields:
    mode, source = _mode(problem, number.name), problem.entry.get("given", {}).get(number.name)
    low, high, step = _usual_range(problem, sample, number)
    values = dict(zip(_BOXES, (number.example, [low, high], low, high, step), strict=True))
    if mode == "fixed":
        values["value"] = source
    elif mode == "options":
        values["options"] = source["options"]
    elif mode == "range":
        ends = source["range"] if isinstance(source["range"], list) else [source["range"]]
        values["from"], values["to"] = [*ends, "", ""][:2]
        values["step"] = source.get("step")
    given = sample.template.file.given.get(number.name)
    if given and given.feet_inches and number.unit == "ft":
        values["value"] = _in_feet_and_inches(values["value"])
    return {"mode": mode} | {box: as_typed(value) for box, value in values.items()}


def _in_feet_and_inches(value: Any) -> Any:
    """As the paper prints it, if that is exact."""
    if isinstance(value, list):
        return [_in_feet_and_inches(item) for item in value]
    is_exact = is_number(value) and 0 < value < 1000 and abs(12 * value - round(12 * value)) < 1e-9
    return feet_and_inches(value) if is_exact else value


def _usual_range(problem: ProblemInHand, sample: Sample, number: Number) -> tuple[Any, Any, Any]:
    given = sample.template.file.given.get(number.name)
    if given and given.range:
        return *given.range, given.step
    value = (number.example or [0])[0] if number.is_list else number.example
    if not value or isinstance(value, str):
        return None, None, given and given.step
    if _pins_in_feet(problem, sample):
        value *= metric_size(sample.metric_unit(number.name))
    step = (given and given.step) or 10.0 ** (magnitude(value) - 2)
    low, high = sorted(round_to_step(value * (1 + side * _SPREAD), step) for side in (-1, 1))
    return low, high, step


def change_numbers(problem: ProblemInHand, sample: Sample, changed: Fields) -> None:
    for number in numbers_of(problem, sample):
        prefix = f"number:{number.name}:"
        typed = {n.removeprefix(prefix): v for n, v in changed.items() if n.startswith(prefix)}
        boxes = _boxes(problem, sample, number) | typed
        if typed and boxes["mode"] not in ("carried", "written"):
            problem.set(("carry", number.name), None)
            problem.set(("given", number.name), _source(boxes, number))


def _source(boxes: Fields, number: Number) -> Any:
    if boxes["mode"] == "fixed":
        value = (as_numbers if number.is_list else as_number)(boxes["value"], number.unit)
        return "" if value is None else value
    # On a paper in feet, what is typed here may itself change the unit that it is read in.
    unit = number.unit if number.unit == number.metric_unit else ""
    if boxes["mode"] == "options":
        return {"options": as_numbers(boxes["options"], unit)}
    if boxes["mode"] == "range":
        ends = [as_number(boxes[end], unit) for end in ("from", "to")]
        source: dict[str, Any] = {"range": ["" if end is None else end for end in ends]}
        step = as_number(boxes["step"], unit)
        return source if step is None else source | {"step": step}
    return None


def _pins_in_feet(problem: ProblemInHand, sample: Sample) -> bool:
    """As `ExamFile.has_imperial_pins` says, for a file that may have faults."""
    is_turned = problem.names("ask") or problem.names("give") or problem.asks_by_part
    return sample.units == "imperial" and bool(problem.draft.get("format") == FORMAT or is_turned)


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_scaled(item, factor) for item in value)
    return value and round_to_figures(value * factor, 4)
