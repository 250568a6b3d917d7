"""A document as HTML. It reads well without a stylesheet, since platforms give it none."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from grader.render import document as doc
from grader.render.html.markup import text
from grader.render.svg import svg
from grader.render.verdict_words import SYMBOL_OF_TONE
from problems.drawing import Drawing
from problems.picture import Picture
from problems.question import Box, Column

_TAGS = {"strong": "b", "quiet": "small", "italic": "em", "name": "bdi", "ringed": "mark"}
_WIDEST_PICTURE = 560
# Most cells hold a number, perhaps with its verdict, and need no escaping.
_is_number = re.compile("[-−0-9.,\xa0✓✗→·]*").fullmatch


class HtmlDrawer:
    """A platform overrides the methods for its own answer fields and files."""

    table_start = (
        '<div class="scroll" role="group" aria-label="{name}"><table aria-label="{name}"{style}>'
    )

    def draw(self, blocks: Iterable[doc.Block]) -> str:
        return "".join([self._block(block) for block in blocks])

    def field(self, box: Box) -> str:
        return "_____"

    def step(self, step: doc.Step) -> str:
        box = step.box
        label = text(f"{box.label} ({step.aside})" if step.aside else box.label)
        if box.kind.options:
            options = "<br>".join(map(text, box.kind.lettered))
            return f"<p>{label}</p><p>{options}</p><p>{self.field(box)}</p>"
        return f"<p>{label}: {self.field(box)} {text(box.unit)}</p>"

    def steps(self, block: doc.Steps) -> str:
        return "".join([self.step(step) for step in block.steps])

    def part(self, part: doc.Part) -> str:
        start = f'<p class="marked-part">{_in_margin(part.earned)}' if part.earned else "<p>"
        return (part.letter and f"{start}{prompt_html(part)}</p>") + self.draw(part.blocks)

    def address(self, picture: Picture) -> str:
        return picture.data_uri

    def image(self, picture: Picture) -> str:
        """In an `<img>`, where no browser lets an SVG run or fetch anything."""
        return (
            f'<img src="{text(self.address(picture))}" alt="{text(picture.alt)}" '
            f'width="{min(round(picture.width), _WIDEST_PICTURE)}" '
            'style="max-width:100%;background:#fff">'
        )

    def drawing(self, drawing: Drawing) -> str:
        return svg(drawing)

    def _block(self, block: doc.Block) -> str:
        match block:
            case doc.Paragraph():
                return f"<p>{_toned(_words(block.words), block.tone)}</p>"
            case doc.Table():
                return "".join(self._table(block))
            case doc.Part():
                return self.part(block)
            case doc.Working():
                return _working(block)
            case doc.OwnLines():
                return "".join(_own_lines(block))
            case doc.Steps():
                return self.steps(block)
            case doc.Room():
                return ""
            case doc.Note(lead, words, tone, after, marks):
                said = (lead and f"<b>{text(lead)}</b> ") + _lines(words)
                after = after and f"<br><small>{_lines(after)}</small>"
                return f'<p class="note {tone}">{_in_margin(marks)}{said}{after}</p>'
            case doc.Heading(words, beside, level, anchor, marks):
                beside = beside or (marks and f"[{marks}]")
                inside = text(words) + (beside and f" <span>{text(beside)}</span>")
                anchor = anchor and f' id="{text(anchor)}"'
                return f"\n<h{level}{anchor}>{inside}</h{level}>"
            case doc.Givens(givens):
                items = [f"<li>{text(g.label)}: <span>{text(g.value)}</span></li>" for g in givens]
                return f'<ul class="data">{"".join(items)}</ul>'
            case doc.Fold(title, blocks, is_open):
                start = "<details open>" if is_open else "<details>"
                return f"{start}<summary>{text(title)}</summary>{self.draw(blocks)}</details>"
            case doc.Image(picture):
                return _captioned(self.image(picture), picture.caption)
            case doc.Figure(drawing):
                return _captioned(self.drawing(drawing), drawing.caption)
            case doc.Bullets():
                return f"<ul>{''.join(f'<li>{_words(item)}</li>' for item in block.items)}</ul>"
            case doc.Cover(above, title, below):
                return (
                    f"<p><small>{text(above)}</small></p><h1>{text(title)}</h1><p>{text(below)}</p>"
                )
            case doc.Bars():
                return _bars(block)
            case doc.Tiles(tiles):
                items = [f"<p><b>{_span(value)}</b> {text(label)}</p>" for value, label in tiles]
                return f'<div class="tiles">{"".join(items)}</div>'
            case doc.Panel(title, blocks, anchor):
                top = f'<a class="close" href="#closed">Close</a><h3>{text(title)}</h3>'
                return f'<aside id="{text(anchor)}">{top}{self.draw(blocks)}</aside>'
            case doc.SideBySide(blocks):
                items = [f"<div>{self._block(inner)}</div>" for inner in blocks]
                return f'<div class="beside">{"".join(items)}</div>'

    def _table(self, table: doc.Table) -> Iterator[str]:
        if title := " ".join(filter(None, (table.title, table.marks))):
            yield f'<p class="caption"><b>{text(title)}</b></p>'
        style = ' class="list"' if table.wide else ""
        yield self.table_start.format(name=text(table.title or "Table"), style=style)
        if table.headings:
            headings = (_heading(name, at in table.wide) for at, name in enumerate(table.headings))
            yield f"<thead><tr>{''.join(headings)}</tr></thead>"
        yield "<tbody>"
        entry, wide = self._entry, table.wide
        for number, (label, *entries) in enumerate(table.rows):
            yield '<tr class="total">' if number in table.totals else "<tr>"
            yield f'<th scope="row"{entry(label)}</th>' if label else "<td></td>"
            for at, cell in enumerate(entries, 1):
                yield f"<td data-wide{entry(cell)}</td>" if at in wide else f"<td{entry(cell)}</td>"
            yield "</tr>"
        yield "</tbody></table></div>"
        if table.notes:
            yield f"<p><small>{'<br>'.join(map(_span, table.notes))}</small></p>"

    def _entry(self, entry: doc.Entry) -> str:
        """The end of a cell's opening tag, and what is in the cell."""
        if isinstance(entry, doc.Cell):
            words, tone, below, is_outlined, link = entry
            html = _lines(words) if isinstance(words, str) else _words(words)
            if below:
                html += f'<br><small class="{below.tone}">{_lines(below.text)}</small>'
            if link:
                address = _with_query(link.link)
                html = f'<a class="cell" href="{address}" title="{text(link.text)}">{html}</a>'
            classes = f"{tone} outlined" if is_outlined else tone
            return f' class="{classes}">{html}' if classes else f">{html}"
        if isinstance(entry, str):
            return f">{_lines(entry)}"
        if isinstance(entry, Box):
            return f' class="box">{self.field(entry)}'
        if entry is None:
            return ' class="unused">'
        return f'><span class="meter"><i style="width:{entry.share:.1%}"></i></span>'


class ReadingDrawer(HtmlDrawer):
    """For a page with no answer fields. Tab reaches each table, so that keys can scroll it."""

    table_start = HtmlDrawer.table_start.replace(" role=", ' tabindex="0" role=')


def prompt_html(part: doc.Part) -> str:
    worth = part.marks and f' <small class="worth">{text(part.marks)}</small>'
    return f"<b>({text(part.letter)})</b> {text(part.prompt)}{worth}"


def _in_margin(marks: str) -> str:
    return marks and f'<b class="marks">{text(marks)}</b> '


def _heading(heading: str | Column, is_wide: bool) -> str:
    if not isinstance(heading, str):
        unit = heading.unit and f" <small>({text(heading.unit)})</small>"
        return f'<th scope="col">{text(heading.heading)}{unit}</th>'
    start = '<th scope="col" data-wide>' if is_wide else '<th scope="col">'
    return f"{start}{_lines(heading)}</th>" if heading else "<td></td>"


def _working(step: doc.Working) -> str:
    lines = [f"<b>{text(step.label)}</b>{step.marks and f' <small>{text(step.marks)}</small>'}"]
    lines += [f"<small>{text(said)}</small>" for said in (step.meaning, *step.options) if said]
    lines.append(_lines(step.working))
    if step.yours:
        lines.append(f'<span class="yours">Yours: {_span(step.yours)}</span>')
    return f'<p class="{"line result" if step.is_result else "line"}">{"<br>".join(lines)}</p>'


def _own_lines(block: doc.OwnLines) -> Iterator[str]:
    title, has_steps = text(block.title), any(line.steps for line in block.lines)
    yield f'<p class="caption"><b>{title}</b></p><table class="own-lines" aria-label="{title}">'
    for number, words, verdict, remark, steps, is_outlined in block.lines:
        classes = f"{verdict} outlined" if is_outlined else verdict
        yield f'<tr class="{classes}">'
        yield f'<th scope="row">{number}</th><td>{SYMBOL_OF_TONE.get(verdict, "")}</td>'
        remark = remark and f"<br><em>{_lines(remark)}</em>"
        yield f"<td data-wide><code>{_words(words)}</code>{remark}</td>"
        if has_steps:
            named = (
                f'<a href="{_with_query(link)}">{text(step)}</a>' if link else text(step)
                for step, _, link in steps
            )
            yield f"<td data-wide><small>{'<br>'.join(named)}</small></td>"
        yield "</tr>"
    yield "</table>"


def _with_query(link: str) -> str:
    return text(quote(link, safe="/#?=&%+", errors="replace"))


def _bars(chart: doc.Bars) -> str:
    most = max([1, *(bar.value for bar in chart.bars)])
    bars = (
        _linked(f'{value}<i style="height:{10 * value / most:.2f}rem"></i>', link)
        + f"<small>{text(label)}</small>"
        for label, value, link in chart.bars
    )
    columns = "".join(f"<div>{bar}</div>" for bar in bars)
    return _captioned(f'<div class="bars">{columns}</div>', chart.caption)


def _captioned(html: str, caption: str) -> str:
    caption = caption and f"<figcaption><em>{text(caption)}</em></figcaption>"
    return f"<figure>{html}{caption}</figure>"


def _words(words: doc.Words) -> str:
    return _lines(words) if isinstance(words, str) else "".join(map(_span, words))


def _span(span: doc.Span) -> str:
    return _linked(_toned(_lines(span.text), span.tone), span.link)


def _linked(html: str, link: str) -> str:
    """A colon is quoted, so that no link runs a script."""
    return f'<a href="{quote(link, safe="/#", errors="replace")}">{html}</a>' if link else html


def _toned(html: str, tone: doc.Tone) -> str:
    if tag := _TAGS.get(tone):
        return f"<{tag}>{html}</{tag}>"
    return f'<span class="{tone}">{html}</span>' if tone else html


def _lines(words: str) -> str:
    return words if _is_number(words) else text(words).replace("\n", "<br>")
