"""The picture at the top of a paper's cover."""

from pathlib import Path

from problems.picture import Picture
from problems.template.pictures.picture_files import picture_bytes, read_picture


def read_logo(folder: Path, name: str) -> Picture:
    """Raises ValueError, with the reason."""
    return read_picture(picture_bytes(folder, name))
