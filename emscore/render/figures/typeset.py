"""A table as text for a terminal, as HTML, as a data frame or as CSV."""

import math
from collections.abc import Sequence
from numbers import Real

import pandas as pd

from emscore.findings import Cell, Entry, Figure, Finding, Table
from emscore.messages import Naming, flag, unnamed, worded
from emscore.render.escape import csv_text, html_text
from emscore.scoring.measures import Heading

GOOD, BAD, BEST = "#1a6b34", "#a3124f", "#e3f1e4"
TABLE_CSS = f"""
.ems-table {{ border-collapse: collapse; font-size: 0.9em; }}
.ems-table :is(th, td) {{ padding: 0.3em 0.7em; }}
.ems-table :is(th, td) {{ border-bottom: 1px solid var(--ems-rule, #d5dde7); }}
.ems-table th {{ font-weight: 600; text-align: left; vertical-align: bottom; }}
.ems-table .figure {{ font-variant-numeric: tabular-nums; text-align: right; }}
.ems-table .best {{ background: var(--ems-best, {BEST}); }}
.ems-table .best {{ font-weight: 700; print-color-adjust: exact; }}
.ems-table small {{ color: var(--ems-muted, #55627a); }}
.ems-table small {{ font-size: 0.85em; font-weight: 400; white-space: nowrap; }}
.ems-table .good {{ color: var(--ems-good, {GOOD}); }}
.ems-table .bad {{ color: var(--ems-bad, {BAD}); }}
.ems-table [title] {{ cursor: help; text-decoration: underline dotted #aab2bc; }}
"""


def entries_of(table: Table, naming: Naming = unnamed) -> list[tuple[Entry, ...]]:
    """The rows, with every cell as it is shown."""
    columns = []
    for cells in zip(*table.rows, strict=True):
        numbers = (float(it) for it in cells if isinstance(it, Real))
        is_whole = all(it.is_integer() or math.isnan(it) for it in numbers)
        columns.append([_entry(cell, is_whole, naming) for cell in cells])
    return list(zip(*columns, strict=True))


def figure_columns(table: Table) -> list[bool]:
    """By column, whether it holds figures, which are set to the right."""
    positions = range(len(table.columns))
    if table.word_columns is not None:
        return [k not in table.word_columns for k in positions]
    return [any(isinstance(row[k], Real) for row in table.rows) for k in positions]


def table_text(table: Table, *, gap: str = "  ") -> str:
    """A table whose headings are all empty gets no line for them."""
    rows = [list(map(_cell_text, row)) for row in entries_of(table, flag)]
    rows = [list(table.columns)] * any(table.columns) + rows
    pads = [str.rjust if is_figure else str.ljust for is_figure in figure_columns(table)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        gap.join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
        for row in rows
    ]
    lines += [table.caption.replace("★", "*")] * bool(table.caption)
    return "\n".join(filter(None, [table.title, *(f"  {it}".rstrip() for it in lines)]))


def list_text(title: str, rows: Sequence[Sequence[Cell]]) -> str:
    """Labels with their figures, lined up. Empty if there are none."""
    columns = ("",) * len(rows[0]) if rows else ()
    return table_text(Table(title=title, columns=columns, rows=rows)) if rows else ""


def findings_text(findings: Sequence[Finding]) -> str:
    figures = [(it.label, it.text) for it in findings if isinstance(it, Figure)]
    tables = (table_text(it) for it in findings if isinstance(it, Table) and it.rows)
    return "\n\n".join(filter(None, [list_text("", figures), *tables]))


def table_html(table: Table, naming: Naming = unnamed) -> str:
    """Without its title and caption. It needs `TABLE_CSS`."""
    looks = ["figure" * is_figure for is_figure in figure_columns(table)]
    head = "".join(
        f'<th scope="col" class="{look}">{html_text(title)}</th>'
        for title, look in zip(table.columns, looks, strict=True)
    )
    rows = (f"<tr>{''.join(map(_cell_html, it, looks))}</tr>" for it in entries_of(table, naming))
    body = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return f'<table class="ems-table">{body}</table>'


def as_frame(table: Table) -> pd.DataFrame:
    """For a sheet or a sortable grid, where numbers must stay numbers."""
    rows = [[it.text if isinstance(it, Entry) else it for it in row] for row in table.rows]
    return pd.DataFrame(rows, columns=list(table.columns)).convert_dtypes()


def of_frame(frame: pd.DataFrame, title: str = "") -> Table:
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Table(title=title, columns=tuple(frame), rows=rows)


def frame_csv(frame: pd.DataFrame, *users_text: str, float_format: str | None = None) -> bytes:
    """With those columns guarded, and the byte-order mark that Excel needs."""
    guarded = frame.assign(**{name: frame[name].map(csv_text) for name in users_text})
    text: str = guarded.to_csv(index=False, lineterminator="\r\n", float_format=float_format)
    return text.encode("utf-8-sig")


def _entry(cell: Cell | Entry, is_whole: bool, naming: Naming) -> Entry:
    match cell:
        case Entry():
            return cell
        case str():
            return Entry(worded(cell, naming))
        case bool():
            return Entry("yes" if cell else "no")
    if cell is None or math.isnan(cell):
        return Entry("–")
    return Entry(f"{int(cell):,}" if is_whole else f"{float(cell):,}")


def _cell_text(entry: Entry) -> str:
    if isinstance(entry, Heading):
        return entry.text.upper()
    return entry.text + "*" * entry.best + f" ({entry.change})" * bool(entry.change)


def _cell_html(entry: Entry, look: str) -> str:
    meaning = f' title="{html_text(entry.meaning)}"' * bool(entry.meaning)
    change = f' <small class="{entry.tone}">{html_text(entry.change)}</small>' * bool(entry.change)
    text = "★&nbsp;" * entry.best + html_text(entry.text)
    if isinstance(entry, Heading):
        return f"<td><b>{text}</b></td>"
    if look and len(entry.text) < 16:  # a figure stays with its unit; a long one may break
        text = f'<span style="white-space:nowrap">{text}</span>'
    return f'<td class="{look}{" best" * entry.best}"{meaning}>{text}{change}</td>'
