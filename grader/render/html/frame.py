"""What surrounds every page. Its policy lets nothing load, and no script run but the page's own."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grader.render.html.markup import text

if TYPE_CHECKING:
    import jinja2

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def whole_page(title: str, body: str, *stylesheets: str) -> str:
    """A file that stands alone."""
    head = f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    return _page(title, head, stylesheet(*stylesheets), f"<main>{body}</main>")


def served_page(title: str, body: str, *stylesheets: str, script: str, icon: str = "") -> str:
    """Its server gives the script, the icon and the policy."""
    head = f'<script type="module" src="{text(script)}"></script>'
    head += icon and f'<link rel="icon" href="{text(icon)}">'
    return _page(title, head, stylesheet(*stylesheets), body)


def _page(title: str, head: str, style: str, body: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"{head}<title>{text(title)}</title><style>{style}</style></head>\n"
        f"<body>{body}</body></html>\n"
    )


@cache
def stylesheet(*names: str) -> str:
    files = (Path(__file__).with_name(name) for name in ("colours.css", "page.css", *names))
    return "".join(file.read_text(encoding="utf-8").replace("\n", "") for file in files)


def filled_layout(name: str, **values: Any) -> str:
    """Every value is escaped, unless the layout marks it as safe."""
    return _layouts().get_template(name).render(**values)


def layout_options() -> dict[str, Any]:
    import jinja2
    from markupsafe import Markup

    def escaped(value: object) -> Markup:
        return value if isinstance(value, Markup) else Markup(text(str(value)))

    strictness = {"autoescape": True, "finalize": escaped, "undefined": jinja2.StrictUndefined}
    return {**strictness, "trim_blocks": True}


@cache
def _layouts() -> "jinja2.Environment":
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    return jinja2.Environment(loader=loader, **layout_options())
