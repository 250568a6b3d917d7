"""`keelmark exam pack`."""

from pathlib import Path

from keelmark.cli.options import Encoding
from keelmark.cli.output import progress, quoted, say, warn


def pack(results: Path, /, *, out: Path, encoding: Encoding = None) -> None:
    """Make one PDF: the moderator's copy before the exam, or the external examiner's pack after it.

    Parameters
    ----------
    results
        The results folder, from grade. Or, for the moderator's copy, the exam's folder, from build.
    out
        The PDF to write.
    """
    from grader.analysis.examiner_pack import write_pack
    from grader.analysis.moderators_copy import is_exam_folder, write_moderators_copy
    from grader.grading.marked_class import reopened

    if is_exam_folder(results):
        write_moderators_copy(results, out)
        say(f"Wrote {out}, the moderator's copy. It holds answers, so keep it from students.")
        return
    with reopened(results, progress, encoding) as marked:
        write_pack(marked, out)
    say(f"Wrote {out}. It holds answers and marks, so keep it from students.")
    if marked.results.pass_mark is None:
        warn("It has no borderline scripts, since the exam file sets no pass_mark under [grades].")
    if marked.results.review:
        warn(
            f"Its cover lists what is yet to be settled in: keelmark exam review {quoted(results)}"
        )
