"""A sweep as a chart, a table in a planner's words, and files."""

import io
from dataclasses import replace

import pandas as pd
import xlsxwriter

from emscore.busy.findings import operations_table
from emscore.busy.parameters import OPERATION_PARAMETERS
from emscore.findings import Chart, Series, Table
from emscore.messages import Message, flag, for_readers, marked, worded
from emscore.models.catalogue import MODELS
from emscore.render.export.sheets import add_sheet
from emscore.render.figures.settings import value_text
from emscore.render.figures.typeset import as_frame, frame_csv
from emscore.scoring.lives_and_cost import ADDED_MEASURES, added_figures
from emscore.scoring.measures import ALL_FREE, EXPECTED_COLUMNS, MEASURES
from emscore.scoring.trade_off import comparable
from emscore.study.sweep.points import Point, Sweep
from emscore.text import amount
from emscore.travel.times import describe_travel

OBJECTIVE = "objective"
_FIGURES = EXPECTED_COLUMNS | MEASURES | ADDED_MEASURES
_IN_TIME = "expected.covered_share"
_IN_TABLE = ("vehicles", "station_count", "covered_share", "mean_minutes", "max_minutes")
# These goals are totals. A planner reads the scorecard's mean or share more easily.
_PLAIN_GOALS = {
    "p-median": "mean_minutes",
    "balanced": "mean_minutes",
    "capacitated-p-median": "mean_minutes",
    "mclp": "covered_share",
    "survival": "survival",
    "mexclp": "expected_covered_share",
}
_STATUS = {
    "optimal": "Proven best for its goal",
    "feasible": "Best found",
    "no_plan": "No plan",
    "unfinished": "Not finished",
}


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit and unit != label.lower() else label


def swept_label(sweep: Sweep) -> str:
    parameter = next(it for it in MODELS[sweep.model].parameters if it.name == sweep.over)
    return _with_unit(parameter.label, parameter.unit)


def figure_labels(sweep: Sweep) -> dict[str, str]:
    """What can be charted, by key."""
    model = MODELS[sweep.model]
    unit = model.objective_unit.format(demand=sweep.region.zones.demand_unit)
    labels = {key: _with_unit(_label(sweep, key), it.unit) for key, it in _FIGURES.items()}
    expected = {key: labels[key] for key in EXPECTED_COLUMNS if sweep.has_expected}
    goal = {OBJECTIVE: _with_unit(f"Goal: {model.objective_label}", unit)}
    added = {key: labels[key] for key in sweep.added_keys}
    return expected | added | goal | {key: labels[key] for key in MEASURES if key != sweep.over}


def _label(sweep: Sweep, key: str) -> str:
    if key == _IN_TIME:
        return "Reached in time"
    is_second = sweep.has_expected and key in MEASURES and MEASURES[key].better
    return _FIGURES[key].label + (", all free" if is_second else "")


def first_figure(sweep: Sweep) -> str:
    """The figure to chart until the planner chooses another."""
    if any(it.figure(_IN_TIME) is not None for it in sweep.points):
        return _IN_TIME
    return _PLAIN_GOALS.get(sweep.model, OBJECTIVE)


def sweep_chart(sweep: Sweep, key: str) -> Chart | None:
    """None if no point has the figure."""
    measure, label = _FIGURES.get(key), figure_labels(sweep)[key]
    scale = 100 if measure and measure.unit == "%" else 1

    def figures(key: str) -> tuple[list[float], list[float]]:
        known = {it.value: y for it in sweep.points if (y := it.figure(key)) is not None}
        return list(known), [scale * y for y in known.values()]

    series = [Series("Plan found", *figures(key))]
    if not series[0].x:
        return None
    if key == OBJECTIVE and any(
        it.status == "feasible" and it.figure("gap") for it in sweep.points
    ):
        series.append(Series("No plan can do better", *figures("bound"), mark="dashes"))
    caption = measure.meaning if measure else MODELS[sweep.model].card.goal
    if key in EXPECTED_COLUMNS and len(series[0].x) < len(sweep.scenarios):
        caption += " A fleet that is overloaded has no point."
    if sweep.over == "standard":
        caption += " Each plan is scored against its own standard."
    is_envy = key == "envy" or (key == OBJECTIVE and sweep.model == "p-envy")
    if is_envy and not comparable("envy", list(sweep.scenarios.values())):
        caption += " The envy weights differ between these plans, which explains part of the curve."
    return Chart(
        key="sweep",
        title=label,
        x_label=swept_label(sweep),
        y_label=label,
        series=tuple(series),
        caption=caption,
    )


def sweep_table(sweep: Sweep, also: str = OBJECTIVE) -> Table:
    """The main figures, and the one that `also` names."""
    main = (*EXPECTED_COLUMNS, "vehicles", "covered_share") if sweep.has_expected else _IN_TABLE
    main = (*main, *(it for it in sweep.added_keys if it in ("expected_survival", "yearly_cost")))
    keys = [key for key in dict.fromkeys((*main, also)) if key not in (sweep.over, OBJECTIVE)]
    keys.insert(len(keys) if sweep.has_expected else 0, OBJECTIVE)
    rows = [
        (value_text(point.value), *(_text(point, key) for key in keys), _status(point))
        for point in sweep.points
    ]
    labels = (figure_labels(sweep)[key] if key == OBJECTIVE else _label(sweep, key) for key in keys)
    caption = "The first four figures are those expected with vehicles out on calls."
    return Table(
        key="sweep",
        title="Every value",
        columns=(swept_label(sweep), *labels, "Result"),
        rows=rows,
        caption=caption if sweep.has_expected else f"{ALL_FREE}.",
    )


def _text(point: Point, key: str) -> str:
    if point.scenario is None:
        return "–"
    if key == OBJECTIVE:
        return amount(point.figure(key) or 0.0)
    if key in ADDED_MEASURES:
        return ADDED_MEASURES[key].text(added_figures(point.scenario))
    card = point.scenario.scorecard
    return _FIGURES[key].text(card.expected if key in EXPECTED_COLUMNS else card)


def _status(point: Point) -> str:
    text = _STATUS[point.status]
    if point.status == "feasible" and (gap := point.figure("gap")):
        return f"{text}, within {max(gap, 1e-4):.2%}"
    return Message(f"{text}. {marked(point.reason)}") if point.reason else text


def _records(sweep: Sweep) -> pd.DataFrame:
    return sweep.table().assign(reason=[worded(it.reason or "", flag) for it in sweep.points])


def sweep_csv(sweep: Sweep) -> bytes:
    return frame_csv(_records(sweep), "reason", float_format="%.10g")


def sweep_excel(sweep: Sweep) -> bytes:
    stations = [
        (value, site, count)
        for value, scenario in sweep.scenarios.items()
        for site, count in scenario.plan.stations.items()
    ]
    fixed = next((it.settings for it in sweep.scenarios.values()), {"model": sweep.model})
    settings = [
        ("region", sweep.region.name),
        ("travel", describe_travel(sweep.region)),
        ("over", sweep.over),
        *((name, value_text(value)) for name, value in fixed.items() if name != sweep.over),
        *(("note", for_readers(note.text)) for note in sweep.notes),
        *(("credit", credit) for credit in sweep.region.credits),
    ]
    swept = next((it.label for it in OPERATION_PARAMETERS if it.name == sweep.over), None)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        add_sheet(book, "Sweep", _records(sweep))
        add_sheet(book, "Plans", pd.DataFrame(stations, columns=["value", "site", "vehicles"]))
        if operations := next((it.operations for it in sweep.scenarios.values()), None):
            table = operations_table(operations)
            rows = [row for row in table.rows if row[0] != swept]
            add_sheet(book, "Operations", as_frame(replace(table, rows=rows)))
        add_sheet(book, "Settings", pd.DataFrame(settings, columns=["setting", "value"]))
    return file.getvalue()
