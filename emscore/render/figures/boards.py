"""Boards as HTML for the dashboard and the report, as text for a terminal, and as CSV."""

import csv
import io

from emscore.render.escape import csv_text, html_text
from emscore.scoring.measures import MEASURES
from emscore.study.compare.comparison import Comparison
from emscore.study.compare.tables import Board, Entry

GOOD, BAD, BEST = "#1a6b34", "#a3124f", "#e3f1e4"
BOARD_CSS = f"""
.board {{ width: 100%; border-collapse: collapse; font-size: 0.88em; }}
.board :is(th, td) {{ padding: 0.28em 0.6em; border-bottom: 1px solid #d5dde7; text-align: left; }}
.board th {{ font-weight: 600; vertical-align: bottom; }}
.board .figure {{ font-variant-numeric: tabular-nums; text-align: right; }}
.board .best {{ background: {BEST}; font-weight: 700; print-color-adjust: exact; }}
.board small {{ color: #55627a; font-size: 0.85em; font-weight: 400; white-space: nowrap; }}
.board .good {{ color: {GOOD}; }}
.board .bad {{ color: {BAD}; }}
.board [title] {{ cursor: help; text-decoration: underline dotted #aab2bc; }}
"""


def board_html(board: Board) -> str:
    looks = ["figure" * (k >= board.text_columns) for k in range(len(board.columns))]
    head = "".join(
        f'<th scope="col" class="{look}">{html_text(title)}</th>'
        for title, look in zip(board.columns, looks, strict=True)
    )
    rows = "".join(f"<tr>{''.join(map(_cell, row, looks))}</tr>" for row in board.rows)
    return f'<table class="board"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'


def board_text(board: Board, columns: list[str] | None = None) -> str:
    """`columns` are shorter headings, if the board's own would not fit a line."""
    rows = [columns or list(board.columns), *([_plain(it) for it in row] for row in board.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(filter(None, [board.title, *lines, board.caption.replace("★", "*")]))


def scorecard_csv(comparison: Comparison) -> bytes:
    """A row for each plan, with its figures unrounded."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["plan", *MEASURES])
    for plan in comparison.scenarios:
        figures = (it.value(plan.scorecard) for it in MEASURES.values())
        writer.writerow([csv_text(plan.title), *figures])
    return file.getvalue().encode("utf-8-sig")


def _cell(entry: Entry, look: str) -> str:
    meaning = f' title="{html_text(entry.meaning)}"' * bool(entry.meaning)
    change = f' <small class="{entry.tone}">{html_text(entry.change)}</small>' * bool(entry.change)
    text = "★&nbsp;" * entry.best + html_text(entry.text)
    return f'<td class="{look}{" best" * entry.best}"{meaning}>{text}{change}</td>'


def _plain(entry: Entry) -> str:
    return entry.text + "*" * entry.best + f" ({entry.change})" * bool(entry.change)
