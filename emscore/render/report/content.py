"""What the report says, section by section."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from emscore.busy.evaluator import METHODS
from emscore.busy.findings import operations_table, result_text
from emscore.findings import Table
from emscore.messages import for_readers, marked
from emscore.models.catalogue import MODELS
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.render.figures.summary import Summary, in_a_line, summarise
from emscore.render.map.gains import gains_scene
from emscore.render.map.scene import MapOptions, plan_scene
from emscore.render.map.shading import EXPECTED
from emscore.render.report.document import Block, Bullets, Document, Headline, Section
from emscore.render.report.futures import FUTURES_TITLE, future_in_brief, grid_blocks
from emscore.render.report.happened import HAPPENED_TITLE, happened_blocks
from emscore.render.report.lives_and_cost import lives_and_cost_blocks
from emscore.render.report.move_up import move_up_blocks
from emscore.render.report.pictures import chart_picture, map_picture
from emscore.render.report.proof import PROOF_TITLE, proof_blocks, proof_in_brief
from emscore.render.report.reproduce import reproduction
from emscore.render.report.roster import roster_blocks
from emscore.render.report.units import UNITS_TITLE, has_units_to_list, unit_blocks
from emscore.render.web.linked import PLAIN_LAYERS
from emscore.run import Run
from emscore.scoring.agreement import agreement_table
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.in_time import is_worse, standing
from emscore.scoring.lives_and_cost import LIVES_AND_COST, added_measures
from emscore.scoring.measures import ALL_FREE, EXPECTED_MEASURES, MEASURES
from emscore.scoring.moves import moves_table, moves_text
from emscore.scoring.scenario import Scenario
from emscore.scoring.trade_off import best_text, expected_text, gains_text
from emscore.standards import plain_standard
from emscore.study.compare.curves import response_curves
from emscore.study.compare.equity import equity_tables, plan_equity
from emscore.study.compare.tables import score_table, solver_table
from emscore.study.compare.verdicts import NO_VERDICT, Judgement
from emscore.study.history.history import History
from emscore.text import amount, counted, listing, percent
from emscore.travel.times import describe_travel


def document_for(
    comparison: Comparison,
    plan: Scenario,
    judgement: Judgement,
    *,
    title: str,
    remarks: str,
    fleets: FleetCurves | None,
    other_fleets: Sequence[Plan],
    region_words: Sequence[str],
    history: History | None,
    history_source: str,
    run: Run,
) -> Document:
    """`plan` is the one put forward. The judgement is of all the comparison's scenarios."""
    proven = plan.region.baseline
    added = lives_and_cost_blocks(comparison, plan, other_fleets, run)
    sections: dict[str, Iterable[Block]] = {
        "Summary": _summary(comparison, plan, judgement, remarks),
        **({HAPPENED_TITLE: happened_blocks(history, history_source)} if history else {}),
        "Maps": _maps(comparison, plan, run),
        "Comparison": _comparison(comparison, fleets),
        **({LIVES_AND_COST: added} if added_measures([plan]) else {}),
        **({FUTURES_TITLE: grid_blocks(comparison.futures)} if comparison.futures else {}),
        "Equity": _equity(comparison, plan),
        "Stations and moves": _moves(plan),
        **({UNITS_TITLE: unit_blocks(plan)} if has_units_to_list(plan.plan) else {}),
        **({"Roster": roster_blocks(plan, run)} if plan.plan.has_hours and plan.operations else {}),
        **({"Move-up": move_up_blocks(plan, run)} if plan.plan.posts else {}),
        "Standards met and missed": [judgement.table, _bullets(judgement.notes)],
        **({PROOF_TITLE: proof_blocks(plan, proven)} if proven else {}),
        "Assumptions": _assumptions(comparison, plan),
        "Data sources": _sources(comparison.region),
        "Solver status and gap": _solver(comparison, plan),
        "Settings to reproduce it": reproduction(comparison.scenarios, region_words),
    }
    return Document(
        title=title,
        subtitle=f"{summarise(plan).subtitle} · {date.today().isoformat()}",
        sections=tuple(
            Section(name, tuple(it for it in blocks if it and it != Bullets(())))
            for name, blocks in sections.items()
        ),
    )


def _summary(
    comparison: Comparison, plan: Scenario, judgement: Judgement, remarks: str
) -> Iterator[Block]:
    card, today = plan.scorecard, _today_beside(comparison, plan)
    summary = summarise(plan, today)
    if today and is_worse(plan, today):  # before anything else, the planner's remarks included
        fleet = f" with {counted(card.vehicles, 'vehicle')} in place of {today.plan.vehicles}"
        fleet *= card.vehicles != today.plan.vehicles
        if plan.plan.has_hours or today.plan.has_hours:
            ours, theirs = (amount(it.plan.unit_hours) for it in (plan, today))
            fleet = f" with {ours} unit hours a week in place of {theirs}" * (ours != theirs)
        yield (
            "The plan in this report is expected to do worse for callers than today's deployment"
            f"{fleet}: it has {expected_text(plan)}, "
            f"where today's has {expected_text(today)}."
        )
    yield from filter(None, map(str.strip, remarks.splitlines()))
    goal = MODELS[plan.result.model].card.goal if plan.result else ""
    aim = goal and f" Its model {goal[0].lower()}{goal[1:]}"
    rivals = [it for it in comparison.plans if it is not plan]
    is_best = all(standing(plan) >= standing(it) for it in rivals)
    if plan is comparison.today and card.expected and rivals and is_best:
        aim = " None of the other plans is expected to do better for callers."
    yield f"The plan in this report is “{plan.title}”.{aim}"
    yield future_in_brief(plan.region)
    yield summary.overloaded
    yield Headline(tuple(_headline(plan, today, summary)))
    if card.expected and plan.operations:
        rate, how = plan.operations.calls_per_hour, METHODS[card.expected.method].lower()
        points = [
            summary.verdicts,
            f"These are the figures expected at {amount(rate)} calls an hour, or "
            f"{amount(24 * rate)} a day. Method: {how}.",
            f"{ALL_FREE}, which callers cannot count on: {in_a_line(summary.brief)}.",
        ]
    else:
        points = [f"These figures take every vehicle to be free. {NO_VERDICT}"]
    if card.unreachable_share:
        points[-1] += f" The times leave out the {percent(card.unreachable_share)} with no route."
    if summary.added:
        points.append(f"{summary.added_line} {summary.caveat}".rstrip())
    if today:
        points += [moves_text(plan.region, plan.plan), gains_text(today, plan)]
    if len(comparison.plans) > 1:
        is_judged = all(it.scorecard.expected for it in comparison.scenarios)
        points.append(
            best_text(comparison.plans, comparison.today) if is_judged else comparison.trade_off
        )
    points += [it.text for it in [comparison.futures] if it]
    yield Bullets((*points, proof_in_brief(plan)))
    yield _bullets(it for it in plan.all_notes if it.warning)


def _headline(
    plan: Scenario, today: Scenario | None, summary: Summary
) -> Iterator[tuple[str, str, str]]:
    """A standard that the usual figures do not measure comes first, so that its verdict has one."""
    ours, theirs = (it and it.scorecard.expected for it in (plan, today))
    if ours and not ours.overloaded:
        usual = plain_standard(ours.standard_minutes)
        aims = (replace(it.standard, name=usual.name) for it in ours.verdicts)
        if not any(it.share and replace(it, share=usual.share) == usual for it in aims):
            before = f"today {result_text(theirs.verdicts[0])}" if theirs else ""
            yield ours.verdicts[0].standard.name, result_text(ours.verdicts[0]), before
    for it in summary.leading or summary.brief:
        yield it.label, it.text, it.before and f"today {it.before}"


def _today_beside(comparison: Comparison, plan: Scenario) -> Scenario | None:
    return None if plan is comparison.today else comparison.today


def _maps(comparison: Comparison, plan: Scenario, run: Run) -> Iterator[Block]:
    if not plan.region.has_map:
        yield "This region has no coordinates, so there are no maps."
        return
    today = _today_beside(comparison, plan)
    for shown in dict.fromkeys([plan, *comparison.scenarios]):
        run.step(f"Drawing the map of {shown.title}")
        yield map_picture(shown.title, plan_scene(shown, MapOptions(EXPECTED, PLAIN_LAYERS)))
        if shown is plan and today:
            scene = gains_scene(today, plan, PLAIN_LAYERS | {"today", "moves"})
            yield map_picture("Who gains and who loses", scene, gains_text(today, plan))
    yield " · ".join(plan.region.credits)


def _comparison(comparison: Comparison, fleets: FleetCurves | None) -> Iterator[Block]:
    yield comparison.trade_off
    yield score_table(comparison)
    yield _bullets(comparison.notes)
    yield chart_picture(response_curves(comparison))
    if fleets:
        if fleets.chart.series:
            yield chart_picture(fleets.chart)
            yield fleets.table
        yield _bullets(fleets.notes)
    if len(comparison.solved) > 1:
        yield agreement_table(comparison.solved)


def _equity(comparison: Comparison, plan: Scenario) -> Iterator[Block]:
    if not (own := plan_equity(plan)):
        yield (
            "The zones have no districts or population groups. Inequality and envy in the "
            "scorecard show how evenly the zones are served."
        )
    yield from (replace(it, title=f"{it.title}: {plan.title}") for it in own)
    if len(comparison.scenarios) > 1:
        for key in ("covered_share", "mean_minutes"):
            yield from equity_tables(comparison, key)


def _moves(plan: Scenario) -> Iterator[Block]:
    labels = plan.region.sites.distinct_labels
    if plan.region.sites.today.any():
        yield moves_table(plan.region, plan.plan)
        yield from (it for it in plan.findings if isinstance(it, Table) and it.key == "few_moves")
    else:
        yield "No vehicles are listed for today, so there are no moves: every station is new."
    rows = [
        (labels[it.site], it.site, it.vehicles, it.zones, amount(it.load_per_vehicle))
        for it in plan.scorecard.by_station
    ]
    columns = ("Station", "Site id", "Vehicles", "Zones served", "Load per vehicle")
    yield Table(title="The plan's stations", columns=columns, rows=rows, word_columns=(0, 1))


def _assumptions(comparison: Comparison, plan: Scenario) -> Iterator[Block]:
    region, card = comparison.region, plan.scorecard
    differ = len({it.plan.vehicles for it in comparison.scenarios}) > 1
    if plan.operations:
        yield replace(
            operations_table(plan.operations), caption="The expected figures rest on these."
        )
    assumed = (
        describe_travel(region),
        f"{ALL_FREE}, the nearest one is sent, and a zone is covered when that can be there within "
        f"{card.standard_minutes:g} min. All of its demand is then taken to lie at one point.",
        f"Cover by formula takes a vehicle to be busy {percent(card.busy_fraction)} of the time.",
        "Envy weighs a zone's nearest vehicle, second nearest and so on by "
        f"{listing(f'{it:.2f}' for it in card.envy_weights)}."
        + f" These weights and the busy time are those of {plan.title}; a fleet of another size "
        "may have others." * differ,
    )
    yield Bullets(assumed + _bullets(region.travel_notes).items)
    measures = [*EXPECTED_MEASURES.values()] * comparison.has_expected
    measures += [it for it in MEASURES.values() if it.better]
    meanings = [(it.label, it.meaning) for it in measures]
    yield Table(title="What the measures mean", columns=("Measure", "Meaning"), rows=meanings)


def _sources(region: Region) -> Iterator[Block]:
    yield f"{region.name}: {region.summary}."
    facts = list(region.credits) or ["The planner's own files."]
    if calls := region.calls:
        period = f", {calls.first_day} to {calls.last_day}" if calls.first_day else ""
        facts.append(f"Call log {calls.name}: {amount(calls.calls)} calls{period}.")
    yield Bullets((*facts, *_bullets(region.notes).items))


def _solver(comparison: Comparison, plan: Scenario) -> Iterator[Block]:
    yield f"{plan.title}. {summarise(plan).status}"
    if (table := solver_table(comparison.plans)).rows:
        yield replace(table, title="")
    failed = [
        Note(f"{name} has no plan. {marked(why)}", True)
        for name, why in comparison.failures.items()
    ]
    yield _bullets([*failed, *comparison.plan_notes])


def _bullets(notes: Iterable[Note]) -> Bullets:
    texts = ("Warning: " * it.warning + for_readers(it.text) for it in notes)
    return Bullets(tuple(dict.fromkeys(texts)))
