"""Reads a handwritten number with a PP-OCR text recogniser. It is never told the key."""

import re
import string
from itertools import groupby
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from grader.scans.reading.page_images import Grey
from grader.scans.reading.registration import Array
from problems.errors import Fault, InputError

_HEIGHT, _LEAST_WIDTH = 48, 224
_MOST_LONG = 32
"""Times its height, beyond which writing is made smaller."""
_INK_HEIGHT, _MARGIN = 30, 9
_LINE_HEIGHT = 48
"""A line of working comes with a margin of its own."""
_FRAME = 8
"""Pixels of the model's input to each step of its output."""
_WRITTEN_AS = {
    **{digit: digit for digit in "23456789"},
    "0": "0Oo",
    "1": "1lI|/",
    ".": ".·",
    ",": ",",
    "-": "-−–—",
    "+": "+",
}
"""What a number can hold, each with the characters that a pen makes in just the same way."""
_SIGNS = ["", *_WRITTEN_AS]
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+)*|[.,]\d+)")
_IN_WORKING = frozenset(string.printable + "×÷−·°²³√∑ΣΔ∇θφρλδ")


def session_of(model: Path) -> Any:
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])


class Recogniser:
    """One may be shared by threads."""

    def __init__(self, model: Path) -> None:
        try:
            self._session = session_of(model)
            self._input = self._session.get_inputs()[0].name
            classes = self._frames(np.full((_HEIGHT, _HEIGHT), 255, np.uint8)).shape[1]
            characters = ["", *self._characters(model), " "]
        except Exception:  # onnxruntime's errors share no class of their own.
            characters, classes = [], -1
        if classes != len(characters):
            message = (
                "this is not a PP-OCR text recogniser, or its list of characters is missing. "
                "Name a folder that holds inference.onnx and inference.yml."
            )
            raise InputError(Fault(str(model), message))
        self._alphabet = characters
        self._in_working = np.array([not sign or sign in _IN_WORKING for sign in characters])
        # A space is no sign: digits that stand well apart are still one number.
        self._classes = [[0, classes - 1]] + [
            [at for at, character in enumerate(characters) if character and character in alike]
            for alike in _WRITTEN_AS.values()
        ]

    def read(self, writing: Grey) -> tuple[str, float]:
        """The text, and the model's probability for it among all texts. That is not scaled up for
        being the best of numbers alone: in `3.6 fwd` only a low one shows that a word was left out.
        """
        frames = self._frames(writing)
        chances = np.stack([frames[:, some].sum(1) for some in self._classes], 1).astype(float)
        # Two characters in a row are two signs, even where both stand for the same one: `1/`.
        runs = groupby(zip(chances.argmax(1), frames.argmax(1), strict=True))
        signs = [int(sign) for (sign, _), _ in runs if sign]
        text = "".join(_SIGNS[sign] for sign in signs)
        return text, _probability(chances, signs) if _NUMBER.fullmatch(text) else 0

    def guess(self, writing: Grey) -> str:
        """Any text, to save a person typing it."""
        best = self._frames(writing).argmax(1)
        return "".join(self._alphabet[index] for index, _ in groupby(best)).strip()

    def read_line(self, writing: Grey) -> list[tuple[str, float]]:
        """Each character of a line of working, with its middle in pixels from the left."""
        frames, scale = self._frames(writing, _LINE_HEIGHT), _scale(writing, _LINE_HEIGHT)
        best = (frames * self._in_working).argmax(1)
        runs = ((index, [*at]) for index, at in groupby(range(len(best)), best.__getitem__))
        return [
            (self._alphabet[index], ((sum(at) / len(at) + 0.5) * _FRAME - _MARGIN) / scale)
            for index, at in runs
            if index
        ]

    def _characters(self, model: Path) -> list[str]:
        if listed := self._session.get_modelmeta().custom_metadata_map.get("character"):
            return str(listed).removesuffix("\n").split("\n")
        import yaml

        settings = yaml.load(model.with_suffix(".yml").read_bytes(), yaml.BaseLoader)
        return list(settings["PostProcess"]["character_dict"])

    def _frames(self, writing: Grey, ink_height: int = _INK_HEIGHT) -> Array:
        """The chance of each character at each step from left to right."""
        margin, scale = _MARGIN, _scale(writing, ink_height)
        height, width = (max(1, round(size * scale)) for size in writing.shape)
        line = np.zeros((_HEIGHT, max(_LEAST_WIDTH, width + 2 * margin)), np.float32)
        line[:, : width + 2 * margin] = 1
        top = (_HEIGHT - height) // 2
        scaled = cv2.resize(writing, (width, height), interpolation=cv2.INTER_AREA)
        line[top : top + height, margin : margin + width] = scaled / 127.5 - 1
        batch = np.repeat(line[None, None], 3, 1)
        return np.asarray(self._session.run(None, {self._input: batch})[0][0])


def _scale(writing: Grey, ink_height: int) -> float:
    return float(
        min(ink_height / max(writing.shape[0], 20), _MOST_LONG * ink_height / writing.shape[1])
    )


def _probability(chances: Array, signs: list[int]) -> float:
    """Of every way in which the frames can spell these signs: CTC's forward sum."""
    states = np.zeros(2 * len(signs) + 1, int)
    states[1::2] = signs
    may_skip = states[2:] != states[:-2]
    reached = np.zeros(len(states))
    reached[:2] = chances[0, states[:2]]
    for frame in chances[1:]:
        arriving = reached.copy()
        arriving[1:] += reached[:-1]
        arriving[2:] += reached[:-2] * may_skip
        reached = arriving * frame[states]
    return min(1.0, float(reached[-2:].sum()))
