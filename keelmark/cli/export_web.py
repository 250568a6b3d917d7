"""`keelmark export web` and `export scorm`: practice and homework in a browser."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cyclopts import Parameter

from grader.render.plurals import counted
from keelmark.cli.options import (
    Encoding,
    FirstSeed,
    OptionalWhole,
    Units,
    Variants,
    Workers,
    ZipFile,
)
from keelmark.cli.output import progress, quoted, say, warn, warn_of

if TYPE_CHECKING:
    from grader.platforms.web.static_site import Homework, Site


@Parameter(name="*")
@dataclass(frozen=True)
class SiteOptions:
    variants: Variants = 200
    seed: FirstSeed = 1
    units: Units = None
    runtime: Path | None = None
    """Keep the downloads in this folder, which can be copied to a machine that is offline."""
    workers: Workers = None
    encoding: Encoding = None


_DEFAULTS = SiteOptions()


def web(*problems: str, out: Path, options: SiteOptions = _DEFAULTS) -> None:
    """Write a practice site for any file host, which marks in the browser.

    The key is in the page, so this is for practice and low-stakes homework.

    Parameters
    ----------
    problems
        Bank ids or templates' paths, or one exam file. Unless set, the whole bank.
    out
        The folder to write.
    """
    from grader.platforms.web.site_folder import check_folder, write_site
    from grader.platforms.web.static_site import TRUST

    check_folder(out)
    site = _build(problems, options)
    write_site(site, out)
    say(f"Wrote {out} {_contents(site, sum(map(len, site.files.values())))}")
    say("Copy the folder to any file host. To try it here, open http://localhost:8000 after:")
    say(f"  python -m http.server --bind 127.0.0.1 --directory {quoted(out)}")
    warn_of(site.warnings)
    warn(TRUST)


def scorm(
    *problems: str,
    out: ZipFile,
    checks: OptionalWhole = None,
    no_hints: bool = False,
    options: SiteOptions = _DEFAULTS,
) -> None:
    """Write homework as a SCORM 1.2 activity, which reports to the gradebook.

    The key is in the page, so this is for practice and low-stakes homework.

    Parameters
    ----------
    problems
        Bank ids or templates' paths, or one exam file. Unless set, the whole bank.
    checks
        How many checks a student gets for each problem. Unless set, any number. The best counts.
    no_hints
        Give no hints. Otherwise, a value that a hint gives away earns nothing.
    """
    from grader.files.atomic_write import write_bytes
    from grader.platforms.web.scorm import scorm_zip
    from grader.platforms.web.static_site import TRUST, Homework

    site = _build(problems, options, Homework(checks, not no_hints))
    export = scorm_zip(site)
    write_bytes(out, export.content)
    say(f"Wrote {out} {_contents(site, len(export.content))}")
    say('Add it to the course as a "SCORM package". The grade that it reports is a percentage.')
    warn_of(export.warnings)
    warn(TRUST)


def _build(
    problems: Sequence[str], options: SiteOptions, homework: "Homework | None" = None
) -> "Site":
    from grader.platforms.web.static_site import build_site

    with progress("Drawing problems") as report:
        return build_site(problems, homework=homework, progress=report, tell=warn, **vars(options))


def _contents(site: "Site", size: int) -> str:
    problems, variants = counted(len(site.boxes), "problem"), counted(site.variants, "variant")
    return f"with {problems} in {variants}: {size / 1e6:.1f} MB."
