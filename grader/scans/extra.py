"""Whether `keelmark[scan]` is installed."""

import sys
from importlib.util import find_spec

from problems.errors import KeelmarkError

# Another Python's pip, which has no Keelmark, would look for that name on PyPI.
INSTALL = (
    f'Scans need an extra package. Install it: {sys.executable} -m pip install "keelmark[scan]"'
)
_MODULES = ("cv2", "huggingface_hub", "onnxruntime", "yaml", "zxingcpp")


def is_installed() -> bool:
    return all(map(find_spec, _MODULES))


def require() -> None:
    if not is_installed():
        raise KeelmarkError(INSTALL)
