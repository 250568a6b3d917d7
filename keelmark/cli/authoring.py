"""The commands for people who write problems."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from keelmark.cli import BAD_INPUT
from keelmark.cli.options import Ask, Encoding, Give, Whole, Workers
from keelmark.cli.output import progress, quoted, say, show_json, warn
from problems.errors import Fault, KeelmarkError

if TYPE_CHECKING:
    from grader.authoring.check.findings import Checkup
    from grader.authoring.workbook.importing import Imported

FAULTS_FOUND = 1


def new(
    file: Path,
    /,
    *,
    source: Annotated[str | None, Parameter(name="--from")] = None,
    ask: Annotated[list[str] | None, Parameter(negative=())] = None,
    encoding: Encoding = None,
) -> None:
    """Start a template of your own, or make one from your spreadsheet.

    Parameters
    ----------
    file
        The .toml file to write. It must not exist yet.
    source
        Your worked spreadsheet (.xlsx or .ods); or a problem to copy, by bank id or path.
    ask
        The spreadsheet's answers, as B12,B20:B24 or "'Tab two'!C4", or defined names. Only what
        they need is imported. Unless set, the first tab's labelled results.
    """
    from grader.authoring.new_template import WORKBOOK_SUFFIXES, start_from_workbook, start_template
    from problems.catalogue import bank_ids

    if source and source.lower().endswith(WORKBOOK_SUFFIXES):
        imported = start_from_workbook(file, Path(source), ask)
        template = imported.template
        _say_guesses(imported)
    elif ask is not None:
        raise KeelmarkError("--ask names cells of a spreadsheet. Give one, as --from work.xlsx.")
    else:
        template = start_template(file, source, encoding)
    say(f'Wrote {file}, with the id "{template.id}". Edit it, and try it with:')
    say(f"  keelmark solve {quoted(file)} --seed 1\n  keelmark check {quoted(file)}")
    if template.id in bank_ids():
        warn(f'The bank has a "{template.id}" too. Change the id if an exam is to hold both.')
    if template.file.solver:
        warn(
            f'Line {template.document.lines["solver",]} keeps solver = "{template.file.solver}", '
            "which checks every answer against the physics of the original. Remove that line if "
            "you rename givens or change what is worked out."
        )


def _say_guesses(imported: "Imported") -> None:
    from grader.render.plurals import counted

    say(f"The title: {imported.template.title}")
    if imported.guesses:
        say('The givens. To overrule a guess, note "80 to 140 step 5" or "fixed" by its cell.')
        widths = [min(32, max(len(guess[n]) for guess in imported.guesses)) for n in (0, 1)]
        for place, name, how in imported.guesses:
            say(f"  {place:{widths[0]}}  {name:{widths[1]}}  {how}")
    for part in imported.parts:
        say(f"Part {part}.")
    if not imported.varies:
        warn("No given varies, so all students get the same numbers. Note ranges for some.")
    warn(*imported.outline.remarks)
    say(f"With the workbook's numbers it gives the same {counted(imported.proved, 'answer')}.")


def check(
    *problems: Annotated[str, Parameter(name="PROBLEM")],
    seeds: Whole = 200,
    ask: Ask = None,
    give: Give = None,
    json: bool = False,
    workers: Workers = None,
    encoding: Encoding = None,
) -> int:
    """Test templates over many seeds. Exits with 1 on faults, and 2 if a file cannot be read.

    Parameters
    ----------
    problems
        Bank ids or paths of templates. With none, the whole bank, without its ranges.
    seeds
        How many seeds to try, from 0 up.
    json
        Print the findings as JSON.
    """
    from grader.authoring.check.checkup_text import checkup_text, summary_text
    from problems.catalogue import bank_ids, question_name

    if seeds < 1:
        raise KeelmarkError("--seeds must be 1 or more.")
    if (ask or give) and not problems:
        raise KeelmarkError('name the problem to ask this of. "keelmark list" shows the bank.')
    names = [question_name(problem, ask, give) for problem in problems]
    checkups = []
    for checkup in _checkups(names or bank_ids(), seeds, workers, encoding, json):
        checkups.append(checkup)
        if not checkup.readable:
            for fault in checkup.faults:
                warn(str(Fault(checkup.file, fault.message, fault.place, fault.line)))
        elif not json:
            say(checkup_text(checkup, with_ranges=bool(problems)))
    if json:
        show_json([asdict(checkup) for checkup in checkups])
    elif summary := summary_text(checkups):
        say(f"\n{summary}")
    if not all(checkup.readable for checkup in checkups):
        return BAD_INPUT
    return FAULTS_FOUND if any(checkup.faults for checkup in checkups) else 0


def _checkups(
    names: Sequence[str], seeds: int, workers: int | None, encoding: str | None, json: bool
) -> Iterable["Checkup"]:
    """Checkups that are printed as they come need no other sign of progress."""
    from grader.authoring.check.checkup import check_problem, check_problems

    if len(names) > 1 and not json:
        return check_problems(names, seeds, workers, encoding=encoding)
    with progress("Checking") as report:
        if len(names) == 1:
            return [check_problem(names[0], seeds, report, encoding)]
        return list(check_problems(names, seeds, workers, report, encoding))


def schema(
    name: Literal["template", "exam", "course", "mark", "results", "record", "check"], /
) -> None:
    """Print the JSON Schema of a file or of JSON output.

    Parameters
    ----------
    name
        A file that you write, or a command's JSON. "exam grade" writes results and record.
    """
    from grader.authoring.schemas import json_schema

    show_json(json_schema(name))
