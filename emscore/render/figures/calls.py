"""A call log as a heat map, as text, and as a file of cleaned calls."""

from dataclasses import replace

import numpy as np
import pandas as pd

from emscore.calls import STAGES, CallLog, CallSummary
from emscore.findings import Table
from emscore.render.escape import csv_text, html_text
from emscore.render.figures.typeset import frame_csv, list_text, table_text
from emscore.scoring.observed import call_figures, call_tables, week_table

_PALE, _DARK = np.array([240, 246, 252]), np.array([8, 69, 148])


def heat_map_html(week: Table) -> str:
    """The week as a table whose cells darken with the rate, and state it too."""
    most = _peak(week)

    def cell(rate: object) -> str:
        if not isinstance(rate, float):
            return "<td></td>"
        red, green, blue = np.rint(_PALE + (_DARK - _PALE) * rate / most).astype(int)
        ink = "#fff" if rate > 0.62 * most else "#000"
        return (
            f'<td style="background:rgb({red},{green},{blue});color:{ink}">{_rate(rate, most)}</td>'
        )

    head = "".join(f"<th>{html_text(hour)}</th>" for hour in ("", *week.columns[1:]))
    rows = "".join(
        f"<tr><th>{html_text(str(day)[:3])}</th>{''.join(map(cell, rates))}</tr>"
        for day, *rates in week.rows
    )
    return f'<table class="heat-map"><tr>{head}</tr>{rows}</table>'


def calls_text(calls: CallSummary, *, in_full: bool = True) -> str:
    figures = call_figures(calls)
    parts = [
        list_text(f"Call log\n  {figures[0].meaning}", [(it.label, it.text) for it in figures])
    ]
    parts += [table_text(it) for it in call_tables(calls) if in_full]
    if in_full and (week := week_table(calls)):
        most = _peak(week)
        rows = [[str(day)[:3], *(_rate(it, most) for it in rates)] for day, *rates in week.rows]
        parts.append(table_text(replace(week, rows=rows, word_columns=(0,)), gap=" "))
    return "\n\n".join(parts)


def calls_csv(log: CallLog, *, plain: bool = False) -> bytes:
    """One row for each call, with its exact place and time. Made only when the user asks."""
    columns: dict[str, object] = {}
    if log.received is not None:
        columns["received"] = np.datetime_as_string(log.received, "s" if log.has_hours else "D")
    for name, labels in (("call_type", log.types), ("priority", log.priorities)):
        if labels is not None:
            columns[name] = pd.Series(labels, dtype="category").map(csv_text)
    columns |= dict(zip(("x", "y") if plain else ("lon", "lat"), log.lon_lat.T, strict=True))
    columns["units_sent"] = log.units
    if log.transported is not None:
        columns["transported"] = np.where(log.transported, "yes", "no")
    columns |= {f"{it}_minutes": log.minutes[it].round(4) for it in STAGES if it in log.minutes}
    return frame_csv(pd.DataFrame(columns))


def _peak(week: Table) -> float:
    return max(rate for row in week.rows for rate in row if isinstance(rate, float))


def _rate(rate: object, most: float) -> str:
    return (
        f"{rate:.{0 if most >= 10 else 1 if most >= 1 else 2}f}" if isinstance(rate, float) else ""
    )
