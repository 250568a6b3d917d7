"""`practice` and `take`, the only commands that load the terminal app."""

from pathlib import Path

from keelmark.cli.options import Ask, Give, OptionalWhole, Working
from keelmark.cli.output import say, warn
from keelmark.cli.terminal_start import open_practice, require_terminal
from problems.catalogue import question_name
from problems.errors import KeelmarkError


def practice(
    problem: str | None = None,
    *,
    seed: OptionalWhole = None,
    ask: Ask = None,
    give: Give = None,
    working: Working = "tables",
) -> int | None:
    """Practise in the terminal app.

    Parameters
    ----------
    problem
        A bank id, a template, or a folder of templates. Without it, the whole bank.
    seed
        Picks the numbers. The same seed opens the same work again.
    """
    if (ask or give) and problem is None:
        raise KeelmarkError('name the problem to ask this of. "keelmark list" shows the bank.')
    return open_practice(problem and question_name(problem, ask, give), seed, working == "free")


def take(file: Path) -> int | None:
    """Sit an issued exam in the terminal app.

    Parameters
    ----------
    file
        The sheet that you were issued, or the folder that holds it.
    """
    require_terminal("take", "the sheet can also be filled in a spreadsheet")
    from tui.exam.app import ExamApp
    from tui.exam.sitting import Sitting

    sitting = Sitting(file)
    app = ExamApp(sitting)
    app.run()
    if sitting.is_handed_in:
        say(f"Submit this file: {sitting.hand_in_path}")
    elif sitting.hand_in_path.exists():
        warn(
            f"{sitting.hand_in_path.name} does not hold your latest answers. "
            "Run the same command again, and press Ctrl+S to hand them in."
        )
    else:
        warn("Not handed in yet. Run the same command again to carry on; Ctrl+S hands in.")
    return app.return_code
