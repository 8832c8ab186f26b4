"""CSV and Excel."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from emscore.plan import Plan
from emscore.region import Region
from emscore.render.figures.records import (
    district_records,
    post_records,
    shift_records,
    station_records,
    unit_records,
    zone_records,
)
from emscore.render.figures.settings import readers_notes, settings_rows
from emscore.render.figures.tables import (
    added_table,
    band_shares,
    expected_tables,
    own_tables,
    shown_measures,
)
from emscore.render.figures.typeset import as_frame, frame_csv
from emscore.scoring.comparison import Comparison
from emscore.scoring.lives_and_cost import added_figures, added_measures
from emscore.scoring.measures import (
    ALL_FREE,
    EXPECTED_COLUMNS,
    EXPECTED_MEASURES,
    MEASURES,
    Figures,
    Measure,
)
from emscore.scoring.observed import call_tables, week_table
from emscore.scoring.scenario import Scenario
from emscore.unit_rows import POST_COLUMNS, unit_rows

NUMBER_FORMATS = {"share": "0.0%", "minutes": "0.0", "index": "0.000", "amount": "#,##0.00"}
WIDEST_COLUMN = 90  # characters


def csv_bytes(scenario: Scenario) -> bytes:
    """By unit, where the stations do not say it all."""
    if not scenario.plan.is_plain:
        return rows_csv(unit_rows(scenario.plan.units), scenario.region)
    return frame_csv(station_records(scenario), "site", "name", float_format="%.10g")


def rows_csv(rows: Sequence[Mapping[str, str]], region: Region) -> bytes:
    texts = ("unit", "site", "kind", "name")
    return frame_csv(shift_records(rows, region), *texts, float_format="%.10g")


def posts_csv(plan: Plan, region: Region) -> bytes:
    """The plan's posting table, as `read_posts` reads it."""
    return frame_csv(post_records(plan, region)[[*POST_COLUMNS, "name"]], "site", "name")


def comparison_csv(comparison: Comparison) -> bytes:
    """A row for each plan, with its figures unrounded."""
    expected = EXPECTED_COLUMNS if comparison.has_expected else {}
    rows = [
        {"plan": plan.title}
        | {key: it.value(plan.scorecard.expected) for key, it in expected.items()}
        | {it.key: it.value(added_figures(plan)) for it in added_measures(comparison.scenarios)}
        | {key: it.value(plan.scorecard) for key, it in MEASURES.items()}
        for plan in comparison.scenarios
    ]
    return frame_csv(pd.DataFrame(rows, dtype=object), "plan")


def excel_bytes(scenario: Scenario) -> bytes:
    settings = [
        ("Title", scenario.title),
        *settings_rows(scenario),
        ("Scorecard sheet", ALL_FREE),
        *(("Warning" if note.warning else "Note", note.text) for note in readers_notes(scenario)),
        *(("Credit", credit) for credit in scenario.region.credits),
    ]
    scorecard, kinds = _scorecard(scenario)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        add_sheet(book, "Stations", station_records(scenario))
        if not scenario.plan.is_plain:
            add_sheet(book, "Units", unit_records(scenario))
        if scenario.plan.posts:
            add_sheet(book, "Posts", post_records(scenario.plan, scenario.region))
        if expected := scenario.scorecard.expected:
            measures = EXPECTED_MEASURES.values()
            table = pd.DataFrame([_row(it, expected) for it in measures], columns=scorecard.columns)
            add_sheet(book, "Expected", table, [it.kind for it in measures])
        add_sheet(book, "Scorecard", scorecard, kinds)
        add_sheet(book, "Zones", zone_records(scenario))
        if scenario.scorecard.by_district:
            add_sheet(book, "Districts", district_records(scenario))
        tables = [*expected_tables(scenario)[1:], *own_tables(scenario)]
        tables += [it for it in [added_table(scenario)] if it.rows]
        if calls := scenario.region.calls:
            tables += filter(None, [*call_tables(calls), week_table(calls)])
        for it in tables:
            add_sheet(book, it.key.replace("_", " ").capitalize()[:31], as_frame(it))
        add_sheet(book, "Settings", pd.DataFrame(settings, columns=["setting", "value"]))
    return file.getvalue()


def _scorecard(scenario: Scenario) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the kind of figure in each of its rows."""
    card, measures = scenario.scorecard, shown_measures(scenario)
    rows = [_row(it, card) for it in measures]
    bands = band_shares(card)
    rows += [(f"Response: {band}", share, "The share of demand.") for band, share in bands.items()]
    kinds = [*(it.kind for it in measures), *["share"] * len(bands)]
    return pd.DataFrame(rows, columns=["measure", "value", "meaning"]), kinds


def _row(measure: Measure, figures: Figures) -> tuple[str, float | None, str]:
    unit = " (min)" * (measure.kind == "minutes")
    return measure.label + unit, measure.value(figures), measure.meaning


def add_sheet(book: Any, name: str, table: pd.DataFrame, kinds: list[str] | None = None) -> None:
    sheet = book.add_worksheet(name)
    looks = {kind: book.add_format({"num_format": code}) for kind, code in NUMBER_FORMATS.items()}
    looks["whole"] = book.add_format({"num_format": "#,##0"})
    # As text, 007 stays 007 even when someone edits the cell.
    as_text = book.add_format({"num_format": "@", "valign": "top"})
    as_prose = book.add_format({"text_wrap": True, "valign": "top"})
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8ecf1"})
    for across, (title, column) in enumerate(table.items()):
        sheet.write_string(0, across, title, header)
        width = len(title)
        for down, value in enumerate(column.tolist(), start=1):
            if isinstance(value, str):
                # Never `write`, which takes some text for a formula or a link.
                look = as_prose if len(value) > WIDEST_COLUMN else as_text
                sheet.write_string(down, across, value, look)
                width = max(width, len(value))
            elif isinstance(value, bool):
                sheet.write_boolean(down, across, value)
            elif pd.notna(value):
                kind = kinds[down - 1] if kinds else _kind(title)
                whole = kind == "amount" and float(value).is_integer()
                sheet.write_number(down, across, value, looks.get("whole" if whole else kind))
        sheet.set_column(across, across, min(max(width, 10), WIDEST_COLUMN) + 3)
    sheet.freeze_panes(1, 0)


def _kind(column: str) -> str:
    if column in ("lat", "lon", "x", "y"):
        return "coordinate"
    if column == "survival":
        return "share"
    if column.startswith("gini"):
        return "index"
    return next((kind for kind in ("share", "minutes") if column.endswith(kind)), "amount")
