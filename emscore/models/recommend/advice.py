"""What Recommend tells the planner: whether to move at all, what it gains, and the first moves."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from emscore.busy.evaluator import Evaluator, paired
from emscore.busy.search.confirming import change_text, gains_table, judgement, verdict_text
from emscore.busy.stress import StressTest
from emscore.findings import Cell, Figure, Finding, Table
from emscore.models.base.model import Answer, Request
from emscore.plan import Plan, todays_plan
from emscore.region import Note, Region
from emscore.scoring.moves import moves_table, moves_text
from emscore.scoring.scenario import Scenario
from emscore.text import listing, percent
from emscore.units import Unit

ADVICE = "advice"  # the key of the finding that says it all in a sentence or two
_UNPROVEN = (
    "The log does not show that a nearer vehicle arrives sooner, so the gain from these moves is "
    "the model's alone. Try them before you rely on them."
)


def advised(request: Request, evaluator: Evaluator, best: Plan, few: Sequence[Plan]) -> Answer:
    """`few` are the best plans within one, two and three moves of today's."""
    region, rules, today = request.region, request.rules, todays_plan(request.region)

    @cache
    def tested(units: tuple[Unit, ...]) -> StressTest:
        return evaluator.test(Scenario.of(region, Plan(units=units), **vars(request.terms)))

    def against_today(plan: Plan) -> StressTest:
        return paired(tested(plan.units), tested(today.units))

    findings: list[Finding] = []
    is_kept = False
    if today.vehicles <= evaluator.operations.off_duty.max():
        words = "There is no deployment of today's to hold this plan against."
    else:
        pair = against_today(best)
        is_confirmed, words = judgement(pair)
        is_same_fleet = _fleet(today) == _fleet(best)
        is_kept = is_same_fleet and rules.allows(rules.today)
        is_kept &= not (is_confirmed or _is_faster_alone(pair))
        words = _advice(region, pair, words, is_confirmed=is_confirmed, is_kept=is_kept)
        best = today if is_kept else best
        if not is_kept:
            findings += [moves_table(region, best), gains_table(pair, was="Today")]
            findings += [_few_table(region, [against_today(it) for it in few])] * bool(few)
    score = tested(best.units).score
    if score.overloaded:
        words = (
            f"The fleet is overloaded: the work needs at least {score.least_fleet} vehicles. "
            f"{words}"
        )
    elif missed := [it for it in score.verdicts if it.outcome == "fail"]:
        results = (f"{it.standard.text}, at {verdict_text(it)}" for it in missed)
        words += f" The plan does not meet {listing(results)}."
    notes = [it for it in evaluator.operations.notes if it.warning]
    if region.baseline and not region.baseline.shows_moves and not is_kept:
        words = f"{_UNPROVEN} {words}"
        notes.append(Note(_UNPROVEN, warning=True))
    meaning = "From both plans on the same simulated calls, which the search never saw."
    kept = "Keep today" if is_kept else "Change"
    return Answer(
        counts=best.counts(region.sites),
        units=best.units,
        objective=100 * (score.covered_share or 0.0),
        bound=None,
        method="auto",
        notes=tuple(notes),
        findings=(
            Figure(key=ADVICE, label="Advice", value=words, text=kept, meaning=meaning),
            *findings,
        ),
    )


def _fleet(plan: Plan) -> Counter[Unit]:
    return Counter(it.group for it in plan.units)


def _is_faster_alone(pair: StressTest) -> bool:
    """Where today reaches as many in time, a clearly shorter mean is still a gain."""
    mean, verdicts = pair.changes.get("mean_minutes"), enumerate(pair.score.verdicts, 1)
    losses = (
        change.value < 0 if it.standard.share else change.value > 0
        for k, it in verdicts
        if (change := pair.changes.get(f"standard_{k}"))
    )
    return bool(mean and mean.high < 0 and not any(losses))


def _advice(
    region: Region,
    pair: StressTest,
    judged: str,
    *,
    is_confirmed: bool,
    is_kept: bool,
) -> str:
    if is_kept:
        return "Keep today's deployment: no plan was found that clearly does better for callers."
    moves = moves_text(region, pair.plan)
    if is_confirmed:
        return f"{moves} {judged}"
    if _is_faster_alone(pair):
        mean = change_text(pair.changes["mean_minutes"], is_share=False)
        return f"{moves} As many calls are in time, and the average response is shorter: {mean}."
    today, why = todays_plan(region), "it breaks the site rules"
    if _fleet(today) != _fleet(pair.plan):
        what = "mix" if today.vehicles == pair.plan.vehicles else "size"
        why = f"today's fleet has another {what}"
    return (
        f"This plan is not expected to do better than today's, which cannot be kept as {why}. "
        f"{moves}"
    )


def _few_table(region: Region, pairs: Sequence[StressTest]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for most, pair in enumerate(pairs, 1):
        moves = [
            f"{it[1]} to {it[2]}" + f" ({it[3]})" * (it[3] != 1)
            for it in moves_table(region, pair.plan).rows
        ]
        changes = [
            change_text(pair.changes[key], is_share=key == "covered_share")
            if pair.changes
            else None
            for key in ("covered_share", "mean_minutes")
        ]
        share = pair.score.covered_share
        figure = "overloaded" if share is None else percent(share)
        rows.append((most, "; ".join(moves) or "None helps", figure, *changes))
    in_time = f"Within {pairs[0].score.standard_minutes:g} min" if pairs else ""
    return Table(
        key="few_moves",
        title="What a few moves alone would bring",
        columns=("Moves at most", "From and to", in_time, "Change (95% interval)", "Mean time"),
        rows=rows,
        caption=(
            "The best found for each number, against today. They need not be part of the full plan."
        ),
    )
