"""The comparison that a tab is working on, and the questions that start one."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.state.jobs import Job, show_progress
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from emscore.models.base.common import MOST_VEHICLES, VEHICLES, first_fleet
from emscore.models.catalogue import MODELS
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import value_text
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.study.compare.comparison import DEFAULT_MODELS, Comparison, compare, terms_for
from emscore.study.compare.curves import FleetCurves

_TODAY = "today"


@dataclass
class Comparing:
    job: Job[Comparison] | None = None
    asked: object = None  # what the job was given
    comparison: Comparison | None = None
    compared: object = None  # what the comparison was given
    error: str | None = None
    fleet_job: Job[FleetCurves] | None = None

    @property
    def fleets(self) -> FleetCurves | None:
        return self.fleet_job.value if self.fleet_job else None

    def collect(self) -> None:
        """A failure leaves the last comparison in place."""
        if self.job and self.job.done():
            job, self.job = self.job, None
            self.error = job.error
            if job.value:
                if self.fleet_job:
                    self.fleet_job.stop()
                self.comparison, self.compared, self.fleet_job = job.value, self.asked, None


def comparing(work: Workspace) -> Comparing:
    state: Comparing = st.session_state.setdefault(f"comparing:{work.region_key}", Comparing())
    state.collect()
    return state


def ask_and_compare(work: Workspace) -> Comparing:
    state, form = comparing(work), Form(work.region_key)
    inputs = work.sidebar_inputs()
    settings = inputs.settings
    others = {_TODAY: "Today's deployment"} if work.region.sites.today.any() else {}
    others |= {id_: it.title for id_, it in work.scenarios.items()}
    fleet = (
        settings.get("vehicles") or VEHICLES.default_for(work.region) or first_fleet(work.region)
    )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        models = form.ask(
            "compare:models",
            st.multiselect,
            list(DEFAULT_MODELS),
            label="Models to run",
            options=list(MODELS),
            format_func=lambda name: MODELS[name].title,
            help="Each finds its own best plan, with the same fleet and rules.",
            width=740,
        )
        joining = st.multiselect(
            "Set beside them",
            list(others),
            default=[it for it in others if it == _TODAY],
            format_func=others.__getitem__,
            placeholder="Kept scenarios",
            help="Today's deployment, and scenarios that you kept on the other pages.",
            key=f"joining:{work.region_key}:{hash(tuple(others.items()))}",
            persist_state="session",
        )
        vehicles = st.number_input(
            VEHICLES.label,
            1,
            MOST_VEHICLES,
            fleet,
            help="The fleet that every model gets.",
            key=f"compared_fleet:{work.region_key}:{fleet}",
            persist_state="session",
            width=90,
        )
        pressed = st.button("Compare", type="primary", disabled=state.job is not None)
    settings = _shared(settings, models) | {VEHICLES.name: vehicles}
    st.caption(markdown_text(_settings_text(work, settings)))

    asked = (models, joining, settings, inputs.travel)
    if pressed:
        kept = [work.scenarios[id_] for id_ in joining if id_ != _TODAY]

        def work_out(run: Run) -> Comparison:
            options = {"scenarios": kept, "today": _TODAY in joining, **settings}
            region = work.project().region  # with the sidebar's travel times
            return compare(region, models, progress=run.progress, stop=run.stop, **options)

        state.job, state.asked, state.error = Job(work_out), asked, None
        st.rerun()
    with st.container():
        if state.job:
            show_progress(state.job, "Stop")
        elif state.error:
            show_error(state.error)
        elif state.comparison and state.compared != asked:
            st.warning("Out of date: the settings have changed. Press Compare.")
    return state


def _shared(settings: dict[str, Any], models: list[str]) -> dict[str, Any]:
    """The sidebar's model may have settings that none of these has."""
    names = {"time_limit", "seed", *vars(Terms())}
    names |= {it.name for name in models for it in MODELS[name].parameters}
    return {name: value for name, value in settings.items() if name in names}


def _settings_text(work: Workspace, settings: dict[str, Any]) -> str:
    region = work.region
    known = {it.name: it for model in MODELS.values() for it in model.parameters}
    changed = [
        f"{known[name].label.lower()}: {value_text(value)}"
        for name, value in settings.items()
        if name in known and name not in ("vehicles", "standard")
        if value not in (None, "", [], known[name].default_for(region))
    ]
    standard = settings.get("standard") or terms_for(region, {}).standard
    parts = [f"a standard of {standard:g} min", *changed]
    parts.append(f"up to {settings['time_limit']:g} s for each model")
    return f"{region.name}, with the Plan page's travel times and settings: {'; '.join(parts)}."
