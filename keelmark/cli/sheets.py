"""`keelmark sheet` and `keelmark mark`."""

from pathlib import Path

from grader.marking.rules import DEFAULT_RULES
from grader.sheets.practice import holds_work, mark_sheet, write_practice_sheet
from keelmark.cli import output
from keelmark.cli.options import Ask, Encoding, Give, OptionalWhole, Whole, Working
from problems.catalogue import open_question, question_name
from problems.errors import Fault, InputError, KeelmarkError
from problems.generate import variant_of


def sheet(
    problem: str,
    /,
    *,
    seed: Whole,
    out: Path,
    ask: Ask = None,
    give: Give = None,
    working: Working = "tables",
    solved: bool = False,
    replace: bool = False,
    encoding: Encoding = None,
) -> None:
    """Write an answer sheet for one problem.

    Parameters
    ----------
    problem
        A bank id, or the path of a template.
    seed
        Picks the numbers.
    out
        The file to write: .csv, .tsv, .xlsx, .toml or .json.
    solved
        Fill in the right answers.
    replace
        Write over the file, even if it holds someone's work.
    """
    if not replace and holds_work(out, encoding):
        message = "the file holds work that would be lost. Choose another name, or add --replace."
        raise InputError(Fault(str(out), message))
    name = question_name(problem, ask, give)
    write_practice_sheet(name, seed, out, solved, encoding, free_working=working == "free")
    output.warn(f"Wrote {out}." + ("" if solved else f" Fill it in, then: keelmark mark {out}"))


def mark(
    file: Path,
    /,
    *,
    json: bool = False,
    problem: str | None = None,
    seed: OptionalWhole = None,
    ask: Ask = None,
    give: Give = None,
    encoding: Encoding = None,
) -> None:
    """Mark a sheet that "keelmark sheet" wrote.

    Parameters
    ----------
    file
        The sheet, as the student saved it.
    json
        Print the score and every cell's verdict as JSON.
    problem
        With --seed: mark it as this problem, whatever the sheet says.
    seed
        With --problem: the seed that was issued.
    """
    if (problem is None) != (seed is None):
        raise KeelmarkError("give --problem and --seed together, or neither.")
    if (ask or give) and problem is None:
        raise KeelmarkError("--ask and --give go with --problem. A sheet says itself what it asks.")
    variant = None
    if problem is not None:
        variant = variant_of(
            open_question(question_name(problem, ask, give), encoding=encoding), seed
        )
    report = mark_sheet(file, DEFAULT_RULES, variant, encoding)
    if json:
        output.show_json({"seed": report.variant.seed, **report.to_json()})
        return
    from grader.render.script_blocks import report_blocks
    from grader.render.text_drawer import InTerminal

    output.show(InTerminal(report_blocks(report)))
