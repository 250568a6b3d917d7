"""`keelmark show` and `keelmark solve`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from keelmark.cli import output
from keelmark.cli.options import Ask, Encoding, Give, OptionalWhole, Working
from problems.catalogue import open_problem
from problems.errors import KeelmarkError
from problems.generate import DEFAULT_SEED, variant_of, with_free_working
from problems.turning.asking import asking


def show(
    problem: str,
    /,
    *,
    seed: OptionalWhole = None,
    form: str | None = None,
    ask: Ask = None,
    give: Give = None,
    working: Working = "tables",
    quantities: bool = False,
    imperial: bool = False,
    booklet: bool = False,
    encoding: Encoding = None,
) -> None:
    """Show a question with its empty tables.

    Parameters
    ----------
    problem
        A bank id, or the path of a template.
    seed
        Picks the numbers; 1 unless given.
    form
        A name from "keelmark list --forms". Unless given, the seed picks the form.
    quantities
        List what can be asked and stated, in place of the question.
    imperial
        In feet and long tons.
    booklet
        Also print the ship's whole stability booklet.
    """
    from grader.render.booklet_tables import whole_booklet
    from grader.render.question_blocks import question_blocks
    from grader.render.text_drawer import InTerminal

    template = asking(open_problem(problem, encoding=encoding).in_form(form), ask, give)
    if quantities:
        from keelmark.cli.quantities import quantity_blocks

        output.show(InTerminal(quantity_blocks(template)))
        return
    variant = variant_of(template, seed, {"units": "imperial"} if imperial else None, "--imperial")
    if working == "free":
        variant = with_free_working(variant)
    if booklet and variant.ship is None:
        raise KeelmarkError(f"{problem} is not worked from a ship's booklet. Leave out --booklet.")
    appendix = whole_booklet(variant.ship) if booklet and variant.ship else []
    output.show(InTerminal(question_blocks(variant.question) + appendix))


def solve(
    problem: str | None = None,
    /,
    *,
    seed: OptionalWhole = None,
    form: str | None = None,
    ask: Ask = None,
    give: Give = None,
    given: Path | None = None,
    settings: Annotated[list[str] | None, Parameter(name="--set", consume_multiple=True)] = None,
    json: bool = False,
    encoding: Encoding = None,
) -> None:
    """Show a worked solution, for a seed's numbers or for your own.

    Parameters
    ----------
    problem
        A bank id, or the path of a template.
    seed
        Picks the numbers; 1 unless given. With your own numbers, it draws the rest.
    form
        A name from "keelmark list --forms". Unless given, the seed picks the form.
    given
        A TOML or JSON file of your own givens, by name.
    settings
        A given or a step of your own, as heel=12, areas=410,?,1420 or units=imperial. May be
        repeated.
    json
        Print the givens and the answers as JSON.
    """
    settings = list(settings or ())
    if problem is None:
        # --set takes all the words after it, and so the problem too if it comes later.
        problem = next((word for word in settings if "=" not in word), None)
        if problem is None:
            raise KeelmarkError('name the problem to solve. "keelmark list" shows the bank.')
        settings.remove(problem)
    template = asking(open_problem(problem, encoding=encoding).in_form(form), ask, give)
    own = None
    if given or settings:
        from keelmark.cli.givens_input import read_givens_file, read_settings

        own = read_givens_file(given, encoding) if given else {}
        own |= read_settings(template, settings, own.get("units"))
    if form and seed is None:
        seed = DEFAULT_SEED  # Own numbers alone would settle the form themselves.
    variant = variant_of(template, seed, own, str(given) if given else "--set")
    if json:
        identity = {"problem": variant.problem, "seed": variant.seed}
        output.show_json({**identity, "givens": variant.givens, "answers": variant.answers})
        return
    from grader.render.solution_blocks import solution_blocks
    from grader.render.text_drawer import InTerminal
    from problems import solution

    output.show(InTerminal(solution_blocks(solution.solve(variant))))
