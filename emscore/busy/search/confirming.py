"""What two plans on the same fresh calls say of a search's gain, in words and tables."""

from collections.abc import Sequence
from dataclasses import replace

from emscore.arrays import Ints
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.findings import Cell, Table
from emscore.region import Region
from emscore.standards import Verdict
from emscore.text import listing, percent

_OTHER_FIGURES = {
    "mean_minutes": "Average response",
    "p90_minutes": "90th percentile",
    "wait_share": "Calls that find no vehicle free",
}


def verdict_text(verdict: Verdict) -> str:
    def text(value: float) -> str:
        return f"{value:.2f} min" if verdict.standard.share is None else percent(value)

    if verdict.value is None:
        return "overloaded" if verdict.overloaded else "no calls"
    ends = " ({} to {})".format(*map(text, verdict.interval)) if verdict.interval else ""
    return text(verdict.value) + ends


def stations_table(region: Region, before: Ints, after: Ints, *, was: str) -> Table:
    labels = region.sites.distinct_labels.values()
    return Table(
        key="changes",
        title="Stations that change",
        columns=("Station", was, "New plan"),
        rows=[
            (label, int(old), int(new))
            for label, old, new in zip(labels, before, after, strict=True)
            if old != new
        ],
    )


def judgement(paired: StressTest) -> tuple[bool, str]:
    """Confirmed when some standard is clearly better, and none clearly worse and then not met."""
    if paired.score.overloaded:
        return False, "The gain is not confirmed: in the simulation the fleet is overloaded."
    if paired.other and paired.other.score.overloaded:
        return True, "The simulation confirms it: the fleet is overloaded before, and not after."
    better, worse, is_harmed = [], [], False
    for k, verdict in enumerate(paired.score.verdicts, 1):
        if change := paired.changes.get(f"standard_{k}"):
            standard = verdict.standard
            gains = [it if standard.share else -it for it in (change.low, change.high)]
            text = f"{standard.name} {change_text(change, is_share=standard.share is not None)}"
            if min(gains) > 0:
                better.append(text)
            elif max(gains) < 0:
                worse.append(text)
                is_harmed |= verdict.outcome != "pass"
    price = f" It is worse on {listing(worse)}." if worse else ""
    for key in ("mean_minutes", "p90_minutes"):
        if (change := paired.changes.get(key)) and change.low > 0:
            price += (
                f" The {_OTHER_FIGURES[key].lower()} gets worse: "
                f"{change_text(change, is_share=False)}."
            )
    if better and not is_harmed:
        return True, f"The simulation confirms the gain: {listing(better)}.{price}"
    if worse:
        gain = f" It is better on {listing(better)}." if better else ""
        return False, f"The simulation does not confirm the gain.{price}{gain}"
    return False, (
        "The simulation does not confirm a gain on the standards: the difference is within chance. "
        "Keep the plan as it is, or try more runs."
    )


def change_text(change: Estimate, *, is_share: bool) -> str:
    scale, unit = (100, "points") if is_share else (1, "min")
    value, low, high = (f"{scale * it:+.2f}" for it in (change.value, change.low, change.high))
    return f"{value} {unit} ({low} to {high})"


def gains_table(
    paired: StressTest, by_queueing: Sequence[Sequence[str]] = (), *, was: str = "This plan"
) -> Table:
    """`by_queueing` has that model's figure for each standard, before and after."""

    def change(key: str, is_share: bool) -> str | None:
        found = paired.changes.get(key)
        return change_text(found, is_share=is_share) if found else None

    assert paired.other is not None
    before, runs, rows = paired.other.score, paired.runs, list[tuple[Cell, ...]]()
    for k, (old, new) in enumerate(zip(before.verdicts, paired.score.verdicts, strict=True)):
        shown = (f"{verdict_text(replace(it, interval=None))}, {it.outcome}" for it in (old, new))
        difference = change(f"standard_{k + 1}", new.standard.share is not None)
        rows.append(
            (new.standard.text, *shown, difference, " to ".join(it[k] for it in by_queueing))
        )
    for key, label in _OTHER_FIGURES.items():
        is_share = key.endswith("_share")
        values = (getattr(it, key) for it in (before, paired.score))
        texts = (
            it if it is None else percent(it) if is_share else f"{it:.2f} min" for it in values
        )
        rows.append((label, *texts, change(key, is_share), None))
    columns = (
        "Figure",
        was,
        "New plan",
        "Change (95% interval)",
        *["Queueing model"] * bool(by_queueing),
    )
    return Table(
        key="gains",
        title="Both plans on the same simulated calls",
        columns=columns,
        rows=[row[: len(columns)] for row in rows],
        caption=f"{runs['replications']} runs of {runs['days']:g} days, with seed {runs['seed']}. "
        "The search saw none of these calls.",
    )
