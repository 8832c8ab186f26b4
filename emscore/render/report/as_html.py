"""The report as one HTML file, with no script and nothing to fetch."""

import base64

from emscore.render.escape import html_text
from emscore.render.figures.typeset import TABLE_CSS, table_html
from emscore.render.report.document import Block, Bullets, Command, Document, Headline, Picture
from emscore.render.web.packing import asset


def html_bytes(document: Document) -> bytes:
    sections = "\n".join(
        f"<section>{_tag('h2', it.title)}\n{''.join(map(_block, it.blocks))}</section>"
        for it in document.sections
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'{_tag("title", document.title)}<link rel="icon" href="data:,">'
        f"<style>{asset('report.css')}{TABLE_CSS}</style></head>\n<body>"
        f"<header>{_tag('h1', document.title)}{_tag('p', document.subtitle)}</header>\n"
        f"{sections}</body></html>\n"
    ).encode()


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html_text(text)}</{name}>" if text else ""


def _block(block: Block) -> str:
    match block:
        case str():
            return _tag("p", block)
        case Bullets():
            return f"<ul>{''.join(_tag('li', it) for it in block.items)}</ul>"
        case Command():
            return _tag("h3", block.title) + _tag("pre", block.text)
        case Headline():
            figures = (_tag("dt", a) + _tag("dd", b) + _tag("dd", c) for a, b, c in block.figures)
            return f"<dl>{''.join(f'<div>{it}</div>' for it in figures)}</dl>"
        case Picture():
            source = f"data:image/png;base64,{base64.b64encode(block.png).decode()}"
            image = f'<img alt="{html_text(block.title)}" src="{source}">'
            caption = _tag("figcaption", block.caption)
            return f"<figure>{_tag('h3', block.title)}{image}{caption}</figure>"
    table = table_html(block) if block.rows else ""
    return f'<div class="table">{_tag("h3", block.title)}{_tag("p", block.caption)}{table}</div>'
