"""Keelmark sets, marks and teaches the table calculations of ship hydrostatics.

The names in `__all__` are the public Python API. Every other module may change between releases.
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from grader.marking.report import CellReport, ErrorReport, FoundValue, LineReport, Report
    from grader.marking.rules import Rules, Verdict
    from keelmark.api import generate, list_problems, mark, mark_file
    from problems.errors import KeelmarkError
    from problems.variant import Variant

__version__ = "0.3.0"

__all__ = [
    "CellReport",
    "ErrorReport",
    "FoundValue",
    "KeelmarkError",
    "LineReport",
    "Report",
    "Rules",
    "Variant",
    "Verdict",
    "generate",
    "list_problems",
    "mark",
    "mark_file",
]

# Imported on first use, so that the command line starts quickly. The quickest come first.
_MODULES = ("problems.errors", "grader.marking.report", "keelmark.api")


def _refuse_shadowed_packages() -> None:
    """A script called grader.py would otherwise be imported in place of our own `grader`."""
    for package in ("grader", "problems", "reference"):
        origin = getattr(find_spec(package), "origin", None)
        ours = Path(__file__).parent.with_name(package) / "__init__.py"
        if origin and Path(origin).resolve() != ours.resolve():
            raise ImportError(f'{origin} hides Keelmark\'s own package "{package}". Rename it.')


_refuse_shadowed_packages()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'keelmark' has no attribute {name!r}")
        home = next(module for module in map(import_module, _MODULES) if hasattr(module, name))
        value = globals()[name] = getattr(home, name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
