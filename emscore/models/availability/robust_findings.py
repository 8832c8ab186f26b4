"""What robust-mexclp shows: its two goals, its front and its curves."""

from emscore.arrays import Ints
from emscore.findings import Chart, Figure, Finding, Series, Table
from emscore.models.availability.expected_cover import COVER_AXIS, STATIONS_AXIS, ExpectedCover
from emscore.models.availability.robust_curves import Curves, at_gamma
from emscore.solvers.coverage.compromise import Tradeoff, unbeaten
from emscore.text import amount, percent

_UNPROVEN = "Plans other than yours come from a short search."


def robust_findings(
    cover: ExpectedCover, tradeoff: Tradeoff, curves: Curves, counts: Ints, unit: str
) -> list[Finding]:
    distance, axis = tradeoff.distance.value, f"Distance ({unit})"
    most, least = tradeoff.ideals(curves.plans)
    most /= float(cover.coverage.demand.sum())
    front, limits = unbeaten(tradeoff, curves.plans), curves.by_stations
    gammas = list(curves.by_gamma)
    replanned = [at_gamma(tradeoff, it).distance.value(curves.by_gamma[it]) for it in gammas]
    kept = [at_gamma(tradeoff, it).distance.value(counts) for it in gammas]

    def covers(plans: list[Ints]) -> list[float]:
        return [100 * cover.share(plan) for plan in plans]

    def by_stations(key: str, title: str, label: str, values: list[float]) -> Chart:
        series = Series("Best compromise found", list(limits), values)
        return Chart(
            key=key,
            title=title,
            caption="Each limit has its own balance of cover and distance, so the line may dip. "
            + _UNPROVEN,
            x_label=STATIONS_AXIS,
            y_label=label,
            series=(series,),
        )

    short = 1 - cover.share(counts) / most if most else 0.0
    over = distance(counts) / least - 1 if least else 0.0
    pairs = tradeoff.distance.widths.shape[1] * int((counts > 0).sum())
    return [
        Figure(
            key="cover_given_up",
            label="Given up for the balance",
            value=short,
            text=f"{percent(short)} of cover",
            meaning=f"Cover is that much below the most found, and the distance is {percent(over)} "
            "above the least found.",
        ),
        Figure(
            key="cautious_pairs",
            label="Caution (Gamma)",
            value=tradeoff.distance.gamma,
            text=amount(tradeoff.distance.gamma),
            meaning=f"This plan has {pairs:,} pairs of a station and a zone. In this many, the "
            f"worst, the call is taken to be at the zone's far end: 0 is no caution, and {pairs:,} "
            "is the most.",
        ),
        Figure(
            key="robust_distance",
            label="Distance",
            value=distance(counts),
            text=f"{amount(distance(counts))} {unit}",
            meaning="From every vehicle to every zone, added up, with the Gamma worst pairs at "
            "their far ends. It measures how central the fleet is, not how far it drives.",
        ),
        Figure(
            key="best_covered_share",
            label="Most cover found",
            value=most,
            text=percent(most),
            meaning="The expected cover of the best plan found for cover alone.",
        ),
        Figure(
            key="least_distance",
            label="Least distance found",
            value=least,
            text=f"{amount(least)} {unit}",
            meaning="The distance of the best plan found for distance alone.",
        ),
        Chart(
            key="front",
            title="Cover against distance",
            caption="No plan found beats any of these on both counts.",
            x_label=axis,
            y_label=COVER_AXIS,
            series=(
                Series("Unbeaten plans", [*map(distance, front)], covers(front)),
                Series("This plan", [distance(counts)], covers([counts]), "points"),
            ),
        ),
        Chart(
            key="distance_by_gamma",
            title="The price of caution",
            caption="The distance as more pairs of station and zone are put at their far ends.",
            x_label="Gamma",
            y_label=axis,
            series=(
                Series("Planned anew for each Gamma", gammas, replanned),
                Series("This plan", gammas, kept, "dashes"),
            ),
        ),
        by_stations(
            "cover_by_stations", "Cover by stations", COVER_AXIS, covers([*limits.values()])
        ),
        by_stations(
            "distance_by_stations", "Distance by stations", axis, [*map(distance, limits.values())]
        ),
        Table(
            key="by_gamma",
            title="Planned anew for each Gamma",
            caption=_UNPROVEN,
            columns=("Gamma", COVER_AXIS, axis, "Stations"),
            rows=[
                (gamma, round(100 * cover.share(it), 1), round(length, 2), int((it > 0).sum()))
                for (gamma, it), length in zip(curves.by_gamma.items(), replanned, strict=True)
            ],
        ),
    ]
