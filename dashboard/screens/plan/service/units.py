"""The units of the plan on show: a table to edit, and the week that they make."""

from collections import Counter
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.state.answers import FROM_FILE
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_chart
from dashboard.widgets.table_editor import edit_table
from emscore.errors import InputError
from emscore.files.places.units import at_row, units_in
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import flags_of
from emscore.plan import Plan
from emscore.render.escape import markdown_text
from emscore.render.map.hours import in_time_by_hour
from emscore.scoring.scenario import Scenario
from emscore.study.roster.need import need_of
from emscore.study.what_if.carrying import posts_text, with_units
from emscore.text import amount, counted
from emscore.unit_rows import UNNAMED, unit_rows
from emscore.units import AMBULANCE, Unit, kinds_of

TITLE = "Edited units"


def show(work: Workspace, scenario: Scenario) -> None:
    plan, labels = scenario.plan, scenario.region.sites.distinct_labels
    st.caption(
        f"{counted(plan.vehicles, 'unit')}, {amount(plan.unit_hours)} hours a week. A row is a "
        "shift, and rows with one call sign are one unit. Add a row at the foot; to delete one, "
        "tick its left edge."
    )
    described = [it.name for it in work.service_terms().get("kinds", ())] or [AMBULANCE]
    kinds = list(dict.fromkeys([*described, *(it.kind for it in plan.units)]))
    text, choice = st.column_config.TextColumn, st.column_config.SelectboxColumn
    columns = {
        "unit": text("Call sign", help="It may be empty, unless the unit has several rows."),
        "site": choice("Site", options=sorted(labels.values()), width="large"),
        "kind": choice("Kind", options=kinds, help="Add more under “Kinds and prices”."),
        "days": text("Days", help="On which it starts, such as mon-fri or fri,sat. Empty for all."),
        "from": text("From", help="Such as 08:00. With both times empty, it is the whole day."),
        "to": text("To", help="An earlier time is on the next day, as in 20:00 to 08:00."),
    }
    use = partial(_use, work, scenario)
    edit_table("units", _rows(scenario), columns, scope=work.region_key, use=use)
    if work.shown == FROM_FILE and (earlier := work.replaced_plans.get(work.region_key)):
        label = markdown_text(f"Back to the plan before this one ({earlier[0]})")
        st.button(label, on_click=work.adopt, args=earlier, icon=":material/undo:", type="tertiary")
    if scenario.operations:
        charts = [need_of(scenario.region, plan, scenario.operations).chart]
        charts += filter(None, [in_time_by_hour(scenario)])
        for column, chart in zip(st.columns(len(charts)), charts, strict=True):
            with column:
                show_chart(chart)


def _rows(scenario: Scenario) -> list[dict[str, str]]:
    rows, labels = unit_rows(scenario.plan.units), scenario.region.sites.distinct_labels
    uses = Counter(it["unit"] for it in rows)
    for row in rows:
        row["site"] = labels[row["site"]]
        if row["unit"].startswith(f"{UNNAMED} #") and uses[row["unit"]] == 1:
            row["unit"] = ""
    return rows


def _use(work: Workspace, scenario: Scenario, table: InputTable) -> None:
    if not len(table):
        raise InputError("A plan needs a unit. Add a row.")
    ids = {label: id_ for id_, label in scenario.region.sites.distinct_labels.items()}
    sites = table.cells["site"]
    table.refuse(~flags_of(sites.isin(list(ids))), "the unit has no site.", fix="Choose one.")
    kinds = work.service_terms().get("kinds")
    for k, kind in enumerate(table.text("kind")):
        with at_row(table, k):
            kinds_of([Unit("", kind or AMBULANCE)], kinds)
    units = units_in(table, [ids[it] for it in sites], [1] * len(table))
    plan = with_units(scenario.plan, units, kinds)
    work.adopt(TITLE, _without_idle_sites(plan))
    if said := posts_text(scenario.plan, plan):
        work.saved.notices.append(said.strip())


def _without_idle_sites(plan: Plan) -> Plan:
    used = {*plan.stations, *(it.site for it in plan.posts)}
    return replace(plan, new_sites={id_: at for id_, at in plan.new_sites.items() if id_ in used})
