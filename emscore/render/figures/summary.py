"""The one summary of a plan. Pages, terminals, exports and the report all draw this."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from emscore.busy.findings import figure_interval, figures, result_text
from emscore.findings import Figure
from emscore.models.catalogue import MODELS
from emscore.models.proof import objective_explained, proof_text
from emscore.models.recommend.advice import ADVICE
from emscore.plan import Result
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.lives_and_cost import added_figures, added_measures, survival_caveat
from emscore.scoring.measures import (
    ALL_FREE,
    EXPECTED_MEASURES,
    MEASURES,
    WHEN_BUSY,
    Measure,
    load_unit,
)
from emscore.scoring.scenario import Scenario
from emscore.text import counted, listing, percent
from emscore.unit_words import hours_text

__all__ = [
    "ALL_FREE",
    "WHEN_BUSY",
    "HeadlineFigure",
    "Summary",
    "in_a_line",
    "proof_label",
    "summarise",
]

_BRIEF = ("covered_share", "backup_share", "mean_minutes", "p90_minutes", "max_minutes")
_ROUTE = "worst_route_km"
_OUTCOMES = {"pass": "Met", "fail": "Missed"}
# What a model's proof is about. The others go by the name of their objective.
_PROVEN_FOR = {
    "p-median": "the average drive with all vehicles free",
    "mclp": "cover with all vehicles free",
    "p-center": "the longest drive with all vehicles free",
    "lscp": "the fewest vehicles that cover all when free",
    "p-envy": "envy with all vehicles free",
    "gini": "equal drives with all vehicles free",
    "balanced": "the average drive with even loads and all vehicles free",
    "capacitated-p-median": "the average drive within capacity, with all vehicles free",
    "minimax": "the worst route with the vehicle free",
    "survival": "survival with all vehicles free",
    "mexclp": "cover by its own formula",
    "malp": "reliable cover by its own formula",
    "r-malp": "reliable cover by its own formula",
    "robust-mexclp": "cover and distance by its own formula",
}


@dataclass(frozen=True, kw_only=True)
class HeadlineFigure:
    key: str
    label: str
    text: str
    meaning: str
    unit: str = ""  # where the text lacks it
    better: str | None = None  # "higher" or "lower"
    before: str = ""  # the text of the plan that it is held against
    change: str = ""  # from that; empty where it rounds to nothing
    interval: str = ""  # 95%, of a simulation


@dataclass(frozen=True, kw_only=True)
class Summary:
    title: str
    region: str
    fleet: str
    status: str  # how the plan was come by, and what is proven
    proof: str  # the same as a short label; empty where no model made the plan
    expected: tuple[HeadlineFigure, ...]  # with busy vehicles; none without a rate of calls
    overloaded: str  # a sentence with the least fleet that could do the work, or empty
    verdicts: str  # on the standards, from the expected figures; empty without those
    advice: str  # Recommend's, or empty
    worst_route: Figure | None  # what a station that may stand anywhere is chosen by
    when_free: tuple[HeadlineFigure, ...]  # every measure of the scorecard
    added: tuple[HeadlineFigure, ...]  # survival and cost, where there is a curve or prices
    caveat: str  # on survival; empty without a curve
    is_cut_off: bool  # some demand has no route, which the times leave out

    @property
    def subtitle(self) -> str:
        return f"{self.region} · {self.fleet}"

    @property
    def leading(self) -> list[HeadlineFigure]:
        """Share in time, mean, 90th percentile and time busy. Overloaded, only the last."""
        return [it for it in self.expected if it.key in EXPECTED_MEASURES]

    @property
    def brief(self) -> list[HeadlineFigure]:
        """The main figures with every vehicle free."""
        return self.picked(*_BRIEF, *["unreachable_share"] * self.is_cut_off)

    @property
    def remarks(self) -> list[str]:
        """What an export says under its leading figures."""
        added = [f"{self.added_line} {self.caveat}".rstrip()] * bool(self.added)
        added += [f"{it.label}: {it.text}. {it.meaning}" for it in [self.worst_route] if it]
        if not self.expected:
            return [f"{ALL_FREE}. With vehicles out on calls, callers will wait longer.", *added]
        verdict = self.overloaded or self.verdicts
        return [f"{WHEN_BUSY}. {verdict}", f"{ALL_FREE}: {in_a_line(self.brief)}.", *added]

    @property
    def added_in_brief(self) -> list[HeadlineFigure]:
        """Survival with every vehicle free gives way to the expected one."""
        spare = "survival" if any(it.key == "expected_survival" for it in self.added) else None
        return [it for it in self.added if it.key != spare]

    @property
    def added_line(self) -> str:
        return " ".join(
            f"{it.label}: {it.text}{f' (today {it.before})' * bool(it.before)}."
            for it in self.added_in_brief
        )

    def picked(self, *keys: str) -> list[HeadlineFigure]:
        by_key = {it.key: it for it in self.when_free}
        return [by_key[key] for key in keys]


def summarise(scenario: Scenario, before: Scenario | None = None) -> Summary:
    """`before` is a plan on the same terms to hold it against, such as today's."""
    card, region, result = scenario.scorecard, scenario.region, scenario.result
    when_free = (
        HeadlineFigure(
            key=key,
            label=measure.label_at(card.standard_minutes),
            text=measure.text(card),
            meaning=measure.meaning,
            unit=load_unit(region.zones) * measure.is_load,
            better=measure.better,
            before=measure.text(before.scorecard) if before else "",
            change=(measure.change_text(card, before.scorecard) or "") if before else "",
        )
        for key, measure in MEASURES.items()
    )
    status, expected = "Given, not chosen by a model.", card.expected
    if result:
        proof = proof_text(result)
        if result.status == "optimal":
            proof = f"{proof_label(result)}: no plan within these rules does better on that."
        status = f"{objective_explained(result, region)} {proof}"
    advice = (it for it in (result.findings if result else ()) if it.key == ADVICE)
    return Summary(
        title=scenario.title,
        region=region.name + ", in a future" * bool(region.changes),
        fleet=f"{counted(card.vehicles, 'vehicle')} at {counted(card.station_count, 'station')}"
        + hours_text(scenario.plan),
        status=status,
        proof=proof_label(result) if result else "",
        expected=_expected(expected, before.scorecard.expected if before else None),
        overloaded=_overloaded(expected) if expected and expected.overloaded else "",
        verdicts=_verdicts(expected) if expected else "",
        advice=next((str(it.value) for it in advice if isinstance(it, Figure)), ""),
        worst_route=next(
            (it for it in scenario.findings if isinstance(it, Figure) and it.key == _ROUTE), None
        ),
        when_free=tuple(when_free),
        added=_added(scenario, before),
        caveat=survival_caveat(scenario),
        is_cut_off=card.unreachable_share > 0,
    )


def in_a_line(shown: Iterable[HeadlineFigure]) -> str:
    return ", ".join(f"{it.label[0].lower()}{it.label[1:]} {it.text}" for it in shown)


def proof_label(result: Result) -> str:
    if result.status != "optimal":
        return "Best found"
    aim = _PROVEN_FOR.get(result.model) or MODELS[result.model].objective_label.lower()
    return f"Proven best for {aim}"


def _expected(
    expected: ExpectedFigures | None, before: ExpectedFigures | None
) -> tuple[HeadlineFigure, ...]:
    if expected is None:
        return ()
    shown = []
    for it in sorted(figures(expected), key=lambda it: it.key not in EXPECTED_MEASURES):
        measure = EXPECTED_MEASURES.get(it.key) or Measure(it.key, "", "share", "lower", "")
        shown.append(
            HeadlineFigure(
                key=it.key,
                label=it.label,
                text=_share_text(expected) if it.key == "covered_share" else it.text,
                meaning=measure.meaning or it.meaning,
                better=measure.better,
                before=measure.text(before) if before else "",
                change=measure.change_text(expected, before) or "",
                interval=figure_interval(expected, it.key),
            )
        )
    return tuple(shown)


def _added(scenario: Scenario, before: Scenario | None) -> tuple[HeadlineFigure, ...]:
    now, then = added_figures(scenario), added_figures(before) if before else None
    expected = scenario.scorecard.expected
    low_high = expected.intervals.get("survival") if expected else None
    intervals = {"expected_survival": "{:.2%} to {:.2%}".format(*low_high)} if low_high else {}
    return tuple(
        HeadlineFigure(
            key=it.key,
            label=it.label,
            text=it.text(now),
            meaning=it.meaning,
            better=it.better,
            before="" if it.value(then) is None else it.text(then),
            change=it.change_text(now, then) or "",
            interval=intervals.get(it.key, ""),
        )
        for it in added_measures([scenario])
    )


def _share_text(expected: ExpectedFigures) -> str:
    """With the decimals of its verdict, so that a near miss reads the same in both."""
    share = expected.covered_share or 0.0
    same = (it for it in expected.verdicts if it.value and math.isclose(it.value, share))
    return next(map(result_text, same), percent(share))


def _overloaded(expected: ExpectedFigures) -> str:
    text = "The fleet is overloaded: calls come in faster than it can clear them."
    if expected.least_fleet is None:
        return text
    return (
        f"{text} The work needs at least {expected.least_fleet} vehicles, and meeting a standard "
        "takes more."
    )


def _verdicts(expected: ExpectedFigures) -> str:
    outcomes: dict[str, list[str]] = {}
    for it in expected.verdicts:
        text = f"{it.standard.name} ({it.standard.text})"
        if it.value is not None and math.isfinite(it.value):
            text += f", at {result_text(it)}"
        outcomes.setdefault(_OUTCOMES.get(it.outcome, it.outcome.capitalize()), []).append(text)
    return " ".join(f"{word}: {listing(names)}." for word, names in outcomes.items())
