"""Where the models come from: their publisher, or a folder that the instructor names."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from problems.errors import Fault, InputError

REPOSITORY = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
REVISION = "b8f84f0b80c529de40b4fbb3544b84fa7233a513"
DETECTOR_REPOSITORY = "PaddlePaddle/PP-OCRv6_small_det_onnx"
DETECTOR_REVISION = "28fe5895c24fd108c19eb3e8479f4ab385fbfc62"
NO_MODEL = "none"
_UNREAD_WORKING = "review shows handwritten working beside the key, with no error proposed"


class _Published(NamedTuple):
    repository: str
    revision: str
    files: tuple[str, ...]
    """The model comes last."""
    without_it: str


_RECOGNISER = _Published(
    REPOSITORY, REVISION, ("inference.yml", "inference.onnx"), "every written box goes to review"
)
_DETECTOR = _Published(DETECTOR_REPOSITORY, DETECTOR_REVISION, ("inference.onnx",), _UNREAD_WORKING)


def find_model(named: Path | None, warn: Callable[[str], None]) -> Path | None:
    """None where there is no model to be had, or none is wanted."""
    if named is None:
        return _published(_RECOGNISER, warn)
    if named == Path(NO_MODEL):
        return None
    found = [named] if named.is_file() else [*{*named.glob("*.onnx")} - {*_detectors(named)}]
    if len(found) != 1:
        message = "name an .onnx file, or a folder that holds just one, as the model."
        raise InputError(Fault(str(named), message))
    return found[0]


def find_detector(named: Path | None, warn: Callable[[str], None]) -> Path | None:
    """It finds the lines of free working, and is kept beside a recogniser that is named."""
    if named is None:
        return _published(_DETECTOR, warn)
    folder = named.parent if named.is_file() else named
    if len(found := _detectors(folder)) == 1:
        return found[0]
    warn(
        f"No one text detector is in {folder}, so {_UNREAD_WORKING}. Save inference.onnx of "
        f"{DETECTOR_REPOSITORY} there as detector.onnx, and grade again."
    )
    return None


def _detectors(folder: Path) -> list[Path]:
    return list(folder.glob("*det*.onnx"))


def _published(model: _Published, warn: Callable[[str], None]) -> Path | None:
    with suppress(Exception):
        return _download(model, is_offline=True)
    try:
        return _download(model, is_offline=False)
    except Exception as error:  # The client lets its HTTP library's own errors through.
        warn(_why_not(model, error))
    return None


def _download(model: _Published, is_offline: bool) -> Path:
    import huggingface_hub

    *_, path = (
        huggingface_hub.hf_hub_download(
            model.repository, name, revision=model.revision, local_files_only=is_offline
        )
        for name in model.files
    )
    return Path(path)


def _why_not(wanted: _Published, error: BaseException) -> str:
    """The client reports a refusal as a failure to connect, and keeps the refusal as its cause."""
    causes = [error]
    while cause := causes[-1].__cause__:
        causes.append(cause)
    replies = (getattr(cause, "response", None) for cause in causes)
    statuses = (reply.status_code for reply in replies if reply is not None)
    model = f"the handwriting model, {wanted.repository}, from Hugging Face"
    if status := next((status for status in statuses if 400 <= status < 500), None):
        return (
            f"The download of {model} was refused (HTTP {status}), so {wanted.without_it}. "
            "Your network may block it. Download it elsewhere, and name it with --model."
        )
    # A proxy that refuses gives no reply, but the last cause has its words.
    reason = " ".join(str(causes[-1]).split())[:200] or type(causes[-1]).__name__
    return (
        f"The download of {model} failed ({reason}), so {wanted.without_it}. "
        "Grade again when online, or name a copy with --model."
    )
