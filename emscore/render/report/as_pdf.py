"""The report as a PDF, set by ReportLab."""

import io
from collections.abc import Iterator
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle

from emscore.findings import Entry, Table
from emscore.render.figures.typeset import BAD, BEST, GOOD, entries_of, figure_columns
from emscore.render.map.marks import INK
from emscore.render.printing.canvas import MUTED, RULE
from emscore.render.report.document import Block, Bullets, Command, Document, Headline, Picture
from emscore.render.report.fonts import BOLD, MONO, SANS, marked_up, register_fonts
from emscore.scoring.measures import Heading

MARGIN = 46
WIDTH = A4[0] - 2 * MARGIN - 12  # a frame has padding of its own
MOST_FIGURE_COLUMNS = 6  # a wider table is set in parts
_ROWS_KEPT_TOGETHER = 20


def _style(size: float, **look: Any) -> Any:
    look = {"fontName": SANS, "textColor": INK, **look}
    return ParagraphStyle("", fontSize=size, leading=1.35 * size, **look)


_BODY = _style(9, spaceAfter=5)
_BULLET = _style(9, spaceAfter=3, leftIndent=11, bulletFontName=SANS)
_CAPTION = _style(7.5, textColor=MUTED, spaceBefore=1, spaceAfter=4)
_HEADING = _style(13, fontName=BOLD, spaceBefore=16, spaceAfter=5)
_SUBHEADING = _style(9.5, fontName=BOLD, spaceBefore=8, spaceAfter=2)
_CODE = _style(7, fontName=MONO, spaceAfter=3)
_CELLS = (_style(7.5), _style(7.5, alignment=2))


def pdf_bytes(document: Document) -> bytes:
    register_fonts()
    rl_config.useA85 = 0  # that encoding is slow in Python, and makes pictures a quarter larger
    story = [_text(document.title, _style(20, fontName=BOLD)), _text(document.subtitle, _CAPTION)]
    for section in document.sections:
        heading = [_text(section.title, _HEADING)]
        for group, together in (it for block in section.blocks for it in _groups(block)):
            group, heading = [*heading, *group], []
            if together:
                story.append(platypus.KeepTogether(group))
            else:
                story += [platypus.CondPageBreak(130), *group]

    def foot(canvas: Any, template: Any) -> None:
        title = _text(document.title[:90], _CAPTION)
        title.wrap(WIDTH - 50, 20)
        title.drawOn(canvas, MARGIN + 6, 23)
        canvas.setFont(SANS, 7.5)
        canvas.setFillColor(MUTED)
        canvas.drawRightString(A4[0] - MARGIN - 6, 26, f"Page {template.page}")

    file = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    platypus.SimpleDocTemplate(
        file, pagesize=A4, title=document.title, author="", creator="emscore", **margins
    ).build(story, onFirstPage=foot, onLaterPages=foot)
    return file.getvalue()


def _text(text: str, style: Any, **options: Any) -> Any:
    return platypus.Paragraph(marked_up(text), style, **options)


def _groups(block: Block) -> Iterator[tuple[list[Any], bool]]:
    """Flowables, and whether they must share a page."""
    match block:
        case str():
            yield [_text(block, _BODY)], True
        case Bullets():
            yield from (([_text(it, _BULLET, bulletText="•")], True) for it in block.items)
        case Command():
            yield [_text(block.title, _SUBHEADING), _text(block.text, _CODE)], True
        case Headline():
            styles = (_style(7, textColor=MUTED), _style(14, fontName=BOLD), _CAPTION)
            cells = [list(map(_text, figure, styles)) for figure in block.figures]
            look = [
                ("LINEBEFORE", (0, 0), (-1, -1), 1.2, RULE),
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ]
            table = platypus.Table([cells], WIDTH / len(cells), style=look)
            yield [table, platypus.Spacer(0, 8)], True
        case Picture():
            image = platypus.Image(io.BytesIO(block.png), WIDTH, WIDTH * block.aspect)
            yield [_text(block.title, _SUBHEADING), image, _text(block.caption, _CAPTION)], True
        case Table():
            head = [_text(block.title, _SUBHEADING), _text(block.caption, _CAPTION)]
            kinds = list(enumerate(figure_columns(block)))
            words, figures = ([k for k, it in kinds if it == wanted] for wanted in (False, True))
            most = MOST_FIGURE_COLUMNS + (
                len(figures) == MOST_FIGURE_COLUMNS + 1
            )  # none left alone
            for first in range(0, len(figures) or 1, most):
                chosen = sorted(words + figures[first : first + most])
                table = [_table(block, chosen), platypus.Spacer(0, 6)] if block.rows else []
                yield [*head, *table], len(block.rows) <= _ROWS_KEPT_TOGETHER
                head = []


def _table(table: Table, chosen: list[int]) -> Any:
    entries, is_figure = entries_of(table), figure_columns(table)
    styles = [_CELLS[is_figure[k]] for k in chosen]
    head = [f"<b>{marked_up(table.columns[k])}</b>" for k in chosen]
    rows = [head, *([_cell(row[k]) for k in chosen] for row in entries)]
    look: list[tuple[Any, ...]] = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, INK),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
    ]
    for y, row in enumerate(entries, 1):
        look += [("BACKGROUND", (x, y), (x, y), BEST) for x, k in enumerate(chosen) if row[k].best]
    # Words get room by their length, within limits; figures all get the same.
    lengths = [max(len(row[k].text) for row in entries) for k in chosen]
    shares = [
        15 if is_figure[k] else min(max(length, 12), 70 if is_figure.count(False) > 1 else 24)
        for k, length in zip(chosen, lengths, strict=True)
    ]
    cells = [list(map(platypus.Paragraph, row, styles)) for row in rows]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return platypus.Table(cells, widths, style=look, repeatRows=1, splitInRow=1)


def _cell(entry: Entry) -> str:
    text = f"<b>★\xa0{marked_up(entry.text)}</b>" if entry.best else marked_up(entry.text)
    if isinstance(entry, Heading):
        return f"<b>{text}</b>"
    if not entry.change:
        return text
    colour = {"good": GOOD, "bad": BAD, "": MUTED}[entry.tone]
    return f'{text}<br/><font size="6.5" color="{colour}">{marked_up(entry.change)}</font>'
