"""A sweep as a chart, a table in a planner's words, and files."""

import io

import pandas as pd
import xlsxwriter

from emscore.findings import Chart, Series, Table
from emscore.messages import Message, flag, for_readers, marked, worded
from emscore.models.catalogue import MODELS
from emscore.render.export.sheets import add_sheet
from emscore.render.figures.settings import value_text
from emscore.render.figures.typeset import frame_csv
from emscore.scoring.measures import MEASURES
from emscore.scoring.trade_off import comparable
from emscore.study.sweep.points import Point, Sweep
from emscore.text import amount
from emscore.travel.times import describe_travel

OBJECTIVE = "objective"
_IN_TABLE = ("vehicles", "station_count", "covered_share", "mean_minutes", "max_minutes")
# These goals are totals. A planner reads the scorecard's mean or share more easily.
_PLAIN_GOALS = {
    "p-median": "mean_minutes",
    "balanced": "mean_minutes",
    "capacitated-p-median": "mean_minutes",
    "mclp": "covered_share",
    "mexclp": "expected_covered_share",
}
_STATUS = {
    "optimal": "Proven best",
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
    return {OBJECTIVE: _with_unit(f"Goal: {model.objective_label}", unit)} | {
        key: _with_unit(it.label, it.unit) for key, it in MEASURES.items() if key != sweep.over
    }


def first_figure(sweep: Sweep) -> str:
    """The figure to chart until the planner chooses another."""
    return _PLAIN_GOALS.get(sweep.model, OBJECTIVE)


def sweep_chart(sweep: Sweep, key: str) -> Chart | None:
    """None if no point has the figure."""
    measure, label = MEASURES.get(key), figure_labels(sweep)[key]
    scale = 100 if measure and measure.kind == "share" else 1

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
    keys = [key for key in dict.fromkeys((*_IN_TABLE, also)) if key not in (sweep.over, OBJECTIVE)]
    rows = []
    for point in sweep.points:
        card = point.scenario.scorecard if point.scenario else None
        objective = point.figure(OBJECTIVE)
        goal = "–" if objective is None else amount(objective)
        figures = [MEASURES[key].text(card) if card else "–" for key in keys]
        rows.append((value_text(point.value), goal, *figures, _status(point)))
    labels = (figure_labels(sweep)[OBJECTIVE], *(MEASURES[key].label for key in keys))
    columns = (swept_label(sweep), *labels, "Result")
    return Table(key="sweep", title="Every value", columns=columns, rows=rows)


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
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        add_sheet(book, "Sweep", _records(sweep))
        add_sheet(book, "Plans", pd.DataFrame(stations, columns=["value", "site", "vehicles"]))
        add_sheet(book, "Settings", pd.DataFrame(settings, columns=["setting", "value"]))
    return file.getvalue()
