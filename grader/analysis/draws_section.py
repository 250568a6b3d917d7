"""The section of the pack that says whether some draws were harder than others."""

from collections.abc import Iterator, Sequence

from grader.analysis import harder_draws as draws
from grader.analysis.class_figures import FEWEST_TO_TRUST, percent
from grader.analysis.class_tally import Marks, ProblemTally
from grader.render.document import Block, Cell, Entry, Note, Paragraph, Table
from grader.render.numbering import printed_number

_Comparison = tuple[str, list[draws.Split], Marks]


def draws_section(all_forms: Sequence[ProblemTally]) -> Iterator[Block]:
    """Nothing, where the class is too small to show a gap."""
    comparisons = [c for c in _comparisons(all_forms) if len(c[2].shares) >= FEWEST_TO_TRUST]
    gaps = {
        name: draws.largest_gap(splits, tally.shares, tally.rest, len(comparisons))
        for name, splits, tally in comparisons
    }
    if real := [name for name, gap in gaps.items() if gap and gap.is_real]:
        yield Note("Some draws were harder than chance explains:", "; ".join(real) + ".", "wrong")
    elif any(gaps.values()):
        unseen = "A gap smaller than the last column's could go unseen in a class of this size."
        yield Note("No draw is shown to be harder than another.", unseen)
    else:
        return
    yield Paragraph(
        "For each problem, the candidates were split in two by each thing that was drawn: the "
        "alternative or form, a given above or below its median, a table's length. The gap is "
        "between the two sides' mean marks, as a share of the problem, after allowing for their "
        "marks on the rest of the paper. The split that stands out most is shown. The limit of "
        "chance comes from shuffling the marks, and is set so that a paper of fair draws passes it "
        f"anywhere no more than once in {round(1 / draws.LEVEL)}."
    )
    rows = [_gap_row(name, gap) for name, gap in gaps.items()]
    headings = ("", "Lower marks with", "Than with", "Gap", "Limit of\nchance")
    yield Table(headings, rows, wide=(0, 1, 2))


def _gap_row(name: str, gap: draws.Gap | None) -> list[Entry]:
    if gap is None:
        return [name, "too few to compare", "", "", ""]
    if gap.size < 1e-9:
        return [name, "no gap", "", "", ""]
    texts = (name, gap.harder, gap.easier, percent(gap.size, 1), percent(gap.by_chance, 1))
    return [Cell(text, "wrong") if gap.is_real else text for text in texts]


def _comparisons(all_forms: Sequence[ProblemTally]) -> Iterator[_Comparison]:
    for position in dict.fromkeys(form.position for form in all_forms if form.slot.marks):
        forms = [form for form in all_forms if form.position == position]
        slot = forms[0].slot
        if forms[1:]:
            together, kinds = Marks(), []
            for form in forms:
                together.shares += form.marks.shares
                together.rest += form.marks.rest
                kinds += [form.title] * len(form.attempts)
            what = "alternatives" if slot.templates[1:] else "forms"
            yield (
                f"Problem {printed_number(slot.id)}: its {what}",
                [*draws.splits_by_kind(kinds)],
                together,
            )
        for form in forms:
            givens = [attempt.draw(position).givens for attempt in form.attempts]
            splits = draws.splits_by_givens(slot.templates[form.alternative], givens)
            yield form.heading, [*splits], form.marks
