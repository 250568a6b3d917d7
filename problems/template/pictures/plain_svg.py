"""An SVG with only its drawing left: no script, no link, and nothing that is fetched."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_SVG = "http://www.w3.org/2000/svg"
_DRAWING = frozenset(
    """svg g defs symbol use switch path rect circle ellipse line polyline polygon text tspan
    textPath image style marker pattern clipPath mask linearGradient radialGradient stop filter
    feBlend feColorMatrix feComposite feDropShadow feFlood feGaussianBlur feMerge feMergeNode
    feOffset""".split()  # noqa: SIM905
)
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_HELD_WITHIN = re.compile(r"#|data:image/(png|jpeg);base64,")
# A backslash could spell any of the others.
_FETCHES = re.compile(r"""\\|@import|image-set|src\(|url\((?!\s*['"]?#)""", re.IGNORECASE)
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}
_DEEPEST = 100


def plain_svg(content: bytes) -> tuple[bytes, float, float]:
    """With its width and height. Raises ValueError with the fix."""
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise ValueError("it defines XML entities. Save it as plain SVG, or as PNG.")
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError):
        root = Element("")
    if root.tag not in ("svg", f"{{{_SVG}}}svg"):
        raise ValueError("it is not a PNG, JPEG or SVG, or it is damaged. Save it as one of them.")
    plain = _plain(root, 0)
    width, height = _size(plain)
    plain.attrib.setdefault("viewBox", f"0 0 {width:g} {height:g}")
    plain.attrib.update(width=f"{width:g}", height=f"{height:g}", xmlns=_SVG)
    return ElementTree.tostring(plain, encoding="unicode").encode(), width, height


def _name(element: Element) -> str:
    name = element.tag.removeprefix(f"{{{_SVG}}}")
    return "g" if name == "a" else name


def _plain(element: Element, depth: int, in_text: bool = False) -> Element:
    if depth > _DEEPEST:
        raise ValueError(f"its groups nest over {_DEEPEST} deep. Save it as PNG.")
    name = "tspan" if in_text and _name(element) == "g" else _name(element)
    plain = Element(name)
    plain.text, plain.tail = element.text, element.tail
    for key, value in element.attrib.items():
        if key in _HREFS:
            if name not in ("g", "tspan") and _HELD_WITHIN.match(value):
                plain.set("href", value)
        elif key == _SPACE or not (key.lower().startswith(("on", "{")) or _FETCHES.search(value)):
            plain.set(key, value)
    if name == "style":
        rules = re.split(r"(?<=[;{}])", element.text or "")
        plain.text = "".join(map(_plain_rule, rules))
    else:
        drawn = (child for child in element if _name(child) in _DRAWING)
        plain.extend([_plain(child, depth + 1, in_text or name == "text") for child in drawn])
    return plain


def _plain_rule(rule: str) -> str:
    """Of one that fetches, only its brace is left, so that the braces still pair up."""
    if not _FETCHES.search(rule):
        return rule
    return rule[-1] if rule[-1] in "{}" else ""


def _size(root: Element) -> tuple[float, float]:
    number = r"[0-9]{1,9}(?:\.[0-9]*)?"
    sides = (re.fullmatch(f"({number})([a-z]*)", root.get(key, "")) for key in ("width", "height"))
    size = [float(side[1]) * _PIXELS[side[2]] for side in sides if side and side[2] in _PIXELS]
    if len(size) < 2:
        box = re.split(r"[\s,]+", root.get("viewBox", "").strip())[2:]
        size = [float(side) for side in box if re.fullmatch(number, side)]
    if len(size) != 2:
        raise ValueError("it does not say how large it is. Give it a viewBox, or save it as PNG.")
    return round(size[0], 2), round(size[1], 2)
