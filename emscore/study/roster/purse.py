"""What a yearly budget buys."""

from emscore.errors import InputError
from emscore.messages import see
from emscore.plan import Plan
from emscore.scoring.cost import WEEKS_A_YEAR, hourly_prices
from emscore.study.roster.brief import RosterBrief
from emscore.units import Unit


class Purse:
    """All in money a year. Stations count for nothing unless units have a price too."""

    def __init__(self, brief: RosterBrief) -> None:
        kept, operations = brief.kept, brief.operations
        (own,) = hourly_prices(Plan(units=[Unit("", brief.kind)]), operations)
        others = hourly_prices(kept, operations)
        self.is_priced = bool(own) and None not in others
        self.weekly_hour = WEEKS_A_YEAR * (own or 0.0)
        self.station = (operations.station_cost or 0.0) * self.is_priced
        self.kept = WEEKS_A_YEAR * sum(
            it.weekly_hours * (price or 0.0) for it, price in zip(kept.units, others, strict=True)
        )

    def hours(self, budget: float, stations: int | None) -> float:
        """The ambulances' hours a week that are left after so many stations and the other units."""
        if not self.is_priced:
            raise InputError(
                f"A budget {see('budget')} needs a price above 0 for an ambulance's hour, and one "
                f"for any other unit's {see('hourly_cost')}."
            )
        return round((budget - self.kept - self.station * (stations or 0)) / self.weekly_hour, 9)
