"""The two Keelmarks that are compared: this working tree, and the release in a venv of its own."""

import os
import re
import subprocess
import sys
import time
import venv
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

RELEASE = "92f9b9550c2941e02296309578587cebeb42fd91"
"""Unless a DEVELOPERS.md names another."""
ROOT = Path(__file__).resolve().parents[1]


class Run(NamedTuple):
    seconds: float
    """Of CPU, workers included. Windows does not count those, so there it is the time waited."""
    megabytes: float
    """The peak of all its processes together, or 0 where the system does not show it."""


@dataclass(frozen=True)
class Installation:
    python: Path
    source: Path | None = None

    @property
    def command(self) -> list[str]:
        return [str(self.python), "-m", "keelmark"]

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"PYTHONPATH": str(self.source or "")}

    def keelmark(self, folder: Path, *words: object) -> Run:
        """One whole command. `folder` holds no source, which `python -m` would prefer."""
        command, start, peak = [*self.command, *map(str, words)], _clock(), 0.0
        with (
            (folder / "stderr.txt").open("wb") as errors,
            subprocess.Popen(
                command, cwd=folder, env=self.environment, stdout=subprocess.DEVNULL, stderr=errors
            ) as process,
        ):
            while process.poll() is None:
                peak = max(peak, _megabytes(process.pid))
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
        if process.returncode:
            said = (folder / "stderr.txt").read_text(encoding="utf-8", errors="replace")
            raise SystemExit(f"{' '.join(command)} ended with {process.returncode}.\n{said}")
        return Run(_clock() - start, peak)

    def api(self, *words: object) -> str:
        """What `api_workloads.py` prints."""
        script = Path(__file__).with_name("api_workloads.py")
        command = [str(self.python), str(script), *map(str, words)]
        return subprocess.check_output(command, env=self.environment, encoding="utf-8")


PRESENT = Installation(Path(sys.executable), ROOT)


def named_release() -> str:
    """The first commit in a paragraph of DEVELOPERS.md that speaks of the release."""
    with suppress(FileNotFoundError):
        for paragraph in (ROOT / "DEVELOPERS.md").read_text(encoding="utf-8").split("\n\n"):
            if commit := re.search(r"(?is)release.*?\b((?=[a-f]*\d)[0-9a-f]{7,40})\b", paragraph):
                return commit[1]
    return RELEASE


def install(revision: str) -> Installation:
    """Under build/, where it is kept for the next run."""
    commit = _git("rev-parse", "--verify", f"{revision}^{{commit}}")
    home = ROOT / "build" / f"release-{commit[:12]}-{sys.implementation.cache_tag}"
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (done := home / "installed").exists():
        print(f"Installing {commit[:12]} in {home}", file=sys.stderr)
        venv.create(home, clear=True, with_pip=True)
        _git("archive", "--prefix=keelmark/", f"--output={home / 'source.tar.gz'}", commit)
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        environment = Installation(python).environment
        subprocess.run([*pip, "source.tar.gz"], cwd=home, env=environment, check=True)
        done.touch()
    return Installation(python)


def _git(*words: str) -> str:
    run = subprocess.run(["git", *words], cwd=ROOT, capture_output=True, encoding="utf-8")
    if run.returncode:
        raise SystemExit(
            f"git {' '.join(words)}: {run.stderr.strip()}\n"
            "The benchmarks need a clone with the release's commit in it, or another --release."
        )
    return run.stdout.strip()


def _clock() -> float:
    if sys.platform == "win32":
        return time.time()
    import resource

    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _megabytes(pid: int) -> float:
    """Resident in a process and its children."""
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{pid}/status").read_text(encoding="utf-8")
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text(encoding="utf-8").split()
        own = int(status.split("VmRSS:")[1].split()[0]) * 1024 / 1e6
        return own + sum(_megabytes(int(child)) for child in children)
    return 0.0
