"""Typst draws a figure from its SVG's elements. Its own SVG reader shows what that should give."""

from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageFilter

import keelmark
from grader.render.pdf import figure_png
from grader.render.pdf.typesetting import typeset
from grader.render.svg import svg
from problems.solution import solve


def blurred(png):
    """So that a shift of less than a pixel does not count."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    return np.asarray(picture.filter(ImageFilter.GaussianBlur(3)), dtype=int)


@pytest.mark.parametrize("problem", ["waterplane", "displacement", "barge-heel", "inclining"])
def test_a_figure_looks_as_its_svg_does(problem):
    drawing = solve(keelmark.generate(problem, seed=1)).figure
    png = figure_png(drawing)
    width = Image.open(BytesIO(png)).width
    expected = typeset("picture", {"svg": svg(drawing), "pixels": width}, "png")
    # A label that is left out makes a difference of about 70.
    assert abs(blurred(png) - blurred(expected)).max() < 35
