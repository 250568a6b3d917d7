"""Packages pinned by version and hash, fetched through the user's own npm and pip, and kept."""

import io
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable, Sequence
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from platformdirs import user_cache_path

from grader.files.atomic_write import write_bytes
from problems.errors import Fault, InputError, KeelmarkError

_TIMEOUT_SECONDS = 600
_WHEELS_FOR = ("--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32")


class Pin(NamedTuple):
    request: str
    """As npm or pip takes it."""
    file: str
    sha256: str


PYODIDE = Pin(
    "pyodide@314.0.8",
    "pyodide-314.0.8.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
)
WHEELS = (
    Pin(
        "pydantic==2.14.4",
        "pydantic-2.14.4-py3-none-any.whl",
        "653a2ad9f6d8858529c77c72717d0ea991d6c6837fe683246b2f4b2bbfc3fadc",
    ),
    Pin(
        "pydantic-core==2.50.5",
        "pydantic_core-2.50.5-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
        "b2910ec0fa5aeb9bef70156f2b79f4783978fdcfaa7b2f1b5d1814458d2e79a1",
    ),
    Pin(
        "annotated-types==0.8.0",
        "annotated_types-0.8.0-py3-none-any.whl",
        "f072f4d804ea359e4eaf198b1af7a8b0943881a87f31bb764f8bf219bb9419e0",
    ),
    Pin(
        "typing-extensions==4.16.0",
        "typing_extensions-4.16.0-py3-none-any.whl",
        "481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8",
    ),
    Pin(
        "typing-inspection==0.4.5",
        "typing_inspection-0.4.5-py3-none-any.whl",
        "bc210535442b39e1bf2805e0c7a17dfd6a4ace760c84c7f7d16245d23a6b1c39",
    ),
)


def cache_folder() -> Path:
    return user_cache_path("keelmark", appauthor=False) / "web"


def downloaded(
    pins: Sequence[Pin], folder: Path | None = None, tell: Callable[[str], None] = lambda _: None
) -> dict[Pin, bytes]:
    """Each package's file, from the folder or else into it. Every hash is checked every time."""
    folder = folder or cache_folder()
    if folder.is_file():
        raise InputError(Fault(str(folder), "this is a file. Name the folder that holds it."))
    if missing := [pin for pin in pins if not (folder / pin.file).is_file()]:
        tell(f"Fetching the browser's Python into {folder}. This is done once.")
        for pin in missing:
            write_bytes(folder / pin.file, _fetch(pin, folder))
    contents = {pin: (folder / pin.file).read_bytes() for pin in pins}
    for pin, content in contents.items():
        if sha256(content).hexdigest() != pin.sha256:
            message = "this file is damaged or has been changed. Delete it, and export again."
            raise InputError(Fault(str(folder / pin.file), message))
    return contents


def npm_files(package: bytes, *names: str) -> list[bytes]:
    with tarfile.open(fileobj=io.BytesIO(package)) as archive:
        files = (archive.extractfile(f"package/{name}") for name in names)
        return [file.read() for file in files if file]


def _fetch(pin: Pin, folder: Path) -> bytes:
    def failure(reason: str) -> KeelmarkError:
        return KeelmarkError(
            f"{pin.request} is not in {folder}, and could not be fetched. {reason}\n"
            "Or export once with --runtime DIR on a machine that is online, copy DIR to this "
            "one, and add --runtime DIR here."
        ).in_a_form(
            "The first SCORM file needs a download of the Python that runs in a browser, and "
            f"{pin.request} could not be fetched. Show this to your IT service: {reason}"
        )

    is_wheel = pin.file.endswith(".whl")
    tool = "pip" if is_wheel else "npm"
    with TemporaryDirectory() as scratch:
        command = _pip_download(scratch) if is_wheel else _npm_pack(scratch)
        if command is None:
            raise failure(f"Install {'pip' if is_wheel else 'Node.js, which brings npm'}.")
        advice = f"Check the network, and {tool}'s settings for a proxy or a registry."
        try:
            run = subprocess.run(
                [*command, pin.request],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_TIMEOUT_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise failure(f"{tool} did not finish ({type(error).__name__}). {advice}") from None
        if run.returncode or not (file := Path(scratch, pin.file)).is_file():
            said = "".join(f"\n  {line[:200]}" for line in run.stderr.strip().splitlines()[:6])
            raise failure(f"{advice} It said:{said}" if said else advice)
        content = file.read_bytes()
    if sha256(content).hexdigest() != pin.sha256:
        raise failure(f"What {tool} fetched has the wrong hash. Check the registry that it uses.")
    return content


def _npm_pack(into: str) -> list[str] | None:
    npm = shutil.which("npm")
    return [npm, "pack", "--ignore-scripts", "--pack-destination", into] if npm else None


def _pip_download(into: str) -> list[str] | None:
    """An environment made by uv or pipx has no pip of its own."""
    other = shutil.which("pip3") or shutil.which("pip")
    pip = [sys.executable, "-m", "pip"] if find_spec("pip") else [other] if other else None
    options = ("--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary", ":all:")
    return pip and [*pip, "download", *options, *_WHEELS_FOR, "--dest", into]
