"""Figures and tables as text for a terminal."""

from collections.abc import Sequence

from emscore.findings import Cell, Figure, Finding, Table


def findings_text(findings: Sequence[Finding]) -> str:
    lines = _padded([(it.label, it.text) for it in findings if isinstance(it, Figure)])
    for table in findings:
        if isinstance(table, Table) and table.rows:
            lines += ["", table.title, *_padded([table.columns, *table.rows])]
            lines += [f"  {table.caption}"] if table.caption else []
    return "\n".join(lines)


def _padded(rows: Sequence[Sequence[Cell]]) -> list[str]:
    texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in texts]
