"""The pack's statistics: the spread of marks, how each part worked, and the draws."""

from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import shorten

from grader.analysis import harder_draws as draws
from grader.analysis.class_report import mark_bands, spread
from grader.analysis.class_tally import FEWEST_TO_CORRELATE, Marks, ProblemTally
from grader.render.pdf.plain_report import Block, Entry, bars, note, paragraph, percent, table
from grader.results.record import Results
from problems.numbers import show_marks

_Comparison = tuple[str, list[draws.Split], Marks]


def spread_of_marks(results: Results) -> Iterator[Block]:
    marked = [one for one in results.students if one.score is not None]
    scores = [one.score or 0 for one in marked]
    figures = {name.capitalize(): show_marks(value) for name, value in spread(scores).items()}
    yield table(
        ("Marked", *figures, "Out of"),
        [(str(len(scores)), *figures.values(), show_marks(results.out_of))],
    )
    tenths = [f"{low}–{low + 10}" for low in range(0, 100, 10)]
    yield bars(mark_bands(scores, results.out_of), tenths, "Candidates, by percentage of the marks")
    counts = []
    if results.pass_mark is not None:
        passed, line = sum(bool(one.passed) for one in marked), show_marks(results.pass_mark)
        counts += [
            ("Pass", f"{line} or more", passed),
            ("Fail", f"under {line}", len(marked) - passed),
        ]
    grades = Counter(one.grade for one in marked)
    counts += [(f"Grade {g}", f"from {show_marks(m)}", grades[g]) for g, m in results.bands.items()]
    if counts:
        rows = [(name, marks, str(n), percent(n / len(marked))) for name, marks, n in counts]
        yield table(("Result", "Marks", "Candidates", "Share"), rows)


def facility_and_discrimination(problems: Sequence[ProblemTally]) -> Iterator[Block]:
    yield paragraph(
        "Facility is the mean share of the marks. Discrimination is the correlation with the marks "
        "on the rest of the paper: under 0.2, a part tells little of who is strong. It is rough "
        f"under 30 scripts, and is not given under {FEWEST_TO_CORRELATE}, or where marks do not "
        "vary. A problem without lettered parts is taken by its steps and tables."
    )
    rows = []
    for form in (form for problem in problems if problem.slot.marks for form in problem.forms):
        rows.append(_tally_row(form.heading, form.marks, "total"))
        rows += [_tally_row(label, marks, "") for label, marks in form.parts()]
    yield table(("", "Scripts", "Facility", "Discrimination"), rows, wide=0)


def _tally_row(label: str, tally: Marks, style: str) -> list[Entry]:
    found = tally.discrimination
    discrimination = "–" if found is None else f"{round(found, 2) + 0:.2f}".replace("-", "−")
    label = shorten(label, 160, placeholder=" …")
    texts = (label, str(len(tally.shares)), percent(tally.facility or 0), discrimination)
    return [(text, style) for text in texts]


def harder_draws(problems: Sequence[ProblemTally]) -> Iterator[Block]:
    comparisons = list(_comparisons(problems))
    gaps = {
        name: draws.largest_gap(splits, tally.shares, tally.rest, len(comparisons))
        for name, splits, tally in comparisons
    }
    if real := [name for name, gap in gaps.items() if gap and gap.is_real]:
        yield note("Some draws were harder than chance explains:", "; ".join(real) + ".", "wrong")
    elif any(gaps.values()):
        unseen = "A gap smaller than the last column's could go unseen in a class of this size."
        yield note("No draw is shown to be harder than another.", unseen)
    else:
        needed = f"It takes {draws.FEWEST_A_SIDE} scripts on each side of a comparison."
        yield note("The class is too small to tell.", needed)
        return
    yield paragraph(
        "For each problem, the candidates were split in two by each thing that was drawn: the "
        "alternative or form, a given above or below its median, a table's length. The gap is "
        "between the two sides' mean marks, as a share of the problem, after allowing for their "
        "marks on the rest of the paper. The split that stands out most is shown. The limit of "
        "chance comes from shuffling the marks, and is set so that a paper of fair draws passes it "
        f"anywhere no more than once in {round(1 / draws.LEVEL)}."
    )
    rows = [_gap_row(name, gap) for name, gap in gaps.items()]
    headings = ("", "Lower marks with", "Than with", "Gap", "Limit of\nchance")
    yield table(headings, rows, wide=(0, 1, 2))


def _gap_row(name: str, gap: draws.Gap | None) -> list[Entry]:
    if gap is None:
        return [name, "too few to compare", "", "", ""]
    if gap.size < 1e-9:
        return [name, "no gap", "", "", ""]
    texts = (name, gap.harder, gap.easier, percent(gap.size, 1), percent(gap.by_chance, 1))
    return [(text, "wrong" * gap.is_real) for text in texts]


def _comparisons(problems: Sequence[ProblemTally]) -> Iterator[_Comparison]:
    for position in dict.fromkeys(problem.position for problem in problems if problem.slot.marks):
        forms = [
            form for problem in problems if problem.position == position for form in problem.forms
        ]
        slot, titles = forms[0].slot, [form.title for form in forms]
        if len(set(titles)) < len(titles):
            titles = [f"{form.title} (alternative {form.alternative + 1})" for form in forms]
        if forms[1:]:
            together, kinds = Marks(), []
            for title, form in zip(titles, forms, strict=True):
                together.shares += form.marks.shares
                together.rest += form.marks.rest
                kinds += [title] * len(form.attempts)
            what = "alternatives" if slot.templates[1:] else "forms"
            yield f"Problem {slot.id}: its {what}", [*draws.splits_by_kind(kinds)], together
        for title, form in zip(titles, forms, strict=True):
            givens = [attempt.draw(position).givens for attempt in form.attempts]
            splits = draws.splits_by_givens(slot.templates[form.alternative], givens)
            yield f"Problem {slot.id}: {title}", [*splits], form.marks
