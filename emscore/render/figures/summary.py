"""The one summary of a plan. Pages, terminals, exports and the report all draw this."""

from dataclasses import dataclass

from emscore.busy.findings import figure_interval, figures
from emscore.models.proof import objective_text, proof_text
from emscore.scoring.measures import MEASURES, load_unit
from emscore.scoring.scenario import Scenario
from emscore.text import counted

_BRIEF = ("covered_share", "backup_share", "mean_minutes", "p90_minutes", "max_minutes")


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
    when_free: tuple[HeadlineFigure, ...]  # every measure of the scorecard
    expected: tuple[HeadlineFigure, ...]  # with busy vehicles, once a stress test has been run
    is_cut_off: bool  # some demand has no route, which the times leave out

    @property
    def subtitle(self) -> str:
        return f"{self.region} · {self.fleet}"

    @property
    def brief(self) -> list[HeadlineFigure]:
        return self.picked(*_BRIEF, *["unreachable_share"] * self.is_cut_off)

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
    expected = (
        HeadlineFigure(
            key=it.key,
            label=it.label,
            text=it.text,
            meaning=it.meaning,
            interval=figure_interval(score, it.key),
        )
        for score in filter(None, [card.expected])
        for it in figures(score)
    )
    status = "Given, not chosen by a model."
    if result:
        status = f"{objective_text(result, region)}. {proof_text(result)}"
    return Summary(
        title=scenario.title,
        region=region.name,
        fleet=f"{counted(card.vehicles, 'vehicle')} at {counted(card.station_count, 'station')}",
        status=status,
        when_free=tuple(when_free),
        expected=tuple(expected),
        is_cut_off=card.unreachable_share > 0,
    )
