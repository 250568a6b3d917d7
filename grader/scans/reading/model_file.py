"""Where the recogniser comes from: its publisher, or a folder that the instructor names."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from problems.errors import Fault, InputError

REPOSITORY = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
REVISION = "b8f84f0b80c529de40b4fbb3544b84fa7233a513"
NO_MODEL = "none"


def find_model(named: Path | None, warn: Callable[[str], None]) -> Path | None:
    """None where there is no model to be had, or none is wanted."""
    if named is None:
        return _published(warn)
    if named == Path(NO_MODEL):
        return None
    found = [named] if named.is_file() else list(named.glob("*.onnx"))
    if len(found) != 1:
        message = "name an .onnx file, or a folder that holds just one, as the model."
        raise InputError(Fault(str(named), message))
    return found[0]


def _published(warn: Callable[[str], None]) -> Path | None:
    with suppress(Exception):
        return _download(is_offline=True)
    try:
        return _download(is_offline=False)
    except Exception as error:  # The client lets its HTTP library's own errors through.
        warn(_why_not(error))
    return None


def _download(is_offline: bool) -> Path:
    import huggingface_hub

    _, model = (
        huggingface_hub.hf_hub_download(
            REPOSITORY, name, revision=REVISION, local_files_only=is_offline
        )
        for name in ("inference.yml", "inference.onnx")
    )
    return Path(model)


def _why_not(error: BaseException) -> str:
    """The client reports a refusal as a failure to connect, and keeps the refusal as its cause."""
    causes = [error]
    while cause := causes[-1].__cause__:
        causes.append(cause)
    replies = (getattr(cause, "response", None) for cause in causes)
    statuses = (reply.status_code for reply in replies if reply is not None)
    model = f"the handwriting model, {REPOSITORY}, from Hugging Face"
    if status := next((status for status in statuses if 400 <= status < 500), None):
        return (
            f"The download of {model} was refused (HTTP {status}), so every written box goes to "
            "review. Your network may block it. Download it elsewhere, and name it with --model."
        )
    # A proxy that refuses gives no reply, but the last cause has its words.
    reason = " ".join(str(causes[-1]).split())[:200] or type(causes[-1]).__name__
    return (
        f"The download of {model} failed ({reason}), so every written box goes to review. "
        "Grade again when online, or name a copy with --model."
    )
