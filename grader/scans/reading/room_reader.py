"""Finds the lines of handwriting in a room with a PP-OCR text detector, and reads them."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from grader.files.workers import Progress
from grader.render.pdf.handwritten import Rectangle
from grader.scans.reading.page_images import Grey
from grader.scans.reading.pile_reader import MOST_THREADS
from grader.scans.reading.recogniser import Recogniser, session_of
from grader.scans.records import PIXELS_PER_MM as MM
from grader.scans.room_lines import RoomLine, save_lines
from grader.scans.scanned_paper import ScannedBox
from problems.errors import Fault, InputError

_DETECTING_SCALE = 0.5
_STRIDE = 32
"""The detector takes only multiples of this many pixels."""
# The publisher's settings: the least chance for a pixel and for a whole piece of text, and how far
# the core that the detector marks is grown.
_IS_TEXT, _IS_PIECE, _GROWTH = 0.3, 0.5, 1.6
_AROUND = 2.0
"""Millimetres outside a room that are read with it."""
_LIKE_DIGITS = str.maketrans("OoIl|", "00111")
_LETTERS_IN_NUMBER = re.compile(r"(?<=[\d.])[OoIl|]+(?![A-Za-z])|(?<![A-Za-z])[OoIl|]+(?=\.?\d)")


class _Piece(NamedTuple):
    """Of a line, in pixels."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


class RoomReader:
    def __init__(self, detector: Path, recogniser: Path) -> None:
        self._recogniser = Recogniser(recogniser)
        try:
            self._session = session_of(detector)
            self._chances(np.full((2 * _STRIDE, 2 * _STRIDE), 255, np.uint8))
        except Exception:  # onnxruntime's errors share no class of their own.
            message = "this is not a PP-OCR text detector. Replace it, or remove it."
            raise InputError(Fault(str(detector), message)) from None

    def read_all(
        self,
        rooms: Sequence[ScannedBox],
        workers: int | None,
        progress: Progress,
        warn: Callable[[str], None],
    ) -> None:
        def read_one(room: ScannedBox) -> None:
            try:
                jpeg = np.fromfile(room.picture or "", np.uint8)
                page = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE), np.uint8)
                save_lines(room, self.read(page, room.place.area))
            except Exception as error:  # One bad page must not stop the class.
                warn(f"The working in {room.picture} could not be read ({str(error)[:200]}).")

        cv2.setNumThreads(1)
        with ThreadPoolExecutor(workers or min(os.cpu_count() or 1, MOST_THREADS)) as pool:
            for done, _ in enumerate(pool.map(read_one, rooms), 1):
                progress(done, len(rooms))

    def read(self, page: Grey, area: Rectangle) -> Iterator[RoomLine]:
        """From top to bottom. The pieces that stand side by side are one line."""
        x, y, width, height = (round(size * MM) for size in area.grown(_AROUND))
        room = page[y : y + height, x : x + width]
        for row in _rows(self._pieces(room)):
            read: list[tuple[str, float]] = []
            for left, top, right, bottom in row:
                found = self._recogniser.read_line(room[top:bottom, left:right])
                read += [(" ", left), *((sign, left + middle) for sign, middle in found)]
            text = "".join(sign for sign, _ in read[1:])
            top, bottom = min(piece.top for piece in row), max(piece.bottom for piece in row)
            yield RoomLine(
                text=_LETTERS_IN_NUMBER.sub(lambda run: run[0].translate(_LIKE_DIGITS), text),
                middles=tuple(round((x + middle) / MM, 1) for _, middle in read[1:]),
                top=(y + top) / MM,
                height=(bottom - top) / MM,
            )

    def _pieces(self, room: Grey) -> Iterator[_Piece]:
        chances = self._chances(room)
        count, labels, facts, _ = cv2.connectedComponentsWithStats(
            (chances > _IS_TEXT).astype(np.uint8)
        )
        for label in range(1, count):
            x, y, width, height = (facts[label, :4] / _DETECTING_SCALE).tolist()
            if min(width, height) > MM and chances[labels == label].mean() > _IS_PIECE:
                grown = _GROWTH * width * height / (2 * (width + height))
                edges = x - grown, y - grown, x + width + grown, y + height + grown
                yield _Piece(*(max(0, round(edge)) for edge in edges))

    def _chances(self, room: Grey) -> Grey:
        """That each pixel is in the core of a line of text."""
        scale = _DETECTING_SCALE
        small = cv2.resize(room, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        padding = [(0, -size % _STRIDE) for size in small.shape]
        padded = np.pad(small, padding, constant_values=255).astype(np.float32) / 127.5 - 1
        batch = {self._session.get_inputs()[0].name: np.repeat(padded[None, None], 3, 1)}
        chances = self._session.run(None, batch)[0].reshape(padded.shape)
        return np.asarray(chances[: small.shape[0], : small.shape[1]])


def _rows(pieces: Iterator[_Piece]) -> list[list[_Piece]]:
    rows: list[list[_Piece]] = []
    for piece in sorted(pieces, key=lambda piece: piece.middle):
        first = rows[-1][0] if rows else None
        if first and piece.middle - first.middle < 0.4 * (first.bottom - first.top):
            rows[-1].append(piece)
        else:
            rows.append([piece])
    return [sorted(row) for row in rows]
