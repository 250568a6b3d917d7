"""The Python that a page runs: Pyodide, pydantic, and Keelmark's own marker."""

import io
import json
import shutil
import subprocess
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from grader.files.atomic_write import write_bytes
from grader.platforms.archive import zip_bytes
from grader.platforms.web.downloads import PYODIDE, WHEELS, cache_folder, downloaded, npm_files
from grader.results.code_version import own_sources
from problems.catalogue import BANK, bank_ids
from problems.errors import KeelmarkError

PAGE = Path(__file__).with_name("page")

SOURCES = (
    *("problems/**/*.py", "reference/**/*.py", "grader/__init__.py", "grader/*/__init__.py"),
    *("grader/files/*.py", "grader/marking/**/*.py", "grader/render/*.py", "grader/exams/*.py"),
    *("grader/render/html/*.py", "grader/practice/*.py", "grader/platforms/web/*.py"),
)
"""What a page may import of Keelmark. It has no package but pydantic to build on."""
_UNUSED = ("pydantic/v1/", "pydantic/mypy.py")
# Moodle serves .mjs as plain text, which no browser will run.
_RENAMED = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "python_stdlib.zip": "python_stdlib.zip",
    "pyodide-lock.json": "pyodide-lock.json",
}
_NOTICE = (
    f"This folder holds the npm package {PYODIDE.request}, under the Mozilla Public License 2.0,\n"
    "with CPython, under the Python Software Foundation License. marker.zip holds Keelmark, under\n"
    "the MIT License, and pydantic and what it needs, each with its licence.\n"
)
_ZIPS = ("python_stdlib.zip", "marker.zip")
_TIMEOUT_SECONDS = 300


def runtime_files(folder: Path | None, tell: Callable[[str], None]) -> dict[str, bytes]:
    """By name. `folder` holds the downloads, in place of the cache."""
    packages = downloaded((PYODIDE, *WHEELS), folder, tell)
    files = dict(zip(_RENAMED.values(), npm_files(packages[PYODIDE], *_RENAMED), strict=True))
    # Without its list of packages, Pyodide has nothing to ask another host for.
    lock = {"info": json.loads(files["pyodide-lock.json"])["info"], "packages": {}}
    files |= {"pyodide-lock.json": json.dumps(lock).encode(), "NOTICE.txt": _NOTICE.encode()}
    marker = {
        name: content
        for wheel in WHEELS
        for name, content in _unzipped(packages[wheel]).items()
        if not name.startswith(_UNUSED) and not name.endswith(".pyi")
    }
    marker |= own_sources(SOURCES)
    fingerprint = sha256(repr((PYODIDE, marker)).encode()).hexdigest()[:16]
    # Beside the downloads, so that a machine that is offline needs no Node.js.
    kept = (folder or cache_folder()) / f"compiled-{fingerprint}.zip"
    with suppress(OSError, zipfile.BadZipFile):
        return files | _unzipped(kept.read_bytes())
    files["marker.zip"] = zip_bytes(marker)
    if not (compiled := _compiled(files)):
        tell("Node.js 18 or newer could not prepare the marker, so a first check will be slower.")
        return files
    with suppress(OSError, KeelmarkError):
        for old in kept.parent.glob("compiled-????????????????.zip"):
            old.unlink()
        write_bytes(kept, zip_bytes(compiled))
    return files | compiled


def _compiled(files: Mapping[str, bytes]) -> dict[str, bytes] | None:
    """The zips, with bytecode for all that the page imports. Only Pyodide itself can write it."""
    if not (node := shutil.which("node")):
        return None
    with TemporaryDirectory() as scratch:
        extras = {
            "package.json": b'{"type": "module"}',
            "sample.toml": (BANK / f"{bank_ids()[0]}.toml").read_bytes(),
            "start.js": (PAGE / "python" / "start.js").read_bytes(),
            "compile.js": Path(__file__).with_name("compile.js").read_bytes(),
        }
        for name, content in (*files.items(), *extras.items()):
            Path(scratch, name).write_bytes(content)
        try:
            subprocess.run(
                # Optimising the WebAssembly takes longer than this one run gains by it.
                [node, "--liftoff-only", "compile.js"],
                cwd=scratch,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=_TIMEOUT_SECONDS,
            )
            bytecode = _unzipped(Path(scratch, "bytecode.zip").read_bytes())
        except (OSError, subprocess.SubprocessError):
            return None
    return {name: zip_bytes(_with_bytecode(name, files[name], bytecode)) for name in _ZIPS}


def _with_bytecode(name: str, sources: bytes, bytecode: Mapping[str, bytes]) -> dict[str, bytes]:
    files = {}
    for path, source in _unzipped(sources).items():
        code = bytecode.get(f"{name}/{path}c")
        files[f"{path}c" if code else path] = code or source
    return files


def _unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
