"""What a plan costs to run for a year."""

from dataclasses import dataclass

from emscore.operations import Operations
from emscore.plan import Plan
from emscore.scoring.terms import Terms
from emscore.text import amount
from emscore.units import kinds_of

WEEKS_A_YEAR = 365 / 7


@dataclass(frozen=True, kw_only=True)
class YearlyCost:
    """The running cost of 365 days, in the currency of the prices.

    Attributes:
        total: Of the units and the stations, as far as they have prices.
        units: Each unit's hours on duty at its kind's price. None where no unit has a price.
        stations: Of the sites that have a unit. None where stations have no price.
        weekly_unit_hours: The hours on duty that are paid for.
    """

    total: float
    units: float | None
    stations: float | None
    weekly_unit_hours: float


def cost_text(cost: YearlyCost) -> str:
    hours = f"{amount(cost.weekly_unit_hours)} unit hours a week"
    total = f"This plan costs {amount(cost.total)} a year"
    if cost.units is None:
        return f"{total} for its stations. The units have no price."
    if cost.stations is None:
        return f"{total} for {hours}. The stations have no price."
    return f"{total}: {amount(cost.units)} for {hours}, and {amount(cost.stations)} for stations."


def hourly_prices(plan: Plan, prices: Terms | Operations) -> list[float | None]:
    """Each unit's: its kind's own, or else the general one."""
    own = (it.hourly_cost for it in kinds_of(plan.units, prices.kinds))
    return [prices.hourly_cost if it is None else it for it in own]


def yearly_cost(plan: Plan, prices: Terms | Operations) -> YearlyCost | None:
    """None without prices, and where only some units have one, since a part would mislead.

    Hours for which the operations' shifts stand vehicles down are not paid for.
    """
    hourly = hourly_prices(plan, prices)
    paid = [
        it.weekly_hours * price
        for it, price in zip(plan.units, hourly, strict=True)
        if price is not None
    ]
    if len(paid) < len(hourly) and (paid or prices.station_cost is None):
        return None
    hours = plan.unit_hours
    if isinstance(prices, Operations) and not plan.has_hours:
        hours -= 7 * float(prices.off_duty.clip(max=plan.vehicles).sum())
    units = WEEKS_A_YEAR * sum(paid) * hours / plan.unit_hours if paid else None
    stations = None if prices.station_cost is None else prices.station_cost * len(plan.stations)
    return YearlyCost(
        total=(units or 0.0) + (stations or 0.0),
        units=units,
        stations=stations,
        weekly_unit_hours=hours,
    )
